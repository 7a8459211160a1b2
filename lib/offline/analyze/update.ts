/** The analysis itself: from the prior and the accepted rows to the updated ensemble. */

import type { Filter } from "../../core/components/filter.js";
import type { Analyze } from "../../core/components/method-input.js";
import { type Ensemble, sharedEnsemble } from "../../core/ensemble.js";
import { type AssimilateResult, assimilate } from "../../cycling/assimilate.js";
import type { Bound } from "../../cycling/bounds.js";
import { placesWhere } from "../../io/observations/observation-table.js";
import { defineMethod, methodOf } from "../../methods/define-method.js";
import { startMethod } from "../../methods/start-method.js";
import type { Outcomes, Share } from "../../observations/outcomes.js";
import { pickElements } from "../../observations/predict.js";
import { requireField } from "../../observations/reading.js";
import { pickWeights, predictWith } from "../../observations/sigma-levels.js";
import type { HeldField } from "./holding.js";
import type { Bounds, Settings } from "./options.js";
import { type Inputs, multiplierOf, type Prior, predictRows } from "./prior.js";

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
async function followEvaluated(inputs: Inputs, prior: Prior) {
  const { holding, table } = inputs;
  const rejected = table.rejected.map((reason, row) => (table.evaluated?.[row] ? reason : "outside-window"));
  const { rows, weights, predictions: before } = await predictRows({ ...inputs, table: { ...table, rejected } });
  const followed = new Set(rows);
  const places = placesWhere(prior.rows.length, (index) => followed.has(prior.rows[index]));
  const own = pickElements(prior.predictions, places);
  const predict = async (): Promise<Ensemble> => {
    const after = await predictWith(weights, multiplierOf(holding));
    return { ...own, values: own.values.map((value, at) => value + after.values[at] - before.values[at]) };
  };
  return { rows, predict };
}

/** Records the posterior in `outcomes`. Returns, by variable, how many times a value was moved onto its bounds. */
export async function update(
  inputs: Inputs,
  prior: Prior,
  { observations, rows, picks }: Share,
  outcomes: Outcomes,
  settings: Settings,
): Promise<Map<string, number>> {
  const { files, holding } = inputs;
  const { filter, treatments, seed, backend, signal } = settings;
  const { ensemble } = holding;
  const names = Object.keys(settings.bounds);
  const partOf = (name: string) => holding.partOf(requireField(files.fields, name, "bounds"));
  const bounds = names.map((name) => boundOf(partOf(name), settings.bounds[name]));
  const locations = holding.locations();
  // The members were checked field by field as they were read.
  const task = { ensemble, locations, observations, bounds, checkMembers: false, treatments, seed, backend, signal };
  let result: AssimilateResult;
  if (prior.weights) {
    const weights = pickWeights(prior.weights, picks);
    const operator = (states: Ensemble) => predictWith(weights, multiplierOf(holding, states));
    result = await assimilate({ ...task, filter, operator });
    await outcomes.record("posterior", prior.rows, await predictWith(prior.weights, multiplierOf(holding)), backend);
  } else {
    const evaluated = await followEvaluated(inputs, prior);
    const updated = sharedEnsemble(ensemble.members, rows.length);
    const predictions = rows.length > 0 ? pickElements(prior.predictions, picks) : undefined;
    result = await assimilate({ ...task, filter: alsoUpdatingPredictions(filter, updated), predictions });
    await outcomes.record("posterior", rows, updated, backend);
    await outcomes.record("posterior", evaluated.rows, await evaluated.predict(), backend);
  }
  const totals = await holding.total(result.clamped);
  return new Map(names.map((name, index) => [name, totals[index]]));
}
