import { type DateTime, parseDateTime } from "../../core/time/date-time.js";
import { quoted } from "../line-fault.js";
import type { Cells, CsvReading } from "./csv-reading.js";

const LOCAL_UNITS = /local|^(?!utc|gmt)[a-z]{1,3}[sde]t$|^(utc|gmt) ?[+-]0?[1-9]/i;
const ENDS_IN_ZONE = /(z|utc|gmt)$|(:\d\d|t\d{4,6})([.,]\d+)? ?(utc|gmt)?[+-]\d\d?(:?\d\d)?$/i;
/** Hours ahead of UTC. These hold in the USGS's column `tz_cd` only: elsewhere CST may be China's or Cuba's. */
const USGS_ZONES = new Map(
  Object.entries({
    AST: -4,
    EST: -5,
    EDT: -4,
    CST: -6,
    CDT: -5,
    MST: -7,
    MDT: -6,
    PST: -8,
    PDT: -7,
    AKST: -9,
    AKDT: -8,
    HST: -10,
  }),
);

function offsetMinutesOf(zone: string, isUsgs: boolean): number | undefined {
  const hours = isUsgs ? USGS_ZONES.get(zone.toUpperCase()) : undefined;
  if (hours !== undefined) return 60 * hours;
  const signed = /^\d/.test(zone) ? `+${zone}` : zone.replace(/^etc\/utc$/i, "Z");
  const probe = parseDateTime(`2000-01-01 00:00 ${signed}`);
  return probe && (probe.offsetMinutes ?? 0);
}

/** Gives a time the offset in its row's zone column, unless its own text or its header states the zone. */
export function zoneReader({ roles: { time, date, hour, zone }, numbers, fault }: CsvReading) {
  const columns = [time, date, hour].filter((column) => column !== undefined);
  const local = columns.find(({ units }) => LOCAL_UNITS.test(units ?? ""));
  if (local && !zone)
    throw fault(`${quoted(local.header)} is not in UTC; convert it, or end each time with its offset`);
  const isUtc = !local && columns.some(({ key, units }) => /(utc|gmt)$/i.test(units ?? key));
  return (written: DateTime, text: string, cells: Cells, line: number): DateTime => {
    if (!zone || isUtc) return written;
    const name = cells[zone.index];
    if (ENDS_IN_ZONE.test(text) || (!local && numbers.isMissing(name))) return written;
    const offsetMinutes = name === "" ? undefined : offsetMinutesOf(name, zone.key === "tzcd");
    if (offsetMinutes !== undefined) return offsetMinutes === 0 ? written : { ...written, offsetMinutes };
    const fix = "write it as an offset such as +01:00, or give --obs-column zone= if the times are in UTC";
    throw fault(`cannot tell the offset of the time zone ${quoted(name)}; ${fix}`, line);
  };
}
