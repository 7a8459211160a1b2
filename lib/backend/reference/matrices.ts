import type { Ensemble } from "../../core/ensemble.js";
import { EnsdaError, refuse } from "../../core/errors.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { MatrixKernels } from "../../core/kernels/matrices.js";
import { eliminate, factorLower, substitute, substituteTwice } from "./elimination.js";
import { NEGLIGIBLE_SQUARE, principalCombinations } from "./jacobi.js";
import { Pacer } from "./pacer.js";
import { addScaled, columnsOf, dot, rowsOf } from "./rows.js";

/** Once units are scaled away. Rounding leaves a singular matrix near 1e16. */
const MOST_CONDITION = 1e14;

const largestOf = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const unitRow = (length: number, at: number) => new Float64Array(length).fill(1, at, at + 1);

function normOf(rows: Float64Array[]): number {
  return Math.max(...rows.map((_, column) => rows.reduce((sum, row) => sum + Math.abs(row[column]), 0)));
}

function store(target: Ensemble, rows: Float64Array[]): void {
  for (const [at, row] of rows.entries()) target.values.set(row, at * target.size);
}

function refuseMatrix(fault: string): never {
  throw new EnsdaError("ENSDA_NUMERICAL", `matrix is ${fault} to working precision`);
}

/** The rows of the symmetric matrix that has this lower triangle. */
function mirrored(matrix: Ensemble): Float64Array[] {
  check.finiteEnsemble("matrix", matrix, { size: matrix?.members });
  return rowsOf(matrix).map((row, i, rows) => row.map((entry, j) => (j <= i ? entry : rows[j][i])));
}

/** A unit vector orthogonal to the orthonormal `rows`: the axis that they cover least, less its part along them. */
function completion(rows: Float64Array[], length: number): Float64Array {
  const covered = new Float64Array(length).map((_, at) => rows.reduce((sum, row) => sum + row[at] ** 2, 0));
  const vector = unitRow(length, covered.indexOf(covered.reduce((least, value) => Math.min(least, value))));
  for (const row of [...rows, ...rows]) addScaled(vector, -dot(vector, row, length), row);
  const norm = Math.sqrt(dot(vector, vector, length));
  return vector.map((entry) => entry / norm);
}

/** Scales rows and then columns to a largest entry of 1, so that units alone make no matrix look singular. */
function solveFull(matrix: Float64Array[], right: Float64Array[]): Float64Array[] {
  const order = matrix.length;
  const rowScales = matrix.map(largestOf);
  const scales = matrix.map((_, j) => Math.max(...matrix.map((row, i) => Math.abs(row[j] / rowScales[i]))));
  const scaled = matrix.map((row, i) => row.map((entry, j) => entry / rowScales[i] / scales[j]));
  const solved = eliminate(
    scaled.map((row, i) =>
      Float64Array.from([...row, ...unitRow(order, i), ...right[i].map((entry) => entry / rowScales[i])]),
    ),
  );
  if (!(normOf(scaled) * normOf(solved) < MOST_CONDITION)) refuseMatrix("singular");
  return solved.map((row, i) => row.subarray(order).map((entry) => entry / scales[i]));
}

export const matrixKernels: MatrixKernels = {
  async multiply(first, second, form, product, signal) {
    if (!["AB", "ABt", "AtB", "AtBt"].includes(form)) refuse(`form must be one of AB, ABt, AtB, AtBt, not ${form}`);
    check.finiteEnsemble("first", first);
    const terms = form.startsWith("At") ? first.members : first.size;
    check.finiteEnsemble("second", second, form.endsWith("t") ? { size: terms } : { members: terms });
    const rows = form.startsWith("At") ? columnsOf(first) : rowsOf(first);
    const columns = form.endsWith("t") ? rowsOf(second) : columnsOf(second);
    check.ensemble("product", product, { members: rows.length, size: columns.length });
    const pacer = new Pacer(signal, { first, second, product });
    for (const [i, row] of rows.entries()) {
      if (pacer.due) await pacer.pause();
      for (const [j, column] of columns.entries()) product.values[i * product.size + j] = dot(row, column, terms);
    }
  },

  async symmetricEigen(matrix, values, vectors, signal) {
    const given = mirrored(matrix);
    const order = given.length;
    check.doubles("values", values, order);
    check.ensemble("vectors", vectors, { members: order, size: order });
    const scale = Math.max(...given.map(largestOf)) || 1;
    const rows = given.map((row) => row.map((entry) => entry / scale));
    // Shifted past Gershgorin's bound the matrix is positive definite, and its singular vectors are its eigenvectors.
    const shift = 1.5 * normOf(rows);
    const shifted = rows.map((row, i) => row.map((entry, j) => (i === j ? entry + shift : entry)));
    const pairs = (await principalCombinations(shifted, new Pacer(signal, { values, vectors })))
      .map(({ axis }) => ({ axis, value: rows.reduce((sum, row, i) => sum + axis[i] * dot(row, axis, order), 0) }))
      .sort((first, second) => second.value - first.value);
    for (const [at, { axis, value }] of pairs.entries()) {
      values[at] = value * scale;
      vectors.values.set(axis, at * order);
    }
  },

  async svd(matrix, values, left, right, signal) {
    check.finiteEnsemble("matrix", matrix);
    const members = Math.min(matrix.members, matrix.size);
    check.doubles("values", values, members);
    check.ensemble("left", left, { members, size: matrix.members });
    check.ensemble("right", right, { members, size: matrix.size });
    const pacer = new Pacer(signal, { values, left, right });
    const scale = largestOf(matrix.values) || 1;
    const scaled = { ...matrix, values: matrix.values.map((entry) => entry / scale) };
    const [rows, short, long] =
      matrix.members <= matrix.size ? [rowsOf(scaled), left, right] : [columnsOf(scaled), right, left];
    const negligible = 2 * NEGLIGIBLE_SQUARE * dot(scaled.values, scaled.values, scaled.values.length);
    const units: Float64Array[] = [];
    for (const [at, { vector, axis, square }] of (await principalCombinations(rows, pacer)).entries()) {
      values[at] = Math.sqrt(square) * scale;
      short.values.set(axis, at * members);
      units.push(square > negligible ? vector.map((entry) => entry / Math.sqrt(square)) : completion(units, long.size));
    }
    store(long, units);
  },

  async cholesky(matrix, lower, signal) {
    const given = mirrored(matrix);
    check.ensemble("lower", lower, { members: given.length, size: given.length });
    const deviations = given.map((row, i) => Math.sqrt(row[i]));
    const rows = given.map((row, i) => row.map((entry, j) => entry / deviations[i] / deviations[j]));
    const norm = normOf(rows);
    const isFactored = await factorLower(rows, 0, new Pacer(signal, { lower }));
    const inverse = rows.map((_, i): Float64Array => unitRow(rows.length, i));
    substituteTwice(rows, inverse);
    if (!isFactored || !(norm * normOf(inverse) < MOST_CONDITION)) refuseMatrix("not positive definite");
    for (const [i, row] of rows.entries()) rows[i] = row.map((entry, j) => (j <= i ? deviations[i] * entry : 0));
    store(lower, rows);
  },

  async solve(matrix, shape, right, solution, signal) {
    if (!["full", "lower", "upper"].includes(shape)) refuse(`shape must be one of full, lower, upper, not ${shape}`);
    check.finiteEnsemble("matrix", matrix, { size: matrix?.members });
    check.finiteEnsemble("right", right, { members: matrix.size });
    check.ensemble("solution", solution, { members: right.members, size: right.size });
    const pacer = new Pacer(signal, { matrix, right, solution });
    if (pacer.due) await pacer.pause();
    const [rows, sides] = [rowsOf(matrix), rowsOf({ ...right, values: right.values.slice() })];
    if (shape === "full") return store(solution, solveFull(rows, sides));
    if (rows.some((row, i) => row[i] === 0)) refuseMatrix("singular");
    substitute((i, j) => rows[i][j], shape, sides);
    store(solution, sides);
  },
};
