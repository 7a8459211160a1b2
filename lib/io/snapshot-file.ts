/** Several states of one time as CF NetCDF. Files of successive times join along their unlimited dimension. */

import { placedVariables, type StateLayout } from "../core/state/layout.js";
import type { DateTime } from "../core/time/date-time.js";
import { NetcdfFile, type Variable } from "./netcdf/netcdf-file.js";
import { textAttributes } from "./state-file.js";

/** The date of hour 0. */
export interface TimeOrigin {
  readonly start: DateTime;
  readonly calendar: string;
}

export interface Snapshot {
  readonly cycle: number;
  readonly timeHours: number;
  readonly origin?: TimeOrigin;
  readonly states: readonly {
    /** Follows the name of each of the layout's variables. */
    readonly name: string;
    readonly description: string;
    readonly values: Float64Array;
    /** A "state" takes its variables' units and standard names, and a "size" only their units. */
    readonly kind?: "state" | "size";
  }[];
  readonly attributes: Readonly<Record<string, string>>;
}

function filled(
  name: string,
  dimensions: readonly { name: string; length: number }[],
  values: Float64Array,
  texts: Record<string, string | undefined>,
) {
  const names = dimensions.map((dimension) => dimension.name);
  const variable: Variable = { name, type: "double", dimensions: names, attributes: textAttributes(texts) };
  return { variable, lengths: dimensions.map(({ length }) => length), values };
}

function timeTexts(origin: TimeOrigin | undefined): Record<string, string> {
  const texts = { standard_name: "time", axis: "T" };
  if (!origin)
    return { ...texts, units: "hours since 2000-01-01", calendar: "standard", comment: "The date is nominal" };
  const { year, month, day } = origin.start;
  const two = (value: number) => String(value).padStart(2, "0");
  const units = `hours since ${String(year).padStart(4, "0")}-${two(month)}-${two(day)}`;
  return { ...texts, units, calendar: origin.calendar };
}

export function writeSnapshot(path: string, layout: StateLayout, snapshot: Snapshot): void {
  const { cycle, timeHours, origin, states, attributes } = snapshot;
  const time = { name: "time", length: 1, unlimited: true };
  const { hour = 0, minute = 0, second = 0, offsetMinutes = 0 } = origin?.start ?? {};
  const hours = timeHours + hour + (minute - offsetMinutes) / 60 + second / 3600;
  const contents = [
    filled("time", [time], Float64Array.of(hours), timeTexts(origin)),
    filled("cycle", [time], Float64Array.of(cycle), { long_name: "cycle, spin-up included", units: "1" }),
  ];
  for (const dimension of layout.dimensions) {
    const { name, values, units, standardName } = dimension;
    if (values)
      contents.push(filled(name, [dimension], Float64Array.from(values), { units, standard_name: standardName }));
  }
  for (const { offset, size, ...variable } of placedVariables(layout)) {
    const dimensions = [time, ...variable.dimensions];
    for (const { name, description, values, kind } of states) {
      const texts = {
        long_name: `${description} of ${variable.name}`,
        units: kind && variable.units,
        standard_name: kind === "state" ? variable.standardName : undefined,
      };
      contents.push(filled(`${variable.name}_${name}`, dimensions, values.subarray(offset, offset + size), texts));
    }
  }
  const file = NetcdfFile.create(path, {
    format: "64-bit-offset",
    dimensions: [time, ...layout.dimensions],
    variables: contents.map(({ variable }) => variable),
    attributes: textAttributes({ Conventions: "CF-1.8", ...attributes }),
  });
  try {
    for (const { variable, lengths, values } of contents) {
      file.write(variable.name, values, { start: lengths.map(() => 0), count: lengths });
    }
  } finally {
    file.close();
  }
}
