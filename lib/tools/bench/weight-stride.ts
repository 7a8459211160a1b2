import { createBackend } from "../../backend/create.js";
import type { AnalysisProblem } from "../../core/kernels/filters.js";
import { interpolatedLetkf } from "../../grids/localization/weight-interpolation.js";
import { gridLocations, quadraticGrid } from "../../grids/spectral-grid.js";
import { randomProblem } from "../doctor/samples.js";
import type { Comparison } from "./benchmark.js";
import { ELEMENTS_A_POINT, side, stationNetwork } from "./letkf.js";

function distance(left: Float64Array, right: Float64Array): number {
  return Math.sqrt(left.reduce((sum, value, index) => sum + (value - right[index]) ** 2, 0));
}

function comparison(members: number, stride: number): Comparison {
  return {
    name: `LETKF K = ${members}, stride ${stride}`,
    baseline: "stride 1",
    async prepare({ signal }) {
      const backend = createBackend({ threads: 1 });
      const localization = stationNetwork(gridLocations(quadraticGrid(31)), 2);
      const { state, observations } = localization;
      const problem = randomProblem(members, ELEMENTS_A_POINT * state.count, observations.count);
      const interpolate = (copy: AnalysisProblem) => interpolatedLetkf(copy, localization, stride, { backend, signal });
      const ours = side(problem, interpolate);
      const exact = side(problem, (copy) => backend.filters.letkf(copy, localization, signal));
      await ours.timer();
      await exact.timer();
      const error = distance(ours.analysis, exact.analysis) / distance(problem.ensemble.values, exact.analysis);
      const workload = `T31 grid, increments off by ${(100 * error).toFixed(1)}%`;
      return { workload, ours: ours.timer, baseline: exact.timer };
    },
  };
}

export const weightStride: Comparison[] = [
  ...[20, 40].flatMap((members) => [2, 3, 4].map((stride) => comparison(members, stride))),
  comparison(80, 4),
];
