import type { MethodInput } from "../core/components/method-input.js";
import type { Context } from "../core/context.js";
import { emptyEnsemble } from "../core/ensemble.js";
import type { LocalizationProblem } from "../core/kernels/filters.js";
import { type Localization, type Locations, pointOf } from "../core/locations.js";
import { localize } from "../grids/localization/localization.js";
import { withMergedColumns } from "../grids/localization/merged-columns.js";
import { joinedParts } from "./companions.js";

/** Elements that share a place, and the observations that reach it, each with a weight in (0, 1]. */
export interface LocalWeights {
  readonly elements: readonly number[];
  readonly observations: readonly number[];
  readonly weights: readonly number[];
}

type Reach = { observations: number[]; weights: number[] };

/** Observations are weighed a block at a time, which bounds the memory of the dense weights. */
const [LARGEST_BLOCK, MOST_WEIGHTS] = [64, 2 ** 22];

/** By the observations' locations, then by the points': a fixed network is weighed once a run. */
const known = new WeakMap<Locations, WeakMap<Locations, { localization: Localization; reach: Reach[] }>>();

/** A local sum of terms that are 1 at one observation and 0 elsewhere is that observation's weight. */
async function reachOfPoints(problem: LocalizationProblem, stateSize: number, context: Context): Promise<Reach[]> {
  const { geometry, count, coordinates, vertical } = problem.observations;
  const { state } = problem;
  const reach = Array.from({ length: state.count }, (): Reach => ({ observations: [], weights: [] }));
  const [axes, block] = [coordinates.length / count, Math.min(LARGEST_BLOCK, Math.ceil(MOST_WEIGHTS / state.count))];
  for (let first = 0; first < count; first += block) {
    const rows = Math.min(block, count - first);
    const slice = (all: Float64Array, width: number) => all.slice(width * first, width * (first + rows));
    const some = { coordinates: slice(coordinates, axes), vertical: vertical && slice(vertical, 1) };
    const observations = { geometry, count: rows, ...some };
    const [terms, sums] = [emptyEnsemble(rows, rows), emptyEnsemble(rows, state.count)];
    for (let row = 0; row < rows; row++) terms.values[row * rows + row] = 1;
    await context.backend.inflation.localSums({ terms, stateSize }, { ...problem, observations }, sums, context.signal);
    for (let at = 0; at < sums.values.length; at++) {
      if (sums.values[at] <= 0) continue;
      reach[at % state.count].observations.push(first + Math.floor(at / state.count));
      reach[at % state.count].weights.push(sums.values[at]);
    }
  }
  return reach;
}

async function keptReach(localization: Localization, problem: LocalizationProblem, size: number, context: Context) {
  const byPoints = known.get(problem.observations) ?? new WeakMap();
  const kept = byPoints.get(problem.state);
  const reach = kept?.localization === localization ? kept.reach : await reachOfPoints(problem, size, context);
  known.set(problem.observations, byPoints.set(problem.state, { localization, reach }));
  return reach;
}

/** Each place of `input.ensemble` that an observation reaches. With no localization, the whole state is one place. */
export async function localWeights(
  localization: Localization | undefined,
  input: MethodInput,
  context: Context,
): Promise<LocalWeights[]> {
  const { ensemble, values, observationLocations } = input;
  const upTo = (length: number) => Array.from({ length }, (_, index) => index);
  if (values.length === 0) return [];
  if (!localization)
    return [{ elements: upTo(ensemble.size), observations: upTo(values.length), weights: Array.from(values, () => 1) }];
  const parts = joinedParts(input) ?? [{ ensemble, stateLocations: input.stateLocations }];
  const ofState = localize(localization, { stateLocations: parts[0].stateLocations, observationLocations });
  // A carried ensemble shares the state's places.
  const places = new Map<Reach, number[]>();
  let joined = 0;
  for (const part of parts) {
    const problem = part.isAtObservations ? { ...ofState, state: ofState.observations } : withMergedColumns(ofState);
    const reach = await keptReach(localization, problem, part.ensemble.size, context);
    for (let element = 0; element < part.ensemble.size; element++, joined++) {
      const place = reach[pointOf(problem.state, element)];
      if (place.weights.length > 0 && !places.get(place)?.push(joined)) places.set(place, [joined]);
    }
  }
  return Array.from(places, ([place, elements]) => ({ elements, ...place }));
}
