/** Which columns make up a row's time. */

import type { Column, ColumnRoles, Role, RoleHeaders } from "../csv/column-roles.js";
import { quoted } from "../line-fault.js";
import type { Cells, CsvReading } from "./csv-reading.js";

const PARTS = ["year", "month", "day", "hour", "minute"] as const;
const OTHER_TIME_KEYS =
  /^((obs|observation|observed|measurement|report|sample|valid)(date)?time|(date)?timeobs|observedat|(unix|posix|epoch)(time|timestamp|seconds|ms))(utc|gmt)?$/;

/**
 * Headers that mean a time only in context: `MM` is a month beside a year and a day, a minute after an hour, and
 * otherwise perhaps rain. None displaces a usual header, or a role that the user gave or set aside.
 */
export function looseTimeRoles(free: readonly Column[], roles: ColumnRoles, given: RoleHeaders): ColumnRoles {
  const find = (role: Role, keys: RegExp, among = free): Column | undefined => {
    if (roles[role] || given[role] !== undefined) return roles[role];
    const matches = among.filter(({ key }) => keys.test(key));
    return matches.length === 1 ? matches[0] : undefined;
  };
  const after = (column: Column | undefined) => free.filter(({ index }) => column && index === column.index + 1);
  const day = find("day", /^(dd|dy)$/);
  // Elsewhere HR is relative humidity.
  const hour = find("hour", /^hh$/) ?? find("hour", /^hr$/, after(day));
  const minute = find("minute", /^(mm|mn|mi|min)$/, after(hour));
  const year = find("year", /^(yy|yr)$/);
  const month = find(
    "month",
    /^(mm|mo|mon)$/,
    free.filter((column) => column !== minute),
  );
  const date = year && month && day && !roles.date ? { year, month, day } : undefined;
  const hasDate = Boolean(date ?? roles.date);
  const clock = hour && hasDate && !roles.time ? { hour, minute } : { time: find("time", OTHER_TIME_KEYS) };
  if (!hasDate && !clock.time) return {};
  return { ...date, ...clock, zone: find("zone", /^utcoffset$/) ?? find("zone", /^(timezone|tz)$/) };
}

function refusePartialDate({ roles, fault }: CsvReading): void {
  const strays = PARTS.filter((role) => roles[role]);
  if (strays.length === 0) return;
  const headers = strays.map((role) => quoted(roles[role]?.header ?? "")).join(", ");
  const lacking = PARTS.slice(0, 3).filter((role) => !roles[role]);
  const naming = lacking.map((role) => `--obs-column ${role}=HEADER`).join(" ");
  const settingAside = strays.map((role) => `--obs-column ${role}=`).join(" ");
  const fix = `name the rest with ${naming}, or do without times with ${settingAside}`;
  throw fault(`${headers} is only part of a date; ${fix}`);
}

/** Joins the columns that make up a row's time. Empty text means that the row lacks it, or a part of it. */
export function timeText(reading: CsvReading): ((cells: Cells) => string) | undefined {
  const { time, date, year, month, day, hour, minute } = reading.roles;
  const dayColumns = date ? [date] : year && month && day ? [year, month, day] : undefined;
  if (!time && !dayColumns) {
    refusePartialDate(reading);
    return undefined;
  }
  const clockColumns = time ? [time] : hour ? (minute ? [hour, minute] : [hour]) : [];
  return (cells) => {
    const joined = (columns: readonly Column[], separator: string) => {
      const texts = columns.map(({ index }) => cells[index]);
      return texts.some((text) => reading.numbers.isMissing(text)) ? "" : texts.join(separator);
    };
    const clock = joined(clockColumns, ":");
    if (!dayColumns || (time && clock.length >= 10 && /^\d{4}\D?\d\d|^\d\d?[-/.]/.test(clock))) return clock;
    const dayText = joined(dayColumns, "-");
    if (clockColumns.length === 0) return dayText;
    // A row that lacks its time of day was not made at midnight.
    return dayText && clock ? `${dayText} ${clock}` : "";
  };
}
