/** The analysis itself: from the prior and the accepted rows to the updated ensemble. */

import type { Filter } from "../../core/components/filter.js";
import type { Analyze } from "../../core/components/method-input.js";
import { type Ensemble, sharedEnsemble } from "../../core/ensemble.js";
import type { SparseMatrix } from "../../core/kernels/ensembles.js";
import type { Locations } from "../../core/locations.js";
import type { GriddedField } from "../../core/state/fields.js";
import { assimilate } from "../../cycling/assimilate.js";
import type { Bound } from "../../cycling/bounds.js";
import type { ObservationTable } from "../../io/observations/observation-table.js";
import { defineMethod, methodOf } from "../../methods/define-method.js";
import { startMethod } from "../../methods/start-method.js";
import type { HeldField, Holding } from "./holding.js";
import { acceptedRows, gather, requireField } from "./observations.js";
import type { Bounds, Settings } from "./options.js";
import { interpolate, momentsByRow, type Prior, pickElements, type RowMoments } from "./prior.js";

export interface Update {
  readonly posterior: RowMoments;
  /** By variable: how many times a value was moved onto its bounds. */
  readonly clipped: ReadonlyMap<string, number>;
}

function pickRows({ rowStarts, columns, weights }: SparseMatrix, rows: Int32Array): SparseMatrix {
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

/** Masked cells hold a placeholder, which must not count as clipped. */
function boundOf({ offset, size, masked }: HeldField, { min = -Infinity, max = Infinity }: Bounds): Bound {
  const limits = (limit: number, open: number): number | Float64Array =>
    masked && limit !== open ? Float64Array.from(masked, (isMasked) => (isMasked ? open : limit)) : limit;
  return { offset, size, min: limits(min, -Infinity), max: limits(max, Infinity) };
}

function locationsOf(table: ObservationTable, rows: Int32Array, vertical: Float64Array | undefined): Locations {
  const coordinates = new Float64Array(2 * rows.length);
  for (const [index, row] of rows.entries()) {
    coordinates[2 * index] = table.lat[row];
    coordinates[2 * index + 1] = table.lon[row];
  }
  return {
    geometry: { kind: "sphere" },
    count: rows.length,
    coordinates,
    vertical: vertical && gather(vertical, rows),
  };
}

/** Only the analysis time is updated, so predictions made at other times get their posterior from the filter itself. */
function alsoUpdatingPredictions(filter: Filter, updated: Ensemble): Filter {
  const method = methodOf(filter);
  return defineMethod({
    ...method,
    async start(setup) {
      const started = await startMethod(method, setup);
      const analyze: Analyze = (input, context) => {
        updated.values.set(input.predictions.values);
        return started.analyze({ ...input, companion: updated }, context);
      };
      return { ...started, analyze, takesCompanions: true };
    },
  });
}

export async function update(
  holding: Holding,
  fields: readonly GriddedField[],
  table: ObservationTable,
  prior: Prior,
  settings: Settings,
): Promise<Update> {
  const { filter, treatments, seed, backend, signal } = settings;
  const { ensemble } = holding;
  const rows = acceptedRows(table);
  const positions = prior.rows.map((_, index) => index).filter((index) => !table.rejected[prior.rows[index]]);
  const vertical = filter.localization?.verticalTaper !== undefined;
  const bounded = Object.entries(settings.bounds);
  const task = {
    ensemble,
    locations: holding.locations(),
    observations: {
      values: gather(table.value, rows),
      errorSds: gather(table.errorSd, rows),
      locations: locationsOf(table, rows, vertical ? prior.vertical : undefined),
      types: Array.from(rows, (row) => table.type[row] || table.variable[row]),
    },
    bounds: bounded.map(([name, bounds]) => boundOf(holding.partOf(requireField(fields, name, "bounds")), bounds)),
    // They were checked field by field as they were read.
    checkMembers: false,
    treatments,
    seed,
    backend,
    signal,
  };
  const finish = async (clamped: readonly number[], predictions: Ensemble, theirRows: Int32Array): Promise<Update> => {
    const totals = await holding.total(clamped);
    return {
      posterior: await momentsByRow(predictions, theirRows, table.count, backend),
      clipped: new Map(bounded.map(([name], index) => [name, totals[index]])),
    };
  };

  if (prior.matrix) {
    const matrix = pickRows(prior.matrix, positions);
    const { clamped } = await assimilate({
      ...task,
      filter,
      operator: (states) => interpolate(matrix, holding, states),
    });
    // The prior's predictions have served, and their memory takes the posterior's.
    await holding.multiply(prior.matrix, ensemble, prior.predictions);
    return finish(clamped, prior.predictions, prior.rows);
  }
  const updated = sharedEnsemble(ensemble.members, rows.length);
  const predictions = pickElements(prior.predictions, positions);
  const { clamped } = await assimilate({ ...task, filter: alsoUpdatingPredictions(filter, updated), predictions });
  return finish(clamped, updated, rows);
}
