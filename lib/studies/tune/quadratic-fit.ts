import type { Point } from "./space.js";

export interface Sample {
  readonly point: Point;
  readonly value: number;
  readonly weight: number;
  /** Samples of one group share an unknown offset: the luck of their common seeds. */
  readonly group: number;
}

/** Of the total weight. It keeps terms that the samples do not determine at zero. */
const RIDGE = 1e-8;

/** The linear terms, then the products. */
const termsOf = (point: Point): number[] => [...point, ...point.flatMap((x, i) => point.slice(i).map((y) => x * y))];

export const termCount = (dimensions: number): number => (dimensions * (dimensions + 3)) / 2;

/** Gauss–Jordan on [A | b], in place. A is positive definite, so it needs no pivoting. */
function solve(rows: number[][]): number[] {
  for (const [at, pivot] of rows.entries()) {
    for (const row of rows) {
      if (row === pivot) continue;
      const factor = row[at] / pivot[at];
      for (let column = at; column < row.length; column++) row[column] -= factor * pivot[column];
    }
  }
  return rows.map((row, at) => row[rows.length] / row[at]);
}

/** The weighted least-squares quadratic through the samples, up to a constant. */
export function fitQuadratic(samples: readonly Sample[]): (point: Point) => number {
  const groups = [...new Set(samples.map(({ group }) => group))];
  const size = termCount(samples[0].point.length) + groups.length;
  const normal = Array.from({ length: size }, () => new Array<number>(size + 1).fill(0));
  for (const { point, value, weight, group } of samples) {
    const terms = [...termsOf(point), ...groups.map((other) => Number(other === group)), value];
    for (const [at, row] of normal.entries()) {
      for (const [column, term] of terms.entries()) row[column] += weight * terms[at] * term;
      row[at] += RIDGE * weight;
    }
  }
  const coefficients = solve(normal);
  return (point) => termsOf(point).reduce((sum, term, at) => sum + coefficients[at] * term, 0);
}
