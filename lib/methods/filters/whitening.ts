/** Matrices W with W A Wᵀ = I, which put pseudo-observables in units of their target covariance A. Made once a run. */

import { type Ensemble, memberOf } from "../../core/ensemble.js";
import { EnsdaError, refuse, refuseLength } from "../../core/errors.js";
import type { SparseMatrix } from "../../core/kernels/ensembles.js";
import { sparseFromRows } from "./pseudo-observables.js";

const OWNER = "vlkf.covariance";
const MOST_ROWS = 2000;
/** Below this share of its variance, what earlier rows leave unexplained is rounding. */
const SMALLEST_PIVOT_SHARE = 1e-12;

type Rows = readonly ArrayLike<number>[];

export function checkFullCovarianceFits(count: number): void {
  if (count <= MOST_ROWS) return;
  const message = `${OWNER}: a full covariance takes at most ${MOST_ROWS} pseudo-observables, not ${count}: give "variance"`;
  throw new EnsdaError("ENSDA_TOO_LARGE", message);
}

export function diagonalWhitening(variance: Float64Array): SparseMatrix {
  const constant = variance.indexOf(0);
  if (constant >= 0) refuse(`vlkf: pseudo-observable ${constant} never varies in the free run: give "variance"`);
  const rowStarts = Int32Array.from({ length: variance.length + 1 }, (_, row) => row);
  return { rowStarts, columns: rowStarts.slice(0, -1), weights: variance.map((value) => 1 / Math.sqrt(value)) };
}

export function sampleCovariance(samples: Ensemble): Rows {
  const { members, size } = samples;
  if (members <= size) {
    refuse(`vlkf.climatology.samples: a full covariance of ${size} pseudo-observables needs more than ${members}`);
  }
  const mean = new Float64Array(size);
  for (const [index, value] of samples.values.entries()) mean[index % size] += value / members;
  const rows = Array.from({ length: size }, () => new Float64Array(size));
  for (let sample = 0; sample < members; sample++) {
    const anomaly = memberOf(samples, sample).map((value, index) => value - mean[index]);
    for (const [i, row] of rows.entries()) {
      for (let j = 0; j < size; j++) row[j] += (anomaly[i] * anomaly[j]) / (members - 1);
    }
  }
  return rows;
}

function checkSymmetric(covariance: Rows, count: number): void {
  if (covariance.length !== count || covariance.some((row) => row.length !== count)) {
    refuseLength(`${OWNER}: expected ${count} rows of ${count} numbers`);
  }
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < i; j++) {
      const tolerance = 1e-10 * Math.sqrt(Math.abs(covariance[i][i] * covariance[j][j]));
      if (Math.abs(covariance[i][j] - covariance[j][i]) > tolerance) refuse(`${OWNER}: not symmetric at (${i}, ${j})`);
    }
  }
}

/** The inverse of the Cholesky factor: row i takes from variable i what the earlier ones explain, and scales the rest. */
export function fullWhitening(covariance: Rows, count: number): SparseMatrix {
  checkSymmetric(covariance, count);
  const rows: Float64Array[] = [];
  for (const [i, given] of covariance.entries()) {
    const row = new Float64Array(i + 1);
    row[i] = 1;
    let unexplained = given[i];
    for (const earlier of rows) {
      let overlap = 0;
      for (let j = 0; j < earlier.length; j++) overlap += earlier[j] * given[j];
      for (let j = 0; j < earlier.length; j++) row[j] -= overlap * earlier[j];
      unexplained -= overlap * overlap;
    }
    if (!(unexplained > SMALLEST_PIVOT_SHARE * Math.abs(given[i]))) {
      refuse(
        `${OWNER}: not positive definite: pseudo-observable ${i} has no variance beyond that of the ones before it`,
      );
    }
    rows.push(row.map((weight) => weight / Math.sqrt(unexplained)));
  }
  return sparseFromRows(rows);
}
