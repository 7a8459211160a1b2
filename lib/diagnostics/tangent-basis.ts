import { dotOf } from "../core/arithmetic.js";
import { type Ensemble, memberOf } from "../core/ensemble.js";

/**
 * QR in place: the vectors become Q's columns, and R's diagonal is returned. Gram–Schmidt is run twice, which keeps Q
 * orthogonal to rounding however nearly parallel the vectors have grown.
 */
export function orthonormalize(vectors: Ensemble): Float64Array {
  const columns = Array.from({ length: vectors.members }, (_, column) => memberOf(vectors, column));
  return Float64Array.from(columns, (vector, column) => {
    for (let step = 0; step < 2 * column; step++) {
      const earlier = columns[step % column];
      const overlap = dotOf(earlier, vector);
      for (let index = 0; index < vector.length; index++) vector[index] -= overlap * earlier[index];
    }
    const length = Math.sqrt(dotOf(vector, vector));
    for (let index = 0; index < vector.length; index++) vector[index] /= length;
    return length;
  });
}

/**
 * The dimension of a volume that neither grows nor shrinks (Kaplan and Yorke 1979), from exponents in falling order.
 * Undefined if they are only the leading ones, and too few for their sum to turn negative.
 */
export function kaplanYorkeDimension(exponents: readonly number[], stateSize: number): number | undefined {
  let sum = 0;
  for (const [index, exponent] of exponents.entries()) {
    if (sum + exponent < 0) return index + sum / -exponent;
    sum += exponent;
  }
  return exponents.length === stateSize ? stateSize : undefined;
}
