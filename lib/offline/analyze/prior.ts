/** Reads the ensemble, and finds what each member predicts for each row of the table. */

import { type Ensemble, emptyEnsemble, memberOf, sharedEnsemble } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { SparseMatrix } from "../../core/kernels/ensembles.js";
import type { EnsembleFiles } from "../../io/ensemble-file/ensemble-files.js";
import type { ObservationTable } from "../../io/observations/observation-table.js";
import { interpolationFor } from "../../observations/interpolation.js";
import type { Holding } from "./holding.js";
import { acceptedRows } from "./observations.js";
import type { TimeSlice } from "./timing.js";

/** Columns by table row, NaN where the ensemble cannot be compared with the row. */
export interface RowMoments {
  readonly mean: Float64Array;
  readonly variance: Float64Array;
}

export interface Prior {
  /** The table rows that have predictions, in order. */
  readonly rows: Int32Array;
  /** members × rows.length. */
  readonly predictions: Ensemble;
  /** By table row: the coordinate for vertical localization. */
  readonly vertical: Float64Array;
  /** By table row: one state element that the prediction draws on, which shows its field and level. */
  readonly elements: Int32Array;
  /** From the state to the predictions, unless those come from several times. */
  readonly matrix?: SparseMatrix;
}

export async function interpolate(
  matrix: SparseMatrix,
  holding: Holding,
  states = holding.ensemble,
): Promise<Ensemble> {
  const predictions = sharedEnsemble(states.members, matrix.rowStarts.length - 1);
  if (predictions.size > 0) await holding.multiply(matrix, states, predictions);
  return predictions;
}

/** The same members with only some elements. */
export function pickElements(ensemble: Ensemble, elements: Int32Array): Ensemble {
  const picked = sharedEnsemble(ensemble.members, elements.length);
  for (let member = 0; member < ensemble.members; member++) {
    const [from, to] = [memberOf(ensemble, member), memberOf(picked, member)];
    for (let index = 0; index < elements.length; index++) to[index] = from[elements[index]];
  }
  return picked;
}

export async function momentsOf(ensemble: Ensemble, backend: Backend): Promise<RowMoments> {
  const [mean, variance] = [new Float64Array(ensemble.size), new Float64Array(ensemble.size)];
  if (ensemble.size > 0) await backend.ensembles.moments(ensemble, mean, variance);
  return { mean, variance };
}

export async function momentsByRow(
  predictions: Ensemble,
  rows: Int32Array,
  rowCount: number,
  backend: Backend,
): Promise<RowMoments> {
  const scatter = (values: Float64Array): Float64Array => {
    const column = new Float64Array(rowCount).fill(Number.NaN);
    for (const [index, row] of rows.entries()) column[row] = values[index];
    return column;
  };
  const { mean, variance } = await momentsOf(predictions, backend);
  return { mean: scatter(mean), variance: scatter(variance) };
}

type Placement = Pick<Prior, "vertical" | "elements">;

/** Predicts the accepted rows from the time that is held, and records where they lie. */
async function predictRows(
  files: EnsembleFiles,
  holding: Holding,
  table: ObservationTable,
  placement: Placement,
): Promise<Prior> {
  const { rows, matrix, vertical } = interpolationFor(files.fields, table);
  for (const [index, row] of rows.entries()) {
    placement.vertical[row] = vertical[index];
    placement.elements[row] = matrix.columns[matrix.rowStarts[index]];
  }
  return { ...placement, rows, matrix, predictions: await interpolate(matrix, holding) };
}

/** The times pass one after another through the one ensemble, so that memory does not grow with their number. */
async function predictAcrossTimes(
  files: EnsembleFiles,
  holding: Holding,
  table: ObservationTable,
  slices: readonly TimeSlice[],
  placement: Placement,
): Promise<Prior> {
  const { ensemble } = holding;
  const sums = emptyEnsemble(ensemble.members, table.count);
  for (const slice of slices) {
    await holding.read(slice.timeIndex);
    // Masks may change with time, so each time judges its own rows and no others.
    const rejected: ObservationTable["rejected"] = new Array(table.count).fill("outside-window");
    const weights = new Float64Array(table.count);
    for (const [index, row] of slice.rows.entries()) {
      rejected[row] = table.rejected[row];
      weights[row] = slice.weights[index];
    }
    const { rows, predictions } = await predictRows(files, holding, { ...table, rejected }, placement);
    for (const row of slice.rows) table.rejected[row] = rejected[row];
    for (let member = 0; member < ensemble.members; member++) {
      const [from, to] = [memberOf(predictions, member), memberOf(sums, member)];
      for (let index = 0; index < rows.length; index++) to[rows[index]] += weights[rows[index]] * from[index];
    }
  }
  const rows = acceptedRows(table);
  return { ...placement, rows, predictions: pickElements(sums, rows) };
}

/** Leaves the analysis time in `holding`, and rejects the rows that cannot be predicted. */
export async function readPrior(
  files: EnsembleFiles,
  holding: Holding,
  table: ObservationTable,
  slices: readonly TimeSlice[] | undefined,
): Promise<Prior> {
  const placement = { vertical: new Float64Array(table.count), elements: new Int32Array(table.count) };
  const acrossTimes = slices && (await predictAcrossTimes(files, holding, table, slices, placement));
  await holding.read();
  return acrossTimes ?? predictRows(files, holding, table, placement);
}
