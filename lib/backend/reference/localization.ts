import type { LocalizationProblem } from "../../core/kernels/filters.js";
import { EARTH_RADIUS_KM, type Locations, type StateLocations, type Taper } from "../../core/locations.js";
import { customDistance } from "./custom-distances.js";

/** Fills `weights` with the localization weight between one point and every point of another set. */
export type Weigher = (point: number, weights: Float64Array) => void;

/** From a point of the state to every observation. */
export async function pointWeigher(localization: LocalizationProblem, signal?: AbortSignal): Promise<Weigher> {
  const { state, observations } = localization;
  return weigher(localization, state, observations, await distanceFrom(state, localization, signal));
}

/** From an observation to every one of `points`: the state's, or the observations themselves. */
export async function observationWeigher(
  localization: LocalizationProblem,
  points: Locations,
  signal?: AbortSignal,
): Promise<Weigher> {
  const distance = await distanceFrom(points, localization, signal);
  return weigher(localization, localization.observations, points, (observation, point) => distance(point, observation));
}

/** To the observations. In the built-in geometries every pair is measured: there is no spatial index to get wrong. */
async function distanceFrom(points: Locations, localization: LocalizationProblem, signal?: AbortSignal) {
  const { geometry } = points;
  const { observations, taper } = localization;
  const { cutoff } = taper;
  if (geometry.kind === "custom") return customDistance(geometry, { points, observations, cutoff }, signal);
  if (geometry.kind === "sphere") return greatCircle(points, observations, cutoff);
  return straightLine(points, observations, geometry.periods, taper.square ? cutoff : Number.POSITIVE_INFINITY);
}

function weigher(
  { taper, verticalTaper }: LocalizationProblem,
  from: Locations,
  to: Locations,
  distance: Distance,
): Weigher {
  return (point, weights) => {
    for (let other = 0; other < to.count; other++) weights[other] = taperWeight(taper, distance(point, other));
    if (!verticalTaper || !from.vertical || !to.vertical) return;
    for (let other = 0; other < to.count; other++) {
      const separation = Math.abs(from.vertical[point] - to.vertical[other]);
      if (!Number.isNaN(separation)) weights[other] *= taperWeight(verticalTaper, separation);
    }
  };
}

/** The point of each of `size` state elements. */
export function pointsOfElements(state: StateLocations, size: number): Int32Array {
  return state.pointOfElement?.slice() ?? Int32Array.from({ length: size }, (_, element) => element % state.count);
}

function taperWeight(taper: Taper, distance: number): number {
  if (taper.square ? distance === Number.POSITIVE_INFINITY : distance > taper.cutoff) return 0;
  switch (taper.kind) {
    case "box":
      return 1;
    case "gaussian":
      return Math.exp(-((distance / taper.sigma) ** 2) / 2);
    case "gaspari-cohn":
      return gaspariCohn((2 * distance) / taper.cutoff);
  }
}

/** Gaspari and Cohn (1999) for 0 ≤ z ≤ 2. The outer piece is factored, so that rounding cannot make it negative. */
function gaspariCohn(z: number): number {
  if (z <= 1) return 1 + z * z * (-5 / 3 + z * (5 / 8 + z * (1 / 2 - z / 4)));
  const gap = (2 - z) * (2 - z);
  return (gap * gap * (z * z + 2 * z - 1 / 2)) / (12 * z);
}

type Distance = (point: number, other: number) => number;

/** In km; Infinity where even the chord is longer than the cutoff. */
function greatCircle(from: Locations, to: Locations, cutoffKm: number): Distance {
  const a = unitVectors(from);
  const b = unitVectors(to);
  const longestSquaredChord = (cutoffKm / EARTH_RADIUS_KM) ** 2;
  return (point, other) => {
    let squaredDifference = 0;
    let squaredSum = 0;
    for (let axis = 0; axis < 3; axis++) {
      const difference = a[3 * point + axis] - b[3 * other + axis];
      const sum = a[3 * point + axis] + b[3 * other + axis];
      squaredDifference += difference * difference;
      squaredSum += sum * sum;
    }
    if (squaredDifference > longestSquaredChord) return Number.POSITIVE_INFINITY;
    // Unlike an arc cosine or an arc sine, this keeps its digits for both neighbours and antipodes.
    return 2 * EARTH_RADIUS_KM * Math.atan2(Math.sqrt(squaredDifference), Math.sqrt(squaredSum));
  };
}

function unitVectors({ count, coordinates }: Locations): Float64Array {
  const vectors = new Float64Array(3 * count);
  for (let point = 0; point < count; point++) {
    const latitude = (coordinates[2 * point] * Math.PI) / 180;
    const longitude = (coordinates[2 * point + 1] * Math.PI) / 180;
    vectors[3 * point] = Math.cos(latitude) * Math.cos(longitude);
    vectors[3 * point + 1] = Math.cos(latitude) * Math.sin(longitude);
    vectors[3 * point + 2] = Math.sin(latitude);
  }
  return vectors;
}

/** Infinity where the gap along any axis is more than `widestGap`. */
function straightLine(from: Locations, to: Locations, periods: readonly number[], widestGap: number): Distance {
  const axes = periods.length;
  return (point, other) => {
    let squared = 0;
    for (let axis = 0; axis < axes; axis++) {
      const period = periods[axis];
      const gap = Math.abs(from.coordinates[point * axes + axis] - to.coordinates[other * axes + axis]);
      const shortest = period > 0 ? Math.min(gap % period, period - (gap % period)) : gap;
      if (shortest > widestGap) return Number.POSITIVE_INFINITY;
      squared += shortest * shortest;
    }
    return Math.sqrt(squared);
  };
}
