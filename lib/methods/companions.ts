/** Ensembles that must get the state's update: the offsets of a 4D analysis, and whatever treatments carry. */

import type { FilterInput } from "../core/components/filter.js";
import type { Analyze, MethodInput } from "../core/components/method-input.js";
import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble, placeColumns, takeColumns } from "../core/ensemble.js";
import { pointOf, type StateLocations } from "../core/locations.js";

/** The state or a companion. */
type Part = Pick<FilterInput, "ensemble" | "stateLocations" | "isAtObservations">;

const PARTS = Symbol.for("ensda.parts");

export const hasCompanions = ({ companion, carried }: MethodInput): boolean => Boolean(companion || carried?.length);

function partsOf({ ensemble, stateLocations, observationLocations, companion, carried = [] }: MethodInput): Part[] {
  const parts: Part[] = [ensemble, ...carried].map((each) => ({ ensemble: each, stateLocations }));
  if (companion) parts.push({ ensemble: companion, stateLocations: observationLocations, isAtObservations: true });
  return parts;
}

/** Streams are keyed, so every call draws the same numbers. */
export async function updateEachPart(update: Analyze, input: MethodInput, context: Context): Promise<void> {
  const { companion, carried, ...alone } = input;
  for (const part of partsOf(input)) await update({ ...alone, ...part }, context);
}

/** A point for each element, which no reader can mistake. Nothing, unless all parts have locations of one kind. */
function joinLocations(parts: readonly Part[], count: number): StateLocations | undefined {
  const state = parts[0].stateLocations;
  if (!state) return undefined;
  const axes = state.coordinates.length / state.count;
  const coordinates = new Float64Array(axes * count);
  const vertical = state.vertical && new Float64Array(count);
  let joined = 0;
  for (const { ensemble, stateLocations: own } of parts) {
    if (own?.geometry.kind !== state.geometry.kind) return undefined;
    for (let element = 0; element < ensemble.size; element++, joined++) {
      const point = pointOf(own, element);
      for (let axis = 0; axis < axes; axis++) coordinates[axes * joined + axis] = own.coordinates[axes * point + axis];
      if (vertical) vertical[joined] = own.vertical?.[point] ?? Number.NaN;
    }
  }
  return Object.assign({ geometry: state.geometry, count, coordinates, vertical }, { [PARTS]: parts });
}

function copyParts(parts: readonly Part[], copy: (part: Ensemble, first: number) => void): void {
  let first = 0;
  for (const { ensemble } of parts) {
    copy(ensemble, first);
    first += ensemble.size;
  }
}

/** A copy of the input whose companions are further elements of the state. `finish` hands their analyses back. */
export function joinCompanions(input: MethodInput): { joined: MethodInput; finish(): void } {
  const { companion, carried, ...alone } = input;
  const parts = input.values.length > 0 ? partsOf(input) : partsOf({ ...alone, carried });
  const size = parts.reduce((sum, part) => sum + part.ensemble.size, 0);
  const ensemble = emptyEnsemble(input.ensemble.members, size);
  copyParts(parts, (part, first) => placeColumns(part, ensemble, first));
  return {
    joined: { ...alone, ensemble, stateLocations: joinLocations(parts, size) },
    finish: () => copyParts(parts, (part, first) => takeColumns(ensemble, first, part)),
  };
}

/** What was joined to make this input, if anything. Only its sizes and locations are to be read. */
export function joinedParts({ ensemble, stateLocations }: MethodInput): readonly Part[] | undefined {
  return stateLocations?.count === ensemble.size ? Reflect.get(stateLocations, PARTS) : undefined;
}

/** For an update that may need whole grids: a joined ensemble, which a user's wrapper may pass on, is taken apart again. */
export function onWholeGrids(update: Analyze): Analyze {
  async function updateApart(joined: readonly Part[], input: MethodInput, context: Context): Promise<void> {
    const { ensemble } = input;
    const parts = joined.map((part) => ({ ...part, ensemble: emptyEnsemble(ensemble.members, part.ensemble.size) }));
    copyParts(parts, (part, first) => takeColumns(ensemble, first, part));
    for (const part of parts) await update({ ...input, ...part }, context);
    copyParts(parts, (part, first) => placeColumns(part, ensemble, first));
  }
  return (input, context) => {
    const parts = joinedParts(input);
    return parts ? updateApart(parts, input, context) : update(input, context);
  };
}
