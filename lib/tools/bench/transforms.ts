import { createBackend } from "../../backend/create.js";
import { relativeDifference } from "../../core/relative-difference.js";
import { quadraticGrid } from "../../grids/spectral-grid.js";
import { type Comparison, warmSeconds } from "./benchmark.js";
import { requireAccuracy } from "./timer.js";
import { roundTripOf } from "./workloads.js";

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
      const { coefficients, roundTrip } = roundTripOf(createBackend({ threads: 1 }), grid, FIELDS, signal);
      const original = coefficients.slice();
      return {
        workload: `${FIELDS} fields to ${grid.longitudes} × ${grid.latitudes} and back`,
        ours: () => warmSeconds(repeats, roundTrip),
        baseline,
        verify: () => requireAccuracy("the round trip", relativeDifference(coefficients, original)),
      };
    },
  };
}

export const transforms: Comparison[] = [31, 42, 85, 170].map(roundTrips);
