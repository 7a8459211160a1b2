/** Linear systems, on matrices that are lists of rows. */
import type { Pacer } from "./pacer.js";
import { addScaled, dot } from "./rows.js";

type Entry = (row: number, column: number) => number;

/** Replaces the rows of `right` by T⁻¹ right, for a triangular T. */
export function substitute(entry: Entry, shape: "lower" | "upper", right: Float64Array[]): void {
  const order = shape === "lower" ? [...right.keys()] : [...right.keys()].reverse();
  for (const [done, i] of order.entries()) {
    for (let at = 0; at < done; at++) addScaled(right[i], -entry(i, order[at]), right[order[at]]);
    right[i] = right[i].map((value) => value / entry(i, i));
  }
}

/** Replaces the rows of `right` by (L Lᵀ)⁻¹ right. */
export function substituteTwice(lower: Float64Array[], right: Float64Array[]): void {
  substitute((i, j) => lower[i][j], "lower", right);
  substitute((i, j) => lower[j][i], "upper", right);
}

/** Cholesky's factor, in place in the lower triangle. False unless each pivot keeps `leastShare` of its diagonal entry. */
export async function factorLower(lower: Float64Array[], leastShare: number, pacer: Pacer): Promise<boolean> {
  for (const [i, row] of lower.entries()) {
    if (pacer.due) await pacer.pause();
    for (let j = 0; j < i; j++) row[j] = (row[j] - dot(row, lower[j], j)) / lower[j][j];
    const pivot = row[i] - dot(row, row, i);
    if (!(pivot > leastShare * row[i])) return false;
    row[i] = Math.sqrt(pivot);
  }
  return true;
}

/** X for the rows [A | B], which are spoiled, by elimination with row pivoting. A zero pivot leaves it not finite. */
export function eliminate(rows: Float64Array[]): Float64Array[] {
  for (let at = 0; at < rows.length; at++) {
    let best = at;
    for (let i = at + 1; i < rows.length; i++) if (Math.abs(rows[i][at]) > Math.abs(rows[best][at])) best = i;
    [rows[at], rows[best]] = [rows[best], rows[at]];
    for (const row of rows.slice(at + 1)) addScaled(row, -row[at] / rows[at][at], rows[at]);
  }
  const right = rows.map((row) => row.subarray(rows.length));
  substitute((i, j) => rows[i][j], "upper", right);
  return right;
}
