/** How far past its bound a claim must lie to count. */

import { meanOf } from "../../core/arithmetic.js";

/**
 * Of the quantity compared with. It is the least gain that Whitaker & Hamill (2012) report as one, that of evolved
 * noise. Every comparison has the same share, so that none can be picked to suit its result.
 */
export const LEAST_EFFECT_PERCENT = 2;

/** For a bound that is itself a stated size, such as "a gain above 5%", and not the point of no effect. */
export const IN_BOUND = 0;

export function leastEffectOn(baseline: number | readonly number[]): number {
  return (LEAST_EFFECT_PERCENT / 100) * Math.abs(meanOf([baseline].flat()));
}
