/** Times written as a count from an origin, such as Unix time. */

import { dateTimeIn, MAX_SECONDS, secondsIn } from "../../core/time/calendar.js";
import { type DateTime, parseDateTime } from "../../core/time/date-time.js";
import type { Column } from "../csv/column-roles.js";
import { quoted } from "../line-fault.js";
import type { Cells, CsvReading } from "./csv-reading.js";

const COUNT = /^[+-]?\d+(\.\d*)?(e[+-]?\d+)?$/i;
const UNIT_SECONDS = [
  [/^(ms|millisecond)s?$/i, 1e-3],
  [/^(s|sec|second)s?$/i, 1],
  [/^(min|minute)s?$/i, 60],
  [/^(h|hr|hour)s?$/i, 3600],
  [/^(d|day)s?$/i, 86_400],
] as const;
/** March 1973. A smaller count is more likely a date, a year or a time since launch. */
const EARLIEST_UNIX_SECONDS = 1e8;
/** March 2030. Under a plain header a larger count is more likely a mistyped date, such as 2024013203. */
const LATEST_GUESSED_SECONDS = 1.9e9;
/** Ten digits that spell an earlier date are also a Unix time of this century. */
const EARLIEST_PLAIN_YEAR = 1800;

/** From units such as "hours since 2024-01-01". */
function declaredScale({ fault }: CsvReading, { header, units = "" }: Column) {
  const [, unit, originText] = /^(\S+) since (.+)$/i.exec(units) ?? [];
  if (!unit) return undefined;
  const origin = parseDateTime(originText.replace(/^(the )?(unix )?epoch$|^1970$/i, "1970-01-01"), {
    shortYears: true,
  });
  const originSeconds = origin && secondsIn("standard", origin);
  const unitSeconds = UNIT_SECONDS.find(([pattern]) => pattern.test(unit))?.[1];
  if (originSeconds !== undefined && unitSeconds) return (count: number) => originSeconds + count * unitSeconds;
  const fix = 'write them like "hours since 2024-01-01"';
  throw fault(`cannot read the units ${quoted(units)} of ${quoted(header)}; ${fix}`);
}

/** Seconds, milliseconds, microseconds and nanoseconds since 1973 differ in size. */
function unixSeconds(count: number): number | undefined {
  const seconds = [1, 1e3, 1e6, 1e9].map((perSecond) => count / perSecond).find((each) => each < 1e11);
  return seconds !== undefined && seconds >= EARLIEST_UNIX_SECONDS ? seconds : undefined;
}

/** One Unix time in some dozens also spells a date and hour, so the column is judged as a whole. */
function holdsUnixTimes({ table, fault }: CsvReading, { header }: Column, textOf: (cells: Cells) => string): boolean {
  const texts = new Set<string>();
  table.forEachRow((cells) => texts.add(textOf(cells)));
  const counts = [...texts].filter((text) => COUNT.test(text));
  const dates = counts.flatMap((text) => parseDateTime(text) ?? []);
  if (2 * dates.length < counts.length || (2 * dates.length === counts.length && dates[0].year < EARLIEST_PLAIN_YEAR))
    return counts.every((text) => (unixSeconds(Number(text)) ?? Number.POSITIVE_INFINITY) < LATEST_GUESSED_SECONDS);
  const doubt = counts.find(
    (text) => text.length === 10 && (parseDateTime(text)?.year ?? EARLIEST_PLAIN_YEAR) < EARLIEST_PLAIN_YEAR,
  );
  if (doubt === undefined) return false;
  const fix = `head the column "unix_time" or "time (YYYYMMDDHH)"`;
  const message = `${quoted(doubt)} in ${quoted(header)} could be a Unix time, or a date in ${doubt.slice(0, 4)}; ${fix}`;
  throw fault(message);
}

/** The reader gives nothing for a text that is not such a count. */
export function countedTimeReader(reading: CsvReading, textOf: (cells: Cells) => string) {
  const { roles, notes, fault } = reading;
  const column = roles.time ?? roles.date;
  if (!column || /yyyy/i.test(column.header + column.units)) return () => undefined;
  const declared = declaredScale(reading, column);
  const isHeadedUnix = /unix|posix|epoch/i.test(column.header + column.units);
  let isUnix: boolean | undefined = isHeadedUnix || undefined;
  const secondsOf = (count: number): number | undefined => {
    if (declared) return declared(count);
    const seconds = unixSeconds(count);
    if (seconds !== undefined && isUnix === undefined) {
      isUnix = holdsUnixTimes(reading, column, textOf);
      if (isUnix) notes.push(`${quoted(column.header)} is read as Unix time`);
    }
    return isUnix ? seconds : undefined;
  };
  return (text: string, line: number): DateTime | undefined => {
    const seconds = COUNT.test(text) ? secondsOf(Number(text)) : undefined;
    if (seconds === undefined) return undefined;
    if (Math.abs(seconds) <= MAX_SECONDS) return dateTimeIn("standard", seconds);
    throw fault(`the time ${quoted(text)} is out of range`, line);
  };
}
