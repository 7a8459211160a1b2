/** The analysis itself: from the prior and the accepted rows to the updated ensemble. */

import type { Filter } from "../../core/components/filter.js";
import type { Analyze } from "../../core/components/method-input.js";
import { type Ensemble, sharedEnsemble } from "../../core/ensemble.js";
import type { PredictedMoments } from "../../core/moments.js";
import { assimilate } from "../../cycling/assimilate.js";
import type { Bound } from "../../cycling/bounds.js";
import type { EnsembleFiles } from "../../io/ensemble-file/ensemble-files.js";
import { acceptedRows, type ObservationTable, placesWhere } from "../../io/observations/observation-table.js";
import { defineMethod, methodOf } from "../../methods/define-method.js";
import { startMethod } from "../../methods/start-method.js";
import { emptyHeights } from "../../observations/interpolation.js";
import { joinPredictions } from "../../observations/join.js";
import { pickElements } from "../../observations/predict.js";
import { requireField } from "../../observations/reading.js";
import { observationSetOf } from "../../observations/screening.js";
import { pickWeights, predictWith } from "../../observations/sigma-levels.js";
import type { HeldField, Holding } from "./holding.js";
import type { Bounds, Settings } from "./options.js";
import { momentsByRow, multiplierOf, type Prior, predictRows } from "./prior.js";

export interface Update {
  readonly posterior: PredictedMoments;
  /** By variable: how many times a value was moved onto its bounds. */
  readonly clipped: ReadonlyMap<string, number>;
}

/** Masked cells hold a placeholder, which must not count as clipped. */
function boundOf({ offset, size, masked }: HeldField, { min = -Infinity, max = Infinity }: Bounds): Bound {
  const limits = (limit: number, open: number): number | Float64Array =>
    masked && limit !== open ? Float64Array.from(masked, (isMasked) => (isMasked ? open : limit)) : limit;
  return { offset, size, min: limits(min, -Infinity), max: limits(max, Infinity) };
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

/**
 * For rows of other times that the filter is not given: each member's prediction moves as its prediction at the analysis
 * time does. Call it on the prior, and what it returns on the analysis.
 */
async function followEvaluated(files: EnsembleFiles, holding: Holding, table: ObservationTable, prior: Prior) {
  const rejected = table.rejected.map((reason, row) => (table.evaluated?.[row] ? reason : "outside-window"));
  const {
    rows,
    weights,
    predictions: before,
  } = await predictRows(files, holding, { ...table, rejected }, emptyHeights(table.count));
  const followed = new Set(rows);
  const own = pickElements(
    prior.predictions,
    placesWhere(prior.rows.length, (index) => followed.has(prior.rows[index])),
  );
  return async () => {
    const after = await predictWith(weights, multiplierOf(holding));
    return {
      rows,
      predictions: { ...own, values: own.values.map((value, at) => value + after.values[at] - before.values[at]) },
    };
  };
}

export async function update(
  files: EnsembleFiles,
  holding: Holding,
  table: ObservationTable,
  prior: Prior,
  settings: Settings,
): Promise<Update> {
  const { filter, treatments, seed, backend, signal } = settings;
  const { ensemble } = holding;
  const rows = acceptedRows(table, "assimilate");
  const picks = placesWhere(
    prior.rows.length,
    (index) => !table.rejected[prior.rows[index]] && !table.evaluated?.[prior.rows[index]],
  );
  const bounded = Object.entries(settings.bounds);
  const task = {
    ensemble,
    locations: holding.locations(),
    observations: observationSetOf(table, rows, filter.localization?.verticalTaper && prior.vertical),
    bounds: bounded.map(([name, bounds]) =>
      boundOf(holding.partOf(requireField(files.fields, name, "bounds")), bounds),
    ),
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

  if (prior.weights) {
    const weights = pickWeights(prior.weights, picks);
    const operator = (states: Ensemble) => predictWith(weights, multiplierOf(holding, states));
    const { clamped } = await assimilate({ ...task, filter, operator });
    return finish(clamped, await predictWith(prior.weights, multiplierOf(holding)), prior.rows);
  }
  const predictEvaluated = await followEvaluated(files, holding, table, prior);
  const updated = sharedEnsemble(ensemble.members, rows.length);
  const predictions = pickElements(prior.predictions, picks);
  const { clamped } = await assimilate({
    ...task,
    filter: alsoUpdatingPredictions(filter, updated),
    predictions: rows.length > 0 ? predictions : undefined,
  });
  const evaluated = await predictEvaluated();
  const both = joinPredictions(ensemble.members, [updated, evaluated.predictions]);
  return finish(clamped, both, Int32Array.from([...rows, ...evaluated.rows]));
}
