/** Reads the ensemble, and finds what each member predicts for each row of the table. */

import { type Ensemble, emptyEnsemble, memberOf, sharedEnsemble } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import { momentsOf, type PredictedMoments } from "../../core/moments.js";
import type { EnsembleFiles } from "../../io/ensemble-file/ensemble-files.js";
import { acceptedRows, type ObservationTable } from "../../io/observations/observation-table.js";
import { emptyHeights, type Heights, type Interpolation, interpolationFor } from "../../observations/interpolation.js";
import { pickElements } from "../../observations/predict.js";
import { type Multiply, placeAloft, predictWith, type RowWeights } from "../../observations/sigma-levels.js";
import type { Holding } from "./holding.js";
import type { TimeSlice } from "./timing.js";

export interface Prior extends Heights {
  /** The table rows that have predictions, in order. */
  readonly rows: Int32Array;
  /** members × rows.length. */
  readonly predictions: Ensemble;
  /** From the state to the predictions, unless those come from several times. */
  readonly weights?: RowWeights;
}

export function multiplierOf(holding: Holding, states = holding.ensemble): Multiply {
  return async (matrix) => {
    const product = sharedEnsemble(states.members, matrix.rowStarts.length - 1);
    if (product.size > 0) await holding.multiply(matrix, states, product);
    return product;
  };
}

/** By table row, and NaN where the ensemble cannot be compared with the row. */
export async function momentsByRow(
  predictions: Ensemble,
  rows: Int32Array,
  rowCount: number,
  backend: Backend,
): Promise<PredictedMoments> {
  const scatter = (values: Float64Array): Float64Array => {
    const column = new Float64Array(rowCount).fill(Number.NaN);
    for (const [index, row] of rows.entries()) column[row] = values[index];
    return column;
  };
  const { mean, variance } = await momentsOf(predictions, backend);
  return { mean: scatter(mean), variance: scatter(variance) };
}

/** Predicts the accepted rows from the time that is held, and records where they lie. */
export async function predictRows(
  files: EnsembleFiles,
  holding: Holding,
  table: ObservationTable,
  placement: Placement,
): Promise<Prior & { weights: Interpolation }> {
  const weights = interpolationFor(files.fields, table, placement, placement.logSigma);
  const place = (surface: Ensemble) => placeAloft(weights, surface, table, placement.vertical);
  return {
    ...placement,
    rows: weights.rows,
    weights,
    predictions: await predictWith(weights, multiplierOf(holding), place),
  };
}

type Placement = Heights & { readonly logSigma?: boolean };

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
  logSigma?: boolean,
): Promise<Prior> {
  const placement = { ...emptyHeights(table.count), logSigma };
  const acrossTimes = slices && (await predictAcrossTimes(files, holding, table, slices, placement));
  await holding.read();
  return acrossTimes ?? predictRows(files, holding, table, placement);
}
