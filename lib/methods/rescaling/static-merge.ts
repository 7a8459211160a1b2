/** The filter spin-up of Bojarova et al., equation 19: structures of the static B replace part of each direction. */

import { z } from "zod";
import { dotOf } from "../../core/arithmetic.js";
import { refuseLength } from "../../core/errors.js";
import type { EnsembleAxes } from "./axes.js";

export interface StaticMergeOptions {
  /**
   * The share a of its amplitude that each direction keeps, from the leading one: K − 1 values, or the first and last of
   * a straight line. Default [0.99, 0.5].
   */
  keep?: readonly number[];
  /** γ, which multiplies the samples of B. By default it puts back the variance that was taken out, at each analysis. */
  scale?: number;
}

export const staticMergeSchema = z.strictObject({
  keep: z.array(z.number().min(0).max(1)).min(1).default([0.99, 0.5]),
  scale: z.number().min(0).optional(),
});

export function keptShares(keep: readonly number[], members: number): Float64Array {
  const directions = members - 1;
  if (keep.length === directions) return Float64Array.from(keep);
  if (keep.length !== 2) {
    const wanted = `a value for each of the ${directions} directions of ${members} members, or the first and the last`;
    refuseLength(`etkfRescaling.staticMerge.keep: expected ${wanted}; got ${keep.length}`);
  }
  const step = (keep[1] - keep[0]) / Math.max(1, directions - 1);
  return Float64Array.from({ length: directions }, (_, direction) => keep[0] + step * direction);
}

/**
 * A factor for each direction of the forecast perturbations (`own`) and of the samples (`sampled`). `factors` are those
 * of the plain rescaling, Π included. Both sets of axes are in observation space.
 */
export function mergedFactors(
  factors: Float64Array,
  keep: Float64Array,
  forecast: EnsembleAxes,
  samples: EnsembleAxes,
  givenScale?: number,
) {
  // The paper's condition on a: no direction leaves the analysis larger than it came.
  const kept = keep.map((share, axis) => Math.min(share, 1 / factors[axis]));
  const replaced = kept.map((share) => 1 - share ** 2);
  const rescaled = forecast.eigenvalues.map((eigenvalue, axis) => factors[axis] ** 2 * eigenvalue);
  const offered = dotOf(replaced, samples.eigenvalues);
  const scale = givenScale ?? (offered > 0 ? Math.sqrt(dotOf(replaced, rescaled) / offered) : 0);
  return {
    own: factors.map((factor, axis) => factor * kept[axis]),
    sampled: replaced.map((share) => scale * Math.sqrt(share)),
    scale,
  };
}
