import { checkEnsembleFits, type Ensemble } from "./ensemble.js";
import { EnsdaError, refuse, refuseLength } from "./errors.js";

/** Row after row: entry (i, j) is `values[i * columns + j]`. It is also an ensemble, whose members are its rows. */
export interface Matrix extends Ensemble {
  readonly rows: number;
  readonly columns: number;
}

/** An ensemble counts as the matrix with a row for each member. */
export type MatrixLike = Ensemble | Pick<Matrix, "rows" | "columns" | "values">;

function checkShape(name: string, rows: number, columns: number): void {
  if (Number.isInteger(rows) && Number.isInteger(columns) && rows >= 0 && columns >= 0) return;
  refuse(`${name} must have whole numbers of rows and columns, not ${rows} × ${columns}`);
}

/** A new matrix of zeros, or of `entry(row, column)`. */
export function matrix(rows: number, columns: number, entry?: (row: number, column: number) => number): Matrix {
  checkShape("a matrix", rows, columns);
  if (entry !== undefined && typeof entry !== "function") refuse("entry must be a function of the row and the column");
  checkEnsembleFits(rows, columns);
  const values = new Float64Array(rows * columns);
  for (let row = 0; entry && row < rows; row++) {
    for (let column = 0; column < columns; column++) values[row * columns + column] = entry(row, column);
  }
  return { rows, columns, members: rows, size: columns, values };
}

/** A checked view of what a user gave. */
export function asMatrix(name: string, given: MatrixLike): Matrix {
  if (!(given?.values instanceof Float64Array)) {
    throw new EnsdaError(
      "ENSDA_INVALID_TYPE",
      `${name} must be a matrix or an ensemble, with a Float64Array of values`,
    );
  }
  const { values } = given;
  const [rows, columns] = "members" in given ? [given.members, given.size] : [given.rows, given.columns];
  checkShape(name, rows, columns);
  if (values.length !== rows * columns)
    refuseLength(`${name} is ${rows} × ${columns}, but has ${values.length} values`);
  return { rows, columns, members: rows, size: columns, values };
}

/** A copy with rows and columns exchanged. */
export function transposed(given: MatrixLike): Matrix {
  const { rows, columns, values } = asMatrix("the matrix", given);
  return matrix(columns, rows, (row, column) => values[column * columns + row]);
}

/** (A + Aᵀ) / 2, for a matrix that cancellation or a user's distances may have left a little uneven. */
export function symmetricPart({ size, values }: Ensemble): Matrix {
  return matrix(size, size, (row, column) => (values[row * size + column] + values[column * size + row]) / 2);
}
