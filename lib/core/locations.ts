export const EARTH_RADIUS_KM = 6371.22;

/** The space in which distances are measured. */
export type Geometry =
  /** Coordinates are (latitude, longitude) in degrees; distances are great circles in km on EARTH_RADIUS_KM. */
  | { readonly kind: "sphere" }
  /** One to three axes in any one unit. An axis wraps round at its period; 0 means that it does not. */
  | { readonly kind: "cartesian"; readonly periods: readonly number[] }
  /** Your own distance function. */
  | CustomGeometry;

/**
 * A space of your own, such as a river network, a graph or an anisotropic metric. Give the state's locations and the
 * observations' the same geometry object, and give the taper a `cutoff` in the unit that `distance` returns.
 *
 * The EnSRF and the LETKF still run natively: `distance` is called on the main thread to make a table of the pairs
 * within the cutoff, which is kept for as long as the same two `Locations` objects are used. So both functions must
 * always give the same answer to the same question. `vertical` coordinates work as in any other geometry.
 *
 * @example
 * const cityBlocks: Geometry = {
 *   kind: "custom",
 *   dimensions: 2,
 *   distance: (a, b) => Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1]),
 * };
 */
export interface CustomGeometry {
  readonly kind: "custom";
  /** Coordinates a point, one or more. They mean whatever `distance` takes them to mean: a node's number will do. */
  readonly dimensions: number;
  /**
   * The distance from a point (of the state, or another observation) to an observation: zero or more, and Infinity if
   * the two are not connected. It should be symmetric. The arrays are reused, so do not keep or change them.
   */
  distance(point: Float64Array, observation: Float64Array): number;
  /**
   * A shortcut for large problems; without it every point is measured against every observation. It is called once a
   * table, so it may build an index. It returns a search: the indices of the observations that may lie within `cutoff`
   * of a point, in any order. Extra and repeated ones do no harm, but one that is left out gets no weight there.
   */
  neighbours?(observations: Locations, cutoff: number): (point: Float64Array) => Iterable<number>;
}

/** Points in a geometry. Never change one after use: backends keep neighbour lists for as long as it lives. */
export interface Locations {
  readonly geometry: Geometry;
  readonly count: number;
  /** Point after point: count × 2 on the sphere, count × periods.length or count × dimensions otherwise. */
  readonly coordinates: Float64Array;
  /** A vertical coordinate a point, such as ln(pressure). NaN marks a point that belongs to every height. */
  readonly vertical?: Float64Array;
}

/** Locations of a state, where several elements may share one point. */
export interface StateLocations extends Locations {
  /** The point of each state element. By default element i is at point i % count: whole fields, one after another. */
  readonly pointOfElement?: Int32Array;
}

export const pointOf = ({ pointOfElement, count }: StateLocations, element: number): number =>
  pointOfElement?.[element] ?? element % count;

/** A weight as a function of distance d, in the geometry's unit. It is zero beyond the cutoff. */
export type Taper = {
  /** On cartesian axes: the cutoff bounds the gap along each axis, in place of d. Not for Gaspari–Cohn. */
  readonly square?: boolean;
} & (
  | { readonly kind: "gaspari-cohn"; readonly cutoff: number }
  /** exp(−d² / 2σ²) for d ≤ cutoff. */
  | { readonly kind: "gaussian"; readonly cutoff: number; readonly sigma: number }
  /** 1 for d ≤ cutoff. */
  | { readonly kind: "box"; readonly cutoff: number }
);

/** How an observation's weight falls with distance. Made by `gaspariCohn`, `gaussian`, `box` or `gridBox`. */
export interface Localization {
  readonly taper: Taper;
  readonly verticalTaper?: Taper;
  /** Kilometres on the sphere, the unit of cartesian coordinates or of a custom distance, or grid points and levels. */
  readonly unit: "km" | "coordinate" | "grid";
}
