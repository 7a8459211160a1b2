/** Sums and averages of lists. Unlike d3-array's, they never pass over a NaN. */

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}

export const meanOf = (values: ArrayLike<number>): number => sumOf(values) / values.length;

export function dotOf(left: ArrayLike<number>, right: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < left.length; index++) sum += left[index] * right[index];
  return sum;
}

export function medianOf(values: readonly number[]): number {
  const sorted = values.toSorted((first, second) => first - second);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2;
}

/** Adds factor × `added` to `target`, again and again if that is longer: one state for all the members, or one each. */
export function addMultiple(target: Float64Array, factor: number, added: Float64Array): void {
  for (let start = 0; start < target.length; start += added.length) {
    for (let index = 0; index < added.length; index++) target[start + index] += factor * added[index];
  }
}
