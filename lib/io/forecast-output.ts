/** Writes a forecast as a copy of its initial file, with the states replaced and the time moved on. */

import { type Ensemble, memberOf } from "../core/ensemble.js";
import type { StateLayout } from "../core/state/layout.js";
import { textAttribute, textAttributes } from "./cf/attributes.js";
import { holdsTimes, holdsValidTimes } from "./cf/axes.js";
import { timeShifter } from "./cf/time.js";
import { isNumeric, isPacked, readValues, withWritableFill } from "./cf/values.js";
import { STATISTIC_ATTRIBUTE } from "./ensemble-file/choose-variables.js";
import { formatHolding } from "./ensemble-file/output-header.js";
import { slabsCovering } from "./ensemble-file/slabs.js";
import { valueCount } from "./netcdf/header.js";
import { type Attributes, type Header, NetcdfFile, type Variable } from "./netcdf/netcdf-file.js";
import { type StateFile, writeStateFile } from "./state-file.js";

const RANGE_ATTRIBUTES = ["valid_range", "valid_min", "valid_max", "actual_range"];
const CODING_ATTRIBUTES = ["scale_factor", "add_offset", "_Unsigned", "_FillValue", "missing_value"];

function keepingAttributes(attributes: Attributes, dropped: readonly string[] = []): Attributes {
  return new Map([...attributes].filter(([name, { type }]) => type !== "user-defined" && !dropped.includes(name)));
}

/** New values may leave the range that the old ones were packed into or declared in, and readers would mask them. */
function forNewValues(variable: Variable, keepsFloats: boolean): Variable {
  const keepsType = !isPacked(variable) && (variable.type === "double" || (keepsFloats && variable.type === "float"));
  const dropped = keepsType ? RANGE_ATTRIBUTES : [...RANGE_ATTRIBUTES, ...CODING_ATTRIBUTES];
  const attributes = keepingAttributes(variable.attributes, dropped);
  return { ...variable, type: keepsType ? variable.type : "double", attributes };
}

type Shift = (value: number) => number;

/** What moves on each variable that gives the states' valid time or lead time, and to its bounds. */
function timeShifts(states: StateFile, hours: number): Map<string, Shift> {
  const shifts = new Map<string, Shift>();
  for (const variable of states.companions()) {
    const isLead = textAttribute(variable, "standard_name") === "forecast_period" && isNumeric(variable.type);
    if (!isLead && !holdsValidTimes(variable)) continue;
    const shift = timeShifter(hours, textAttribute(variable, "units") ?? "", textAttribute(variable, "calendar"));
    for (const name of [variable.name, textAttribute(variable, "bounds")]) if (name && shift) shifts.set(name, shift);
  }
  return shifts;
}

function headerWith(initial: StateFile, members: number, variables: readonly Variable[], history: string): Header {
  const source = initial.file;
  const { format, attributes } = source.header;
  const dimensions = source.header.dimensions.map((each) =>
    each.name === initial.memberDimension ? { ...each, length: members } : each,
  );
  const newLength = (name: string) => (name === initial.memberDimension ? members : source.lengthOf(name));
  const lines = [textAttribute(source.header, "history"), history].filter(Boolean);
  const mostBytes = variables.map((each) => 8 * valueCount(each.dimensions.map(newLength)));
  return {
    format: formatHolding(format, mostBytes),
    dimensions,
    variables: variables.map(withWritableFill),
    attributes: new Map(keepingAttributes(attributes)).set("history", { type: "char", value: lines.join("\n") }),
  };
}

function memberCoordinate(name: string): Variable {
  return { name, type: "double", dimensions: [name], attributes: textAttributes({ standard_name: "realization" }) };
}

/** Returns what the user should be told about the variables that are not part of the state. */
export function writeForecast(
  path: string,
  initial: StateFile,
  forecast: Ensemble,
  hours: number,
  history: string,
): string[] {
  const source = initial.file;
  const shifts = timeShifts(initial, hours);
  const isState = ({ name }: Variable): boolean => initial.variables.some((each) => each.name === name);
  // Pairs are new members, which what the file says of each old one does not describe.
  const renumbered = forecast.members === initial.members ? undefined : initial.memberDimension;
  const isOfOldMembers = (each: Variable) => !isState(each) && each.dimensions.some((name) => name === renumbered);
  // The mean, spread and increment of an analysis would pass for those of the forecast.
  const dropped = source.header.variables.filter(
    (each) => each.type === "user-defined" || each.attributes.has(STATISTIC_ATTRIBUTE) || isOfOldMembers(each),
  );
  const kept = source.header.variables.filter((variable) => !dropped.includes(variable));
  const copied = kept.filter((variable) => !isState(variable) && !shifts.has(variable.name));
  const variables = kept.map((each) =>
    copied.includes(each)
      ? { ...each, attributes: keepingAttributes(each.attributes) }
      : forNewValues(each, isState(each)),
  );
  if (renumbered) variables.push(memberCoordinate(renumbered));
  const target = NetcdfFile.create(path, headerWith(initial, forecast.members, variables, history));
  try {
    const numbers = Float64Array.from({ length: forecast.members }, (_, member) => member);
    if (renumbered) target.write(renumbered, numbers, { start: [0], count: [forecast.members] });
    for (const { name, dimensions, chunks } of copied) {
      const extent = dimensions.map((dimension) => source.lengthOf(dimension));
      for (const slab of slabsCovering(extent, chunks)) target.copyFrom(source, name, slab, slab);
    }
    for (const variable of kept) {
      const shift = shifts.get(variable.name);
      if (shift === undefined || isState(variable)) continue;
      target.write(variable.name, readValues(source, variable).map(shift));
    }
    for (let member = 0; member < forecast.members; member++)
      initial.writeMember(target, member, memberOf(forecast, member));
  } finally {
    target.close();
  }
  const unchanged = copied.filter((each) => each.dimensions.length > 1 || holdsTimes(each));
  return Object.entries({
    "copied unchanged, not advanced": unchanged.map(({ name }) => name),
    "left out of the forecast": [
      ...dropped.map(({ name }) => name).filter((name) => name !== renumbered),
      ...(source.header.groups ?? []).map((name) => `group ${name}`),
    ],
  }).flatMap(([label, names]) => (names.length > 0 ? [`${label}: ${names.join(", ")}`] : []));
}

/** Writes fields derived from a forecast in their own layout, with its valid time and lead if the initial file has them. */
export function writeDerived(
  path: string,
  initial: StateFile,
  layout: StateLayout,
  fields: Ensemble,
  hours: number,
  history: string,
): void {
  const source = initial.file;
  const shifts = timeShifts(initial, hours);
  const scalars = source.header.variables.flatMap((variable) => {
    const shift = shifts.get(variable.name);
    if (shift === undefined) return [];
    const times = readValues(source, variable);
    const attributes = keepingAttributes(forNewValues(variable, false).attributes, ["bounds"]);
    const scalar = { name: variable.name, attributes, value: shift(times[0]) };
    return times.every((time) => time === times[0]) ? [scalar] : [];
  });
  writeStateFile(path, layout, fields, "netcdf4", { scalars, history });
}
