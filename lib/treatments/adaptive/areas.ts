/** The parts of space that each have an inflation of their own. */

import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import { type Localization, type Locations, pointOf, type StateLocations } from "../../core/locations.js";
import { localize } from "../../grids/localization/localization.js";
import { ELSEWHERE, type Region, regionOfPoints } from "./regions.js";

export interface Areas {
  readonly count: number;
  /** Of those that have one. */
  readonly names: readonly string[];
  ofElement(element: number): number;
  /** Sums rows of terms, one an observation, into rows of one sum an area. */
  sum(terms: Ensemble, observations: Locations | undefined, context: Context): Ensemble | Promise<Ensemble>;
}

/** With no `areaOfObservation`, all are in the first area. */
function sumByArea({ members: rows, size, values }: Ensemble, count: number, areaOfObservation?: Int32Array): Ensemble {
  const sums = emptyEnsemble(rows, count);
  for (let row = 0; row < rows; row++) {
    for (let index = 0; index < size; index++) {
      sums.values[row * count + (areaOfObservation?.[index] ?? 0)] += values[row * size + index];
    }
  }
  return sums;
}

export const wholeDomain: Areas = { count: 1, names: [], ofElement: () => 0, sum: (terms) => sumByArea(terms, 1) };

export function namedRegions(regions: Readonly<Record<string, Region>>, locations?: StateLocations): Areas {
  const state = locations ?? refuse("adaptiveInflation.regions needs the locations of the state");
  const regionOfPoint = regionOfPoints(regions, state);
  const names = Object.keys(regions);
  const empty = names.find((_, index) => !regionOfPoint.includes(index));
  if (empty !== undefined)
    refuse(`adaptiveInflation.regions.${empty} holds no point of the state that an earlier region does not`);
  const count = names.length + 1;
  let last: { locations: Locations; regions: Int32Array } | undefined;
  return {
    count,
    names: regionOfPoint.includes(names.length) ? [...names, ELSEWHERE] : names,
    ofElement: (element) => regionOfPoint[pointOf(state, element)],
    sum(terms, observations = refuse("adaptiveInflation.regions needs the locations of the observations")) {
      if (observations.geometry.kind !== state.geometry.kind)
        refuse("adaptiveInflation.regions needs one geometry for all locations");
      if (last?.locations !== observations) {
        last = { locations: observations, regions: regionOfPoints(regions, observations) };
      }
      return sumByArea(terms, count, last.regions);
    },
  };
}

/** Every point of the state is an area, in which observations count by their tapered distance. */
export function taperedAreas(localization: Localization, size: number, locations?: StateLocations): Areas {
  const stateLocations = locations ?? refuse("adaptiveInflation.localization needs the locations of the state");
  return {
    count: stateLocations.count,
    names: [],
    ofElement: (element) => pointOf(stateLocations, element),
    async sum(terms, observationLocations, { backend, signal }) {
      const sums = emptyEnsemble(terms.members, stateLocations.count);
      const problem = localize(localization, { stateLocations, observationLocations });
      await backend.inflation.localSums({ terms, stateSize: size }, problem, sums, signal);
      return sums;
    },
  };
}
