import type { Spectrum } from "../core/components/model.js";
import { sharedEnsemble } from "../core/ensemble.js";
import type { SpectralGrid } from "../core/kernels/spectral.js";

/** States in one call: enough to fill the vector lanes, and few enough to stay in cache. */
const BATCH_STATES = 4;

/** Adds weight × Σₘ |c(n, m)|² of each set of coefficients to entry n. An order m > 0 also stands for −m. */
function addSquares(truncation: number, coefficients: Float64Array, weight: number, sums: Float64Array): void {
  for (let at = 0; at < coefficients.length; ) {
    for (let n = 0; n <= truncation; n++, at += 2) sums[n] += weight * coefficients[at] ** 2;
    for (let m = 1; m <= truncation; m++) {
      for (let n = m; n <= truncation; n++, at += 2)
        sums[n] += 2 * weight * (coefficients[at] ** 2 + coefficients[at + 1] ** 2);
    }
  }
}

/**
 * Kinetic energy by total wavenumber, as a mean over the sphere and the levels, which have these shares of the mass:
 * E(n) = ½ Σₘ (|ζ|² + |δ|²) / (n (n + 1)) on the unit sphere.
 */
export function kineticEnergySpectrum(grid: SpectralGrid, massShares: readonly number[] = [0.5, 0.5]): Spectrum {
  const levels = massShares.length;
  const { truncation } = grid;
  const points = grid.latitudes * grid.longitudes;
  const windsSize = 2 * levels * points;
  const levelSize = 2 * (truncation + 1) * (truncation + 2);
  const coefficientsSize = levels * levelSize;
  // A call takes its work space out while it runs, so calls may overlap.
  const idle: Float64Array[][] = [];
  return {
    quantity: "kinetic energy",
    units: "m²/s²",
    wavenumber: "total wavenumber",
    length: truncation + 1,
    async power({ members, size, values }, { backend, signal }) {
      const work = idle.pop() ?? [windsSize, coefficientsSize].map((each) => sharedEnsemble(BATCH_STATES, each).values);
      const sums = new Float64Array(truncation + 1);
      for (let first = 0; first < members; first += BATCH_STATES) {
        const count = Math.min(BATCH_STATES, members - first);
        const winds = work[0].subarray(0, count * windsSize);
        const coefficients = work[1].subarray(0, count * coefficientsSize);
        for (let state = 0; state < count; state++) {
          // A state has u₁, u₂, v₁, v₂, and the transform takes u₁, v₁, u₂, v₂.
          for (let to = 0; to < 2 * levels; to++) {
            const from = (to % 2) * levels + Math.floor(to / 2);
            const start = (first + state) * size + from * points;
            winds.set(values.subarray(start, start + points), state * windsSize + to * points);
          }
        }
        await backend.spectral.analyzeWinds(grid, winds, coefficients, signal);
        for (let set = 0; set < count * levels; set++) {
          const level = coefficients.subarray(set * levelSize, (set + 1) * levelSize);
          addSquares(truncation, level, massShares[set % levels], sums);
        }
      }
      idle.push(work);
      return sums.map((sum, n) => (n === 0 ? 0 : sum / (2 * n * (n + 1))));
    },
  };
}
