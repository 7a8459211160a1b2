/** Reads the ensemble, and finds what each member predicts for each row of the table. */

import { type Ensemble, emptyEnsemble, memberOf, sharedEnsemble } from "../../core/ensemble.js";
import type { EnsembleFiles } from "../../io/ensemble-file/ensemble-files.js";
import { acceptedRows, type ObservationTable } from "../../io/observations/observation-table.js";
import { emptyHeights, type Heights, interpolationFor } from "../../observations/interpolation.js";
import { pickElements } from "../../observations/predict.js";
import { type Multiply, placeAloft, predictWith, type RowWeights } from "../../observations/sigma-levels.js";
import type { Holding } from "./holding.js";
import type { TimeSlice } from "./timing.js";

/** What one analysis compares. */
export interface Inputs {
  readonly files: EnsembleFiles;
  readonly holding: Holding;
  readonly table: ObservationTable;
}

export interface Prior {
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

/** Predicts the accepted rows from the time that is held, and records where they lie. */
export async function predictRows({ files, holding, table }: Inputs, heights = emptyHeights(table.count)) {
  const weights = interpolationFor(files.fields, table, heights);
  const place = (surface: Ensemble) => placeAloft(weights, surface, table, heights.vertical);
  return { rows: weights.rows, weights, predictions: await predictWith(weights, multiplierOf(holding), place) };
}

/** The times pass one after another through the one ensemble, so that memory does not grow with their number. */
async function predictAcrossTimes(inputs: Inputs, slices: readonly TimeSlice[], heights: Heights): Promise<Prior> {
  const { holding, table } = inputs;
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
    const { rows, predictions } = await predictRows({ ...inputs, table: { ...table, rejected } }, heights);
    for (const row of slice.rows) table.rejected[row] = rejected[row];
    for (let member = 0; member < ensemble.members; member++) {
      const [from, to] = [memberOf(predictions, member), memberOf(sums, member)];
      for (let index = 0; index < rows.length; index++) to[rows[index]] += weights[rows[index]] * from[index];
    }
  }
  const rows = acceptedRows(table);
  return { rows, predictions: pickElements(sums, rows) };
}

/** Leaves the analysis time in `holding`, and rejects the rows that cannot be predicted. */
export async function readPrior(inputs: Inputs, heights: Heights, slices?: readonly TimeSlice[]): Promise<Prior> {
  const acrossTimes = slices && (await predictAcrossTimes(inputs, slices, heights));
  await inputs.holding.read();
  return acrossTimes ?? predictRows(inputs, heights);
}
