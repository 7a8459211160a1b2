import { z } from "zod";
import type { ModelSetup } from "../../core/components/model.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, sharedEnsemble } from "../../core/ensemble.js";
import { refuseLength } from "../../core/errors.js";
import { type SpectralGrid, spectrumLength } from "../../core/kernels/spectral.js";
import type { Patterns } from "../../core/kernels/stochastic.js";
import { EARTH_RADIUS_KM } from "../../core/locations.js";

export interface PatternScales {
  /** L in the correlation exp(−d² / 2L²) at distance d. 0 is white noise. */
  lengthKm: number;
  /** τ in the correlation exp(−t / τ) at lag t. */
  timeHours: number;
}

export const lengthKmSchema = z.number().min(0).max(10_000);
export const timeHoursSchema = z.number().positive().max(1e6);

/** By degree, for unit variance and no global mean: σ² ∝ exp(−L² n(n + 1) / 2a²), the sphere's heat kernel. */
export function degreeDeviations(truncation: number, lengthKm: number): Float64Array {
  const variances = Float64Array.from({ length: truncation + 1 }, (_, n) =>
    n === 0 ? 0 : Math.exp(-0.5 * n * (n + 1) * (lengthKm / EARTH_RADIUS_KM) ** 2),
  );
  const total = variances.reduce((sum, variance, n) => sum + (2 * n + 1) * variance, 0);
  return variances.map((variance) => Math.sqrt(variance / total));
}

/**
 * A Gaussian pattern of unit variance for each member of one run. It is drawn from the stationary distribution, so there
 * is no spin-up. `name` keys the streams.
 */
export async function startPatterns(name: string, grid: SpectralGrid, scales: PatternScales, setup: ModelSetup) {
  const { members } = setup;
  const deviations = degreeDeviations(grid.truncation, scales.lengthKm);
  const coefficients = sharedEnsemble(members, spectrumLength(grid.truncation));
  const { values } = coefficients;
  const processOf = (correlation: number, purpose: string, context: Context): Patterns => {
    const keys = new Float64Array(4 * members);
    for (let member = 0; member < members; member++) {
      const random = context.random(purpose, member);
      for (let word = 0; word < 4; word++) keys[4 * member + word] = random.integer(2 ** 32);
    }
    return { coefficients, deviations, correlation, keys };
  };
  await setup.backend.stochastic.advancePatterns(grid, processOf(0, `${name}/first`, setup), 1, setup.signal);
  return {
    /** For a kernel that advances the patterns itself, in steps of this length. */
    forSteps: (stepHours: number, context: Context, purpose = name) =>
      processOf(Math.exp(-stepHours / scales.timeHours), purpose, context),
    /** The patterns on the grid. */
    async fields({ backend, signal }: Context): Promise<Ensemble> {
      const fields = emptyEnsemble(members, grid.latitudes * grid.longitudes);
      await backend.spectral.synthesize(grid, values, fields.values, signal);
      return fields;
    },
    save: () => Float64Array.from(values),
    restore(saved: Float64Array | undefined): void {
      if (saved?.length !== values.length) {
        refuseLength(`${name}: the saved patterns have ${saved?.length ?? 0} values, expected ${values.length}`);
      }
      values.set(saved);
    },
  };
}
