/** Several states of one time as CF NetCDF. Files of successive times join along their unlimited dimension. */

import { placedVariables, type StateLayout } from "../core/state/layout.js";
import type { DateTime } from "../core/time/date-time.js";
import { coordinatesOf, filled, writeFilled } from "./filled-file.js";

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
    filled("time", [time], [Float64Array.of(hours)], timeTexts(origin)),
    filled("cycle", [time], [Float64Array.of(cycle)], { long_name: "cycle, spin-up included", units: "1" }),
    ...coordinatesOf(layout.dimensions),
  ];
  for (const { offset, size, ...variable } of placedVariables(layout)) {
    const dimensions = [time, ...variable.dimensions];
    for (const { name, description, values, kind } of states) {
      const texts = {
        long_name: `${description} of ${variable.name}`,
        units: kind && variable.units,
        standard_name: kind === "state" ? variable.standardName : undefined,
      };
      contents.push(filled(`${variable.name}_${name}`, dimensions, [values.subarray(offset, offset + size)], texts));
    }
  }
  writeFilled(path, "64-bit-offset", [time, ...layout.dimensions], contents, attributes);
}
