/** One-sided Jacobi, behind every eigen-solve and SVD here. Rotations keep small values accurate beside large ones. */
import { EnsdaError } from "../../core/errors.js";
import type { Pacer } from "./pacer.js";
import { dot } from "./rows.js";

const MOST_SWEEPS = 60;

/** Rows whose squared length is below this share of the total hold only rounding, which no rotation makes orthogonal. */
export const NEGLIGIBLE_SQUARE = 1e-30;

export function rotate(first: Float64Array, second: Float64Array, cosine: number, sine: number, start: number): void {
  for (let index = start; index < first.length; index++) {
    const old = first[index];
    first[index] = cosine * old + sine * second[index];
    second[index] = cosine * second[index] - sine * old;
  }
}

/** Makes the first `length` entries of two rows orthogonal. False if they were already, to rounding. */
function orthogonalize(first: Float64Array, second: Float64Array, length: number): boolean {
  let firstSquared = 0;
  let secondSquared = 0;
  let product = 0;
  for (let index = 0; index < length; index++) {
    firstSquared += first[index] * first[index];
    secondSquared += second[index] * second[index];
    product += first[index] * second[index];
  }
  if (Math.abs(product) <= length * Number.EPSILON * Math.sqrt(firstSquared) * Math.sqrt(secondSquared)) return false;
  const cotangentOfTwice = (firstSquared - secondSquared) / (2 * product);
  const root = Math.sqrt(1 + cotangentOfTwice * cotangentOfTwice);
  const tangent = 1 / (cotangentOfTwice + (cotangentOfTwice < 0 ? -root : root));
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  rotate(first, second, cosine, cosine * tangent, 0);
  return true;
}

/** Rotates whole rows until their first `length` entries are orthogonal, but for squared lengths up to `negligible`. */
export async function orthogonalizeRows(rows: Float64Array[], length: number, negligible: number, pacer: Pacer) {
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    let rotated = false;
    const kept = rows.filter((row) => dot(row, row, length) > negligible);
    for (let first = 0; first < kept.length; first++) {
      if (pacer.due) await pacer.pause();
      for (let second = first + 1; second < kept.length; second++) {
        if (orthogonalize(kept[first], kept[second], length)) rotated = true;
      }
    }
    if (!rotated) return;
  }
  throw new EnsdaError("ENSDA_NUMERICAL", `the eigen-solve did not converge in ${MOST_SWEEPS} sweeps`);
}

/** Orthogonal combinations of some vectors, longest first: each with its unit weights `axis` and its squared length. */
export async function principalCombinations(vectors: Float64Array[], pacer: Pacer) {
  const { length } = vectors[0];
  const total = vectors.reduce((sum, vector) => sum + dot(vector, vector, length), 0);
  if (!Number.isFinite(total)) throw new EnsdaError("ENSDA_NUMERICAL", "the vectors' dot products overflowed");
  // Each vector is followed by a row of the identity, which records the rotations.
  const rows = vectors.map((vector, index) => {
    const row = new Float64Array(length + vectors.length);
    row.set(vector);
    row[length + index] = 1;
    return row;
  });
  await orthogonalizeRows(rows, length, NEGLIGIBLE_SQUARE * total, pacer);
  return rows
    .map((row) => ({ vector: row.subarray(0, length), axis: row.subarray(length), square: dot(row, row, length) }))
    .sort((first, second) => second.square - first.square);
}
