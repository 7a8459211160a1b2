import { meanOf } from "../core/arithmetic.js";

/** P(|T| < √ν tan θ) for ν whole degrees of freedom (Abramowitz & Stegun 26.7.3–4). */
function centralProbability(angle: number, freedom: number): number {
  const cosine = Math.cos(angle);
  const isOdd = freedom % 2 === 1;
  let sum = 0;
  let term = isOdd ? cosine : 1;
  for (let power = isOdd ? 1 : 0; power <= freedom - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return isOdd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** The half-width, in standard errors, of a two-sided 95% interval from Student's t. */
export function studentT95(freedom: number): number {
  let low = 0;
  let high = Math.PI / 2;
  for (let halving = 0; halving < 50; halving++) {
    const middle = (low + high) / 2;
    if (centralProbability(middle, freedom) < 0.95) low = middle;
    else high = middle;
  }
  return Math.sqrt(freedom) * Math.tan(low);
}

/** Of two or more independent values, with Student's 95% interval. */
export function estimateMean(values: readonly number[]): { mean: number; standardError: number; interval: Interval } {
  const mean = meanOf(values);
  const standardError = Math.sqrt(meanOf(values.map((value) => (value - mean) ** 2)) / (values.length - 1));
  const halfWidth = studentT95(values.length - 1) * standardError;
  return { mean, standardError, interval: [mean - halfWidth, mean + halfWidth] };
}

/** A 95% confidence interval. */
export type Interval = readonly [low: number, high: number];
