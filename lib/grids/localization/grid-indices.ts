/** Latitudes, longitudes and heights restated as rows, columns and levels of a state's grid. */
import { refuse } from "../../core/errors.js";
import type { Locations, StateLocations } from "../../core/locations.js";

/** Files often hold longitudes in single precision. */
const TOLERANCE_COLUMNS = 1e-3;
const NEED = "gridBox needs a state on a latitude-longitude grid round the globe";

const eastOfZero = (longitude: number): number => ((longitude % 360) + 360) % 360;

function distinct(values: Iterable<number>): Float64Array {
  return Float64Array.from(new Set(values)).filter(Number.isFinite).sort();
}

/** The fractional position of a value among ascending ones. Beyond either end it is that end's. */
function indexAmong(sorted: Float64Array, value: number): number {
  if (Number.isNaN(value)) return value;
  const above = sorted.findIndex((each) => each > value);
  if (above <= 0) return above === 0 ? 0 : sorted.length - 1;
  return above - 1 + (value - sorted[above - 1]) / (sorted[above] - sorted[above - 1]);
}

/** The grid's lines. The first longitude comes again at the end, one turn later. */
function linesOf({ geometry, coordinates, count, vertical }: Locations) {
  if (geometry.kind !== "sphere") refuse(`${NEED}, but this one is not on the sphere: use box or gaussian`);
  const latitudes = distinct(coordinates.filter((_, index) => index % 2 === 0));
  const longitudes = distinct(coordinates.filter((_, index) => index % 2 === 1).map(eastOfZero));
  const [rows, columns] = [latitudes.length, longitudes.length];
  const isInPlace = (longitude: number, column: number) =>
    Math.abs(((longitude - longitudes[0]) * columns) / 360 - column) < TOLERANCE_COLUMNS;
  if (!longitudes.every(isInPlace)) refuse(`${NEED}, but its ${columns} longitudes are not evenly spaced over 360°`);
  if (rows * columns > count) refuse(`${NEED}, but its ${count} points do not fill ${rows} rows of ${columns}`);
  const levels = distinct(vertical ?? []);
  return { latitudes, longitudes: Float64Array.of(...longitudes, longitudes[0] + 360), levels };
}

function indexerOf(state: Locations): (locations: StateLocations) => StateLocations {
  const { latitudes, longitudes, levels } = linesOf(state);
  const columnOf = (east: number) => indexAmong(longitudes, east < longitudes[0] ? east + 360 : east);
  return oncePerObject((locations) => {
    if (locations.geometry.kind !== "sphere") refuse(`${NEED}, but the observations are not on the sphere`);
    return {
      ...locations,
      geometry: { kind: "cartesian", periods: [0, longitudes.length - 1] },
      coordinates: locations.coordinates.map((degrees, index) =>
        index % 2 === 0 ? indexAmong(latitudes, degrees) : columnOf(eastOfZero(degrees)),
      ),
      // Whole levels, or an observation between two would reach neither in an analysis level by level.
      vertical: locations.vertical?.map((height) => Math.round(indexAmong(levels, height))),
    };
  });
}

/** Backends keep their neighbour lists for as long as they are given the same objects. */
function oncePerObject<Key extends object, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => {
    const value = known.get(key) ?? make(key);
    known.set(key, value);
    return value;
  };
}

const keptIndexerOf = oncePerObject(indexerOf);

/** Both sets of points as (row, column) on axes that wrap in longitude, with a level's number as their height. */
export function inGridIndices(state: StateLocations, observations: Locations) {
  const indexed = keptIndexerOf(state);
  return { state: indexed(state), observations: indexed(observations) };
}
