import { EnsdaError } from "../../core/errors.js";
import { textAttribute } from "../cf/attributes.js";
import { holdsTimes, holdsValidTimes, isTimeName } from "../cf/axes.js";
import { decodeTimes, formatTime } from "../cf/time.js";
import type { Variable } from "../netcdf/netcdf-file.js";
import type { Selection } from "./selection.js";

export interface EnsembleTimes {
  readonly calendar: string;
  /** Since 1970-01-01 00:00 in that calendar. */
  readonly seconds: readonly number[];
  /** The index of the time that is analysed. */
  readonly selected: number;
}

export interface TimeAxis {
  readonly times: EnsembleTimes;
  /** Undefined for a scalar time. */
  readonly dimension: string | undefined;
}

/** How surely a variable is the time at which the fields are valid; 0 if it is not. */
function rankOf(variable: Variable): number {
  if (!holdsValidTimes(variable)) return 0;
  if (variable.name === "valid_time") return 4;
  if (textAttribute(variable, "standard_name") === "time") return 3;
  if (isTimeName(variable.name)) return 2;
  return variable.dimensions[0] === variable.name ? 1 : 0;
}

/** A time axis, or why there is none although the file seems to have one. */
export interface FoundTime {
  readonly axis?: TimeAxis;
  readonly fault?: string;
}

/** A variable that is meant for the time, but whose units give no date. */
function undatedTime(variables: readonly Variable[]): FoundTime {
  const variable = variables.find(
    (one) => !holdsTimes(one) && (isTimeName(one.name) || textAttribute(one, "standard_name") === "time"),
  );
  if (variable === undefined) return {};
  const units = textAttribute(variable, "units");
  const cause = units === undefined ? "it has no units" : `its units, "${units}", name no date to count from`;
  return { fault: `"${variable.name}" cannot be read as dates: ${cause}` };
}

/** The time axis along one of `dimensions`, or a scalar time. Dates that cannot be decoded add to `notes`. */
export function readTimeAxis(selection: Selection, dimensions: ReadonlySet<string>, notes: string[]): FoundTime {
  const candidates = selection.file.header.variables.filter((one) =>
    one.dimensions.every((name) => dimensions.has(name)),
  );
  const [variable] = candidates
    .filter((one) => rankOf(one) > 0)
    .sort((first, second) => rankOf(second) - rankOf(first));
  if (variable === undefined) return undatedTime(candidates);
  // A forecast's valid time spans both start and lead: the last dimension with a choice is taken as the axis.
  const dimension =
    variable.dimensions.findLast((name) => selection.file.lengthOf(name) > 1) ?? variable.dimensions.at(-1);
  const { start, count } = selection.slabOf(variable);
  const slab = {
    start: variable.dimensions.map((name, axis) => (name === dimension ? 0 : start[axis])),
    count: variable.dimensions.map((name, axis) => (name === dimension ? selection.file.lengthOf(name) : count[axis])),
  };
  try {
    const values = selection.readCoordinate(variable, slab);
    const decoded = decodeTimes(values, textAttribute(variable, "units") ?? "", textAttribute(variable, "calendar"));
    return { axis: { dimension, times: { ...decoded, selected: selection.selected.get(dimension ?? "") ?? 0 } } };
  } catch (error) {
    if (!(error instanceof EnsdaError) || error.code === "ENSDA_TOO_LARGE") throw error;
    const fault = `"${variable.name}" cannot be read as dates: ${error.message}`;
    notes.push(`the ensemble's time is unknown, since ${fault}`);
    return { fault };
  }
}

/** Dates are compared as written, since one date has a different count of seconds in each calendar. */
function datesOf({ dimension, times: { calendar, seconds, selected } }: TimeAxis): string {
  return JSON.stringify([dimension, selected, seconds.map((time) => formatTime(calendar, time))]);
}

/** The time that several files share, in the calendar of the first. Disagreements add to `notes`. */
export function commonTime(files: readonly { path: string; time: FoundTime }[], notes: Set<string>): FoundTime {
  const [{ path: firstPath, time: first }] = files;
  if (first.axis === undefined) return first;
  const dates = datesOf(first.axis);
  const odd = files.find(({ time: { axis } }) => axis === undefined || datesOf(axis) !== dates);
  if (odd) {
    const fault = odd.time.fault ? `in ${odd.path} ${odd.time.fault}` : `${odd.path} and ${firstPath} differ in time`;
    notes.add(`${fault}, so the ensemble is taken to have no time of its own`);
    return { fault };
  }
  const calendars = files.map(({ time }) => time.axis?.times.calendar);
  const named = [...new Set(calendars)].map((calendar) => `${calendar} in ${files[calendars.indexOf(calendar)].path}`);
  if (named.length > 1) {
    notes.add(`the files have the same dates in different calendars (${named.join(", ")}); the first is used`);
  }
  return first;
}
