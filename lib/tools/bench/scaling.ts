/** How the cost of a kernel grows with one dimension of its work. */
import { createBackend } from "../../backend/create.js";
import type { Comparison } from "./benchmark.js";
import { type AnalysisSize, analysisWork, forecastWork, type Workload } from "./workloads.js";

const BASE: AnalysisSize = { members: 20, points: 1152, observationsAStation: 2 };

/** Each size against the one before it. */
function growth(name: string, sizes: readonly number[], workloadOf: (size: number) => Workload): Comparison[] {
  return sizes.slice(1).map((size, before) => ({
    name,
    baseline: "the smaller size",
    async prepare({ signal }) {
      const [from, to] = [sizes[before], size].map((each) => workloadOf(each)(createBackend({ threads: 1 }), signal));
      const figure = { from: sizes[before], to: size };
      return { workload: to.workload, ours: to.timer, baseline: from.timer, figure };
    },
  }));
}

function filterGrowth(name: string, filter: "ensrf" | "letkf"): Comparison[] {
  const along = (dimension: keyof AnalysisSize) => (size: number) =>
    analysisWork(filter, { ...BASE, [dimension]: size });
  return [
    ...growth(`${name}, members`, [20, 40, 80], along("members")),
    ...growth(`${name}, observations a station`, [1, 2, 4], along("observationsAStation")),
    ...growth(`${name}, points`, [2304, 4608, 9216], along("points")),
  ];
}

export const scaling: Comparison[] = [
  ...growth("forecast, members", [20, 40, 80], (members) => forecastWork(31, members, 2)),
  ...growth("forecast, truncation", [31, 42, 85, 170], (truncation) => forecastWork(truncation, 1, 4)),
  ...filterGrowth("EnSRF", "ensrf"),
  ...filterGrowth("LETKF", "letkf"),
];
