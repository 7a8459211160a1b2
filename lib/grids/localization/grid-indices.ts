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

class GridIndices {
  readonly #latitudes: Float64Array;
  /** The first comes again at the end, one turn later. */
  readonly #longitudes: Float64Array;
  readonly #levels: Float64Array;
  /** Backends keep their neighbour lists for as long as they are given the same objects. */
  readonly #known = new WeakMap<Locations, StateLocations>();

  constructor({ geometry, coordinates, count, vertical }: Locations) {
    if (geometry.kind !== "sphere") refuse(`${NEED}, but this one is not on the sphere: use box or gaussian`);
    this.#latitudes = distinct(coordinates.filter((_, index) => index % 2 === 0));
    const longitudes = distinct(coordinates.filter((_, index) => index % 2 === 1).map(eastOfZero));
    const [rows, columns] = [this.#latitudes.length, longitudes.length];
    const isInPlace = (longitude: number, column: number) =>
      Math.abs(((longitude - longitudes[0]) * columns) / 360 - column) < TOLERANCE_COLUMNS;
    if (!longitudes.every(isInPlace)) refuse(`${NEED}, but its ${columns} longitudes are not evenly spaced over 360°`);
    if (rows * columns > count) refuse(`${NEED}, but its ${count} points do not fill ${rows} rows of ${columns}`);
    this.#longitudes = Float64Array.of(...longitudes, longitudes[0] + 360);
    this.#levels = distinct(vertical ?? []);
  }

  of(locations: StateLocations): StateLocations {
    const indexed = this.#known.get(locations) ?? this.#index(locations);
    this.#known.set(locations, indexed);
    return indexed;
  }

  #index(locations: StateLocations): StateLocations {
    const { geometry, coordinates, vertical } = locations;
    if (geometry.kind !== "sphere") refuse(`${NEED}, but the observations are not on the sphere`);
    return {
      ...locations,
      geometry: { kind: "cartesian", periods: [0, this.#longitudes.length - 1] },
      coordinates: coordinates.map((degrees, index) =>
        index % 2 === 0 ? indexAmong(this.#latitudes, degrees) : this.#column(eastOfZero(degrees)),
      ),
      // Whole levels, or an observation between two would reach neither in an analysis level by level.
      vertical: vertical?.map((height) => Math.round(indexAmong(this.#levels, height))),
    };
  }

  #column(longitude: number): number {
    return indexAmong(this.#longitudes, longitude < this.#longitudes[0] ? longitude + 360 : longitude);
  }
}

const ofStates = new WeakMap<Locations, GridIndices>();

/** Both sets of points as (row, column) on axes that wrap in longitude, with a level's number as their height. */
export function inGridIndices(state: StateLocations, observations: Locations) {
  const indices = ofStates.get(state) ?? new GridIndices(state);
  ofStates.set(state, indices);
  return { state: indices.of(state), observations: indices.of(observations) };
}
