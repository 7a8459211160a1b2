import type { Interval } from "./student-t.js";

/** The 97.5th percentile of the standard normal. */
const Z = 1.959963984540054;

export interface Proportion {
  readonly count: number;
  readonly rate: number;
  /** Wilson's (1927) 95% interval, which stays honest at rates of 0 and 1. */
  readonly interval: Interval;
}

export function proportion(count: number, trials: number): Proportion {
  const centre = (count + (Z * Z) / 2) / (trials + Z * Z);
  const halfWidth = (Z * Math.sqrt((count * (trials - count)) / trials + (Z * Z) / 4)) / (trials + Z * Z);
  return {
    count,
    rate: count / trials,
    interval: [count === 0 ? 0 : centre - halfWidth, count === trials ? 1 : centre + halfWidth],
  };
}
