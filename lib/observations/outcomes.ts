/** What becomes of each row of a table, alike in a cycle of a run and in a single analysis. */

import type { ObservationSet } from "../core/components/observations.js";
import type { Ensemble } from "../core/ensemble.js";
import type { Backend } from "../core/kernels/backend.js";
import type { Geometry } from "../core/locations.js";
import { momentsOf, type PredictedMoments } from "../core/moments.js";
import { gather, isTakenFor, type JoinedTable, placesWhere, type Use } from "../io/observations/observation-table.js";
import { observationSetOf } from "./screening.js";

/** Among the rows of some predictions, it marks one that is of no row. */
export const NO_ROW = -1;

/** The rows of one use that passed screening, and their places among the predictions. */
export interface Share {
  readonly observations: ObservationSet;
  readonly rows: Int32Array;
  readonly picks: Int32Array;
}

function unknownMoments(count: number): PredictedMoments {
  return { mean: new Float64Array(count).fill(Number.NaN), variance: new Float64Array(count).fill(Number.NaN) };
}

export class Outcomes {
  /** By table row, and NaN where the ensemble has not been compared with the row. */
  readonly prior: PredictedMoments;
  readonly posterior: PredictedMoments;

  constructor(readonly table: JoinedTable) {
    [this.prior, this.posterior] = [unknownMoments(table.count), unknownMoments(table.count)];
  }

  /** `rows` has the table row of each prediction. */
  async record(stage: "prior" | "posterior", rows: Int32Array, predictions: Ensemble, backend: Backend): Promise<void> {
    const { mean, variance } = await momentsOf(predictions, backend);
    for (const [index, row] of rows.entries()) {
      if (row === NO_ROW) continue;
      this[stage].mean[row] = mean[index];
      this[stage].variance[row] = variance[index];
    }
  }

  momentsAt(stage: "prior" | "posterior", rows: Int32Array): PredictedMoments {
    return { mean: gather(this[stage].mean, rows), variance: gather(this[stage].variance, rows) };
  }

  /** Of the rows that were predicted, in their order. `vertical` is by table row. */
  share(use: Use, predicted: Int32Array, vertical?: Float64Array, geometry?: Geometry): Share {
    const isTaken = (place: number) => predicted[place] !== NO_ROW && isTakenFor(this.table, predicted[place], use);
    const picks = placesWhere(predicted.length, isTaken);
    const rows = picks.map((place) => predicted[place]);
    return { picks, rows, observations: observationSetOf(this.table, rows, vertical, geometry) };
  }
}
