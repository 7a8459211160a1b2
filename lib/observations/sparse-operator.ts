import type { ObservationOperator } from "../core/components/observations.js";
import { emptyEnsemble } from "../core/ensemble.js";
import type { SparseMatrix } from "../core/kernels/ensembles.js";
import type { LinearMap } from "../core/linear-map.js";

/** A counting sort by column, which keeps each new row's entries in the order of the old rows. */
function transposed({ rowStarts, columns, weights }: SparseMatrix, columnCount: number): SparseMatrix {
  const starts = new Int32Array(columnCount + 1);
  for (const column of columns) starts[column + 1]++;
  for (let column = 0; column < columnCount; column++) starts[column + 1] += starts[column];
  const result = { rowStarts: starts, columns: new Int32Array(columns.length), weights: weights.slice() };
  const next = starts.slice();
  for (let row = 0; row + 1 < rowStarts.length; row++) {
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      const place = next[columns[entry]]++;
      result.columns[place] = row;
      result.weights[place] = weights[entry];
    }
  }
  return result;
}

/** The matrix that picks these elements. */
export function selectionOf(elements: Int32Array): SparseMatrix {
  const rowStarts = new Int32Array(elements.length + 1).map((_, row) => row);
  return { rowStarts, columns: elements, weights: new Float64Array(elements.length).fill(1) };
}

/** `rows` may repeat. */
export function pickRows({ rowStarts, columns, weights }: SparseMatrix, rows: Int32Array): SparseMatrix {
  const starts = new Int32Array(rows.length + 1);
  for (const [index, row] of rows.entries()) starts[index + 1] = starts[index] + rowStarts[row + 1] - rowStarts[row];
  const entries = starts[rows.length];
  const picked = { rowStarts: starts, columns: new Int32Array(entries), weights: new Float64Array(entries) };
  for (const [index, row] of rows.entries()) {
    picked.columns.set(columns.subarray(rowStarts[row], rowStarts[row + 1]), starts[index]);
    picked.weights.set(weights.subarray(rowStarts[row], rowStarts[row + 1]), starts[index]);
  }
  return picked;
}

/** The transpose is stored on first use, so that the adjoint gathers as the product does and no thread scatters. */
export function sparseMap(matrix: SparseMatrix, inputSize: number): LinearMap {
  let transpose: SparseMatrix | undefined;
  return {
    apply: (input, output, { backend }) => backend.ensembles.multiplySparse(matrix, input, output),
    adjoint(output, input, { backend }) {
      transpose ??= transposed(matrix, inputSize);
      return backend.ensembles.multiplySparse(transpose, output, input);
    },
  };
}

/** Observations that are weighted sums of a state's elements. */
export function sparseOperator(matrix: SparseMatrix, stateSize: number): ObservationOperator {
  const map = sparseMap(matrix, stateSize);
  const operator: ObservationOperator = async (ensemble, context) => {
    const predictions = emptyEnsemble(ensemble.members, matrix.rowStarts.length - 1);
    await map.apply(ensemble, predictions, context);
    return predictions;
  };
  operator.linearize = () => map;
  return operator;
}
