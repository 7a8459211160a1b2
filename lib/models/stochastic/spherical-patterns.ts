import { z } from "zod";
import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, sharedEnsemble } from "../../core/ensemble.js";
import { refuseLength } from "../../core/errors.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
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

/** A Gaussian pattern of unit variance for each member of one run. */
export class SphericalPatterns {
  readonly #deviations: Float64Array;
  readonly #coefficients: Ensemble;

  private constructor(
    private readonly name: string,
    private readonly grid: SpectralGrid,
    private readonly scales: PatternScales,
    members: number,
  ) {
    this.#deviations = degreeDeviations(grid.truncation, scales.lengthKm);
    this.#coefficients = sharedEnsemble(members, (grid.truncation + 1) * (grid.truncation + 2));
  }

  /** Draws from the stationary distribution, so there is no spin-up. `name` keys the streams. */
  static async start(name: string, grid: SpectralGrid, scales: PatternScales, members: number, context: Context) {
    const patterns = new SphericalPatterns(name, grid, scales, members);
    const first = patterns.#process(0, `${name}/first`, context);
    await context.backend.stochastic.advancePatterns(grid, first, 1, context.signal);
    return patterns;
  }

  /** For a kernel that advances the patterns itself, in steps of this length. */
  forSteps(stepHours: number, context: Context, purpose = this.name): Patterns {
    return this.#process(Math.exp(-stepHours / this.scales.timeHours), purpose, context);
  }

  /** The patterns on the grid. */
  async fields({ backend, signal }: Context): Promise<Ensemble> {
    const fields = emptyEnsemble(this.#coefficients.members, this.grid.latitudes * this.grid.longitudes);
    await backend.spectral.synthesize(this.grid, this.#coefficients.values, fields.values, signal);
    return fields;
  }

  save(): Float64Array {
    return Float64Array.from(this.#coefficients.values);
  }

  restore(saved: Float64Array | undefined): void {
    const { values } = this.#coefficients;
    if (saved?.length !== values.length) {
      refuseLength(`${this.name}: the saved patterns have ${saved?.length ?? 0} values, expected ${values.length}`);
    }
    values.set(saved);
  }

  #process(correlation: number, purpose: string, context: Context): Patterns {
    const coefficients = this.#coefficients;
    const keys = new Float64Array(4 * coefficients.members);
    for (let member = 0; member < coefficients.members; member++) {
      const random = context.random(purpose, member);
      for (let word = 0; word < 4; word++) keys[4 * member + word] = random.integer(2 ** 32);
    }
    return { coefficients, deviations: this.#deviations, correlation, keys };
  }
}
