/** A model's states at evenly spaced times, and the hour of the day of states, from a NetCDF file. */

import type { Model } from "../core/components/model.js";
import { layoutOf } from "../core/state/layout.js";
import { textAttribute } from "./cf/attributes.js";
import { holdsTimes, holdsValidTimes, isTimeName } from "./cf/axes.js";
import { decodeTimes } from "./cf/time.js";
import { readValues } from "./cf/values.js";
import { NetcdfFile, type Variable } from "./netcdf/netcdf-file.js";
import { findVariable, StateFile } from "./state-file.js";

export interface StateSeries {
  readonly states: Float64Array[];
  /** Both are absent if the file has no dates. */
  readonly intervalHours?: number;
  /** Of the first state, in UTC. */
  readonly hourOfDay?: number;
}

function datesAlong(file: NetcdfFile, dimension: string | undefined): Variable | undefined {
  const candidates = file.header.variables.filter(
    (variable) => variable.dimensions.length === 1 && variable.dimensions[0] === dimension && holdsTimes(variable),
  );
  const valid = candidates.filter(holdsValidTimes);
  // An analysis is valid at its reference time, so that serves where there is no other.
  return valid.find(({ name }) => name === dimension) ?? valid[0] ?? candidates[0];
}

function secondsOf(file: NetcdfFile, dates: Variable): number[] {
  const values = readValues(file, dates);
  const [units = "", calendar] = ["units", "calendar"].map((name) => textAttribute(dates, name));
  return decodeTimes(values, units, calendar, { anyEra: true }).seconds;
}

const hourOfDayAt = (seconds: number): number => (((Math.round(seconds) / 3600) % 24) + 24) % 24;

/** The hour in UTC at which an ensemble is valid, if its file has a date. */
export function validHourOfDay(states: StateFile): number | undefined {
  const { file } = states;
  const dates = states.companions().filter(holdsValidTimes);
  const hours = [...new Set(dates.flatMap((variable) => secondsOf(file, variable).map(hourOfDayAt)))];
  if (hours.length > 1) {
    file.refuse(`its dates give the hours ${hours.join(", ")}, and a daily cycle needs one: set --start-hours`);
  }
  return hours[0];
}

function timingOf(file: NetcdfFile, dates: Variable): Omit<StateSeries, "states"> {
  const seconds = secondsOf(file, dates);
  const gaps = seconds.slice(1).map((time, index) => Math.round(time - seconds[index]) / 3600);
  const odd = gaps.findIndex((gap) => gap <= 0 || gap !== gaps[0]);
  if (odd >= 0) {
    const found = `from index ${odd} to ${odd + 1} it changes by ${gaps[odd]} h`;
    file.refuse(`${dates.name} must rise evenly, but ${found}${odd > 0 ? `, and before by ${gaps[0]} h` : ""}`);
  }
  return { intervalHours: gaps[0], hourOfDay: hourOfDayAt(seconds[0]) };
}

/** The states lie along the time dimension or, if there is none, along the members'. */
export function readStateSeries(path: string, model: Model, leastStates: number): StateSeries {
  using file = NetcdfFile.open(path);
  const layout = layoutOf(model);
  const dimension = findVariable(file, layout.variables[0].name).dimensions.find(
    (name) => file.lengthOf(name) > 1 && (isTimeName(name) || datesAlong(file, name)),
  );
  const stored = new StateFile(file, layout, { memberDim: dimension });
  if (stored.members < leastStates) file.refuse(`expected ${leastStates} or more states, got ${stored.members}`);
  const dates = datesAlong(file, dimension);
  const timing = dates && timingOf(file, dates);
  const states = Array.from({ length: stored.members }, () => new Float64Array(model.size));
  for (const [index, state] of states.entries()) stored.readMember(index, state);
  return { states, ...timing };
}
