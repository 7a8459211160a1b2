import { EnsdaError, refuse, refuseLength } from "../errors.js";
import type { CustomGeometry, Geometry, Locations, Taper } from "../locations.js";
import * as check from "./argument-checks.js";
import type { AnalysisProblem, LocalizationProblem } from "./filters.js";

export function checkAnalysis(problem: AnalysisProblem): void {
  check.object("problem", problem);
  const { ensemble, predictions, values, errorVariances } = problem;
  check.finiteEnsemble("ensemble", ensemble, { leastMembers: 2 });
  check.finiteEnsemble("predictions", predictions, { members: ensemble.members });
  check.finiteDoubles("values", values, predictions.size);
  check.finiteDoubles("errorVariances", errorVariances, predictions.size);
  const index = errorVariances.findIndex((variance) => variance <= 0);
  if (index >= 0) check.positive(`errorVariances[${index}]`, errorVariances[index]);
}

/** Finite input can still overflow on the way. */
export function checkNoOverflow(values: Float64Array): void {
  if (check.firstNonFinite(values) >= 0) throw new EnsdaError("ENSDA_NUMERICAL", "the analysis overflowed");
}

/** All that can be checked without the ensemble. */
export function checkTapersAndLocations(localization: LocalizationProblem): void {
  check.object("localization", localization);
  const { taper, verticalTaper, state, observations } = localization;
  checkTaper("taper", taper);
  if (verticalTaper !== undefined) checkTaper("verticalTaper", verticalTaper);
  checkLocations("state", state);
  checkLocations("observations", observations);
  if (describe(state.geometry) !== describe(observations.geometry)) {
    refuse(`the state is ${describe(state.geometry)}, the observations ${describe(observations.geometry)}`);
  }
  if (
    verticalTaper?.square ||
    (taper.square && (state.geometry.kind !== "cartesian" || taper.kind === "gaspari-cohn"))
  ) {
    refuse("only a horizontal box or Gaussian on cartesian axes can be square");
  }
  const [ours, theirs] = [state.geometry, observations.geometry];
  if (ours.kind === "custom" && theirs.kind === "custom" && ours.distance !== theirs.distance) {
    refuse("the state and the observations have different distance functions; give both one geometry");
  }
}

export function checkLocalization(localization: LocalizationProblem, { ensemble, values }: AnalysisProblem): void {
  checkLocalizationOf(localization, ensemble.size, values.length);
}

/** For a state of `size` elements. */
export function checkLocalizationOf(localization: LocalizationProblem, size: number, observationCount: number): void {
  checkTapersAndLocations(localization);
  const { state, observations } = localization;
  check.length("observations.count", observations.count, observationCount);
  if (state.pointOfElement !== undefined)
    check.indices("state.pointOfElement", state.pointOfElement, state.count, size);
  else if (size > 0 && size % state.count !== 0) {
    refuseLength(`${size} elements are not whole fields of ${state.count} points`);
  }
}

/** The arrays that a filter goes on using while it pauses, by name. */
export function arraysInUse(
  problem: AnalysisProblem,
  localization?: LocalizationProblem,
): Record<string, Float64Array> {
  const { ensemble, values, errorVariances } = problem;
  const arrays: Record<string, Float64Array> = { ensemble: ensemble.values, values, errorVariances };
  if (!localization) return arrays;
  for (const name of ["state", "observations"] as const) {
    const { coordinates, vertical } = localization[name];
    arrays[`${name}.coordinates`] = coordinates;
    if (vertical) arrays[`${name}.vertical`] = vertical;
  }
  return arrays;
}

function describe(geometry: Geometry): string {
  if (geometry.kind === "custom") return `in a custom geometry of ${geometry.dimensions} dimensions`;
  return geometry.kind === "sphere" ? "on the sphere" : `on axes with periods ${geometry.periods.join(", ")}`;
}

function checkTaper(name: string, taper: Taper): void {
  check.object(name, taper);
  if (!["gaspari-cohn", "gaussian", "box"].includes(taper.kind)) {
    refuse(`${name}.kind must be gaspari-cohn, gaussian or box, not ${String(taper.kind)}`);
  }
  check.number(`${name}.cutoff`, taper.cutoff);
  // A box of no width still holds the observations at the point itself.
  if (taper.kind !== "box" || taper.cutoff !== 0) check.positive(`${name}.cutoff`, taper.cutoff);
  if (taper.kind === "gaussian") check.positive(`${name}.sigma`, taper.sigma);
}

function checkLocations(name: string, locations: Locations): void {
  check.object(name, locations);
  const { geometry, count, coordinates, vertical } = locations;
  check.integer(`${name}.count`, count, 0);
  check.finiteDoubles(`${name}.coordinates`, coordinates, count * checkedAxes(`${name}.geometry`, geometry));
  if (geometry.kind === "sphere") {
    const index = coordinates.findIndex((degrees, position) => position % 2 === 0 && Math.abs(degrees) > 90);
    if (index >= 0) refuse(`${name}: point ${index / 2} has latitude ${coordinates[index]}`);
  }
  if (vertical === undefined) return;
  check.doubles(`${name}.vertical`, vertical, count);
  const index = vertical.findIndex((height) => Math.abs(height) === Number.POSITIVE_INFINITY);
  if (index >= 0) check.finiteNumber(`${name}.vertical[${index}]`, vertical[index]);
}

function checkedDimensions(name: string, { dimensions, distance, neighbours }: CustomGeometry): number {
  check.integer(`${name}.dimensions`, dimensions, 1);
  if (typeof distance !== "function") throw new EnsdaError("ENSDA_INVALID_TYPE", `${name}.distance must be a function`);
  if (neighbours !== undefined && typeof neighbours !== "function") {
    throw new EnsdaError("ENSDA_INVALID_TYPE", `${name}.neighbours must be a function`);
  }
  return dimensions;
}

function checkedAxes(name: string, geometry: Geometry): number {
  check.object(name, geometry);
  if (geometry.kind === "sphere") return 2;
  if (geometry.kind === "custom") return checkedDimensions(name, geometry);
  if (geometry.kind !== "cartesian") refuse(`${name}.kind must be sphere, cartesian or custom`);
  const { periods } = geometry;
  if (!Array.isArray(periods)) throw new EnsdaError("ENSDA_INVALID_TYPE", `${name}.periods must be an array`);
  if (periods.length < 1 || periods.length > 3) refuse(`${name}.periods must list one to three axes`);
  for (const [axis, period] of periods.entries()) {
    check.finiteNumber(`${name}.periods[${axis}]`, period);
    if (period < 0) refuse(`${name}.periods[${axis}] must not be negative`);
  }
  return periods.length;
}
