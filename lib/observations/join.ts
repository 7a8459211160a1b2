/** Puts groups of observations end to end, as one analysis takes them. */

import { isDeepStrictEqual } from "node:util";
import type { CountedOperator, ObservationOperator, ObservationSet } from "../core/components/observations.js";
import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, placeColumns } from "../core/ensemble.js";
import { refuse } from "../core/errors.js";
import type { LinearMap } from "../core/linear-map.js";
import type { Locations } from "../core/locations.js";
import { errorsOf, holding } from "./errors.js";
import { predict } from "./predict.js";

/** Always a new array. */
export function joinArrays(parts: readonly Float64Array[]): Float64Array {
  const joined = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** Undefined unless every group has locations. One with no vertical coordinate belongs to every height. */
function joinLocations(parts: readonly (Locations | undefined)[]): Locations | undefined {
  if (parts.length <= 1) return parts[0];
  if (!parts.every((part) => part !== undefined)) return undefined;
  const { geometry } = parts[0];
  if (parts.some((part) => !isDeepStrictEqual(part.geometry, geometry))) {
    refuse("the observations of one analysis have different geometries");
  }
  const heightsOf = ({ vertical, count }: Locations) => vertical ?? new Float64Array(count).fill(Number.NaN);
  return {
    geometry,
    count: parts.reduce((count, part) => count + part.count, 0),
    coordinates: joinArrays(parts.map((part) => part.coordinates)),
    vertical: parts.some((part) => part.vertical) ? joinArrays(parts.map(heightsOf)) : undefined,
  };
}

/** Its errors are its own, which treatments may change. */
export function joinSets(parts: readonly ObservationSet[]): ObservationSet {
  return {
    values: joinArrays(parts.map((part) => part.values)),
    ...holding({ variances: joinArrays(parts.map((part) => errorsOf(part).variances)) }),
    locations: joinLocations(parts.map((part) => part.locations)),
    types: parts.flatMap((part) => part.types),
  };
}

export function joinPredictions(members: number, parts: readonly Ensemble[]): Ensemble {
  const size = parts.reduce((count, part) => count + part.size, 0);
  const joined = emptyEnsemble(members, size);
  let offset = 0;
  for (const part of parts) {
    placeColumns(part, joined, offset);
    offset += part.size;
  }
  return joined;
}

/** One operator's derivative, and where each of the groups that share it starts among the joined observations. */
interface PlacedMap {
  readonly map: LinearMap;
  readonly count: number;
  readonly offsets: number[];
}

async function placedMaps(parts: readonly CountedOperator[], states: Ensemble, context: Context): Promise<PlacedMap[]> {
  const placed = new Map<ObservationOperator, PlacedMap>();
  let offset = 0;
  for (const { operator, count } of parts) {
    if (count > 0 && operator.linearize) {
      const entry = placed.get(operator) ?? { map: await operator.linearize(states, context), count, offsets: [] };
      entry.offsets.push(offset);
      placed.set(operator, entry);
    }
    offset += count;
  }
  return [...placed.values()];
}

/** Adds to each member of `sums` the stretch of that member of `terms` that starts at `offset`. */
function addStretch(sums: Ensemble, terms: Ensemble, offset: number): void {
  for (let member = 0; member < sums.members; member++) {
    const sum = memberOf(sums, member);
    const term = memberOf(terms, member);
    for (let index = 0; index < sum.length; index++) sum[index] += term[offset + index];
  }
}

async function joinedDerivative(
  parts: readonly CountedOperator[],
  states: Ensemble,
  linearizing: Context,
): Promise<LinearMap> {
  const placed = await placedMaps(parts, states, linearizing);
  return {
    async apply(input, output, context) {
      for (const { map, count, offsets } of placed) {
        const part = emptyEnsemble(input.members, count);
        await map.apply(input, part, context);
        for (const offset of offsets) placeColumns(part, output, offset);
      }
    },
    async adjoint(output, input, context) {
      if (placed.length === 0) input.values.fill(0);
      let term = input;
      for (const [index, { map, count, offsets }] of placed.entries()) {
        const part = emptyEnsemble(output.members, count);
        for (const offset of offsets) addStretch(part, output, offset);
        if (index === 1) term = emptyEnsemble(input.members, input.size);
        await map.adjoint(part, term, context);
        if (index > 0) addStretch(input, term, 0);
      }
    },
  };
}

/** An operator that several groups share is applied once. The result can be linearized if every part can. */
export function joinOperators(parts: readonly CountedOperator[]): ObservationOperator {
  if (parts.length === 1) return parts[0].operator;
  const joined: ObservationOperator = async (ensemble, context) => {
    const known = new Map<ObservationOperator, Ensemble>();
    const predictions: Ensemble[] = [];
    for (const { operator, count } of parts) {
      const earlier = known.get(operator);
      const part = earlier?.size === count ? earlier : await predict(operator, ensemble, count, context);
      known.set(operator, part);
      predictions.push(part);
    }
    return joinPredictions(ensemble.members, predictions);
  };
  if (parts.every(({ operator }) => operator.linearize)) {
    joined.linearize = (states, context) => joinedDerivative(parts, states, context);
  }
  return joined;
}
