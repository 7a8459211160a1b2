import { z } from "zod";
import { type Savable, Sums, savable } from "../../core/saving/savable.js";

export interface InflationFactorOptions {
  /** Π before the first adjustment. Default 1. */
  initial?: number;
  /** s of the time filter, above 0 and up to 0.5; false for no filter. Default 0.3. */
  timeFilter?: number | false;
  /** Analyses between adjustments, whose innovations are pooled. Default 1. */
  everyCycles?: number;
  /** √α is kept between this and its inverse, since α is noisy and may be negative. Default 2. */
  largestChange?: number;
  /** Whether Π also follows the square root of the number of observations, for a network that varies. Default false. */
  followCount?: boolean;
}

export const inflationFactorSchema = z.strictObject({
  initial: z.number().positive().default(1),
  timeFilter: z
    .custom<number | false>((value) => value === false || (typeof value === "number" && value > 0 && value <= 0.5), {
      error: "expected a number above 0 and up to 0.5, or false for no filter",
    })
    .default(0.3),
  everyCycles: z.int().min(1).default(1),
  largestChange: z.number().gt(1).default(2),
  followCount: z.boolean().default(false),
});

/** Π, which multiplies the analysis perturbations. */
export interface InflationFactor extends Savable {
  readonly value: number;
  /** The terms of equation 14, d² ≈ α × trace + count, for one analysis. */
  learn(squaredInnovations: number, trace: number, count: number): void;
}

export function fixedFactor(value: number): InflationFactor {
  return { ...savable({}), value, learn() {} };
}

/** Πᵢ = √α Πᵢ₋₁, then the time filter, whose earlier values are the filtered ones (Bojarova et al., equations 14, 20). */
export function adaptiveFactor(settings: z.output<typeof inflationFactorSchema>): InflationFactor {
  const { initial, timeFilter, everyCycles, largestChange, followCount } = settings;
  /** Πᵢ₋₁ and Πᵢ₋₂. */
  const factors = new Sums(2);
  /** Since the last adjustment: analyses, d² − count, and the trace. */
  const pooled = new Sums(3);
  const lastCount = new Sums(1);
  factors.values.fill(initial);

  function follow(count: number): void {
    const ratio = Math.sqrt(count / (lastCount.values[0] || count));
    factors.values.set(factors.values.map((factor) => ratio * factor));
    lastCount.values[0] = count;
  }

  function adjust(alpha: number): void {
    const [last, beforeLast] = factors.values;
    const raw = last * Math.sqrt(Math.min(Math.max(alpha, largestChange ** -2), largestChange ** 2));
    const filtered = timeFilter === false ? raw : last + timeFilter * (raw - last) + timeFilter * (beforeLast - last);
    factors.values.set([filtered, last]);
  }

  return {
    ...savable({ factors, pooled, lastCount }),
    get value() {
      return factors.values[0];
    },
    learn(squaredInnovations, trace, count) {
      if (followCount) follow(count);
      const [analyses, excess, traces] = pooled.values;
      pooled.values.set([analyses + 1, excess + squaredInnovations - count, traces + trace]);
      if (pooled.values[0] < everyCycles) return;
      // No factor gives spread to members that the observations cannot tell apart.
      if (pooled.values[2] > 0) adjust(pooled.values[1] / pooled.values[2]);
      pooled.values.fill(0);
    },
  };
}
