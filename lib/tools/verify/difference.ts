/** How far a kernel's output is from the reference's, relative to a size that hides no error and inflates no rounding. */
import type { Ensemble } from "../../core/ensemble.js";

/** For results that have no ratio, such as a number and NaN. It is finite because JSON would turn Infinity into null. */
export const MISMATCH = Number.MAX_VALUE;

/** An increment counts as at least this share of the value it is added to, whose rounding it cannot escape. */
export const LEAST_INCREMENT = 1e-3;

/** An array that a kernel writes. */
export interface Output {
  readonly name: string;
  readonly values: Float64Array;
  /** Values of one group share a scale. By default each has its own. */
  readonly groupOf?: (index: number) => number;
  /** Set where the kernel updates the array: the scale is then the change, but at least this share of the values. */
  readonly leastChange?: number;
  /** The least scale of a value, where it is a sum whose terms may cancel. */
  readonly leastScale?: (index: number) => number;
}

/** Groups of one element in every member. */
export function byElement({ size }: Ensemble): Output["groupOf"] {
  return (index) => index % size;
}

/** Groups of `length` values in a row, such as a field or a member. */
export function byRun(length: number): Output["groupOf"] {
  return (index) => Math.floor(index / length);
}

/** Groups within each member: one for each of `lengths`, and one for any rest. */
export function byVariable({ size }: Ensemble, lengths: readonly number[]): Output["groupOf"] {
  const variables = new Int32Array(size);
  let start = 0;
  for (const [variable, length] of lengths.entries()) {
    start += length;
    variables.fill(variable + 1, start);
  }
  return (index) => Math.floor(index / size) * (lengths.length + 1) + variables[index % size];
}

/** The largest magnitude of each element among the members. */
export function elementMagnitudes({ size, values }: Ensemble): Float64Array {
  const magnitudes = new Float64Array(size);
  for (let index = 0; index < values.length; index++) {
    magnitudes[index % size] = Math.max(magnitudes[index % size], Math.abs(values[index]));
  }
  return magnitudes;
}

function scalesOf({ values, groupOf = (index) => index, leastChange, leastScale }: Output, before: Float64Array) {
  const magnitudes = new Float64Array(values.length);
  const changes = new Float64Array(values.length);
  for (let index = 0; index < values.length; index++) {
    if (!Number.isFinite(values[index])) continue;
    const group = groupOf(index);
    const old = leastChange === undefined ? 0 : before[index];
    magnitudes[group] = Math.max(magnitudes[group], Math.abs(values[index]), Math.abs(old));
    changes[group] = Math.max(changes[group], Math.abs(values[index] - old));
  }
  return (index: number): number => {
    const group = groupOf(index);
    const change = Math.min(changes[group], magnitudes[group]);
    return Math.max(change, (leastChange ?? 1) * magnitudes[group], leastScale?.(index) ?? 0);
  };
}

/** Never NaN. The scales come from `expected` alone, so that a wild value cannot excuse itself. */
export function largestDifference(actual: Float64Array, expected: Output, before: Float64Array): number {
  const { values } = expected;
  if (actual.length !== values.length) return MISMATCH;
  const scaleAt = scalesOf(expected, before);
  let largest = 0;
  for (let index = 0; index < values.length; index++) {
    if (actual[index] === values[index]) continue;
    // A member that blows up on both backends overflows in its own way on each.
    if (!Number.isFinite(actual[index]) && !Number.isFinite(values[index])) continue;
    const difference = Math.abs(actual[index] - values[index]) / scaleAt(index);
    if (!Number.isFinite(difference)) return MISMATCH;
    largest = Math.max(largest, difference);
  }
  return largest;
}
