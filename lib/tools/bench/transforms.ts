import { createBackend } from "../../backend/create.js";
import { sharedEnsemble } from "../../core/ensemble.js";
import { relativeDifference } from "../../core/relative-difference.js";
import { quadraticGrid } from "../../grids/spectral-grid.js";
import { randomCoefficients } from "../doctor/samples.js";
import { type Benchmark, type Comparison, warmSeconds } from "./benchmark.js";
import { requireAccuracy } from "./timer.js";

const FIELDS = 40;
/** Grid values transformed in one round: enough for tens of milliseconds. */
const VALUES_A_ROUND = 1e7;

function roundTrips(truncation: number): Comparison {
  return {
    name: `transforms T${truncation}`,
    baseline: "libsharp",
    target: truncation <= 42 ? 6 : 4,
    async prepare({ quick, libsharp, signal }) {
      const grid = quadraticGrid(truncation);
      const points = grid.latitudes * grid.longitudes;
      const repeats = Math.ceil(VALUES_A_ROUND / (quick ? 10 : 1) / (FIELDS * points));
      const baseline = await libsharp.timer(grid, FIELDS, repeats);
      const { spectral } = createBackend({ threads: 1 });
      const original = randomCoefficients(grid, FIELDS).values;
      // Both sides work in place. Only shared memory reaches a kernel without a copy.
      const coefficients = sharedEnsemble(FIELDS, original.length / FIELDS).values;
      coefficients.set(original);
      const fields = sharedEnsemble(FIELDS, points).values;
      const roundTrip = async () => {
        await spectral.synthesize(grid, coefficients, fields, signal);
        await spectral.analyze(grid, fields, coefficients, signal);
      };
      return {
        workload: `${FIELDS} fields to ${grid.longitudes} × ${grid.latitudes} and back`,
        ours: () => warmSeconds(repeats, roundTrip),
        baseline,
        verify: () => requireAccuracy("the round trip", relativeDifference(coefficients, original)),
      };
    },
  };
}

export const transforms: Benchmark = {
  name: "transforms",
  description: "batches of scalar transforms from T31 to T170, against libsharp",
  comparisons: [31, 42, 85, 170].map(roundTrips),
};
