import { EnsdaError } from "../../core/errors.js";
import { calendarName, dateTimeIn, MAX_SECONDS, secondsIn } from "../../core/time/calendar.js";
import { formatDateTime } from "../../core/time/date-time.js";
import { taiLeadSeconds } from "./leap-seconds.js";
import { isBeforeEra, julianEpochSeconds, parseReferenceTime } from "./reference-time.js";

const SECONDS_PER_UNIT: readonly (readonly [RegExp, number])[] = [
  [/^(nanoseconds?|ns)$/, 1e-9],
  [/^(microseconds?|us)$/, 1e-6],
  [/^(milliseconds?|msecs?|ms)$/, 1e-3],
  [/^(seconds?|secs?|s)$/, 1],
  [/^(minutes?|mins?)$/, 60],
  [/^(hours?|hrs?|h)$/, 3600],
  [/^(days?|d)$/, 86_400],
  [/^weeks?$/, 7 * 86_400],
  [/^common_years?$/, 365 * 86_400],
];

/** Months and years have one length only in this calendar. */
const IN_360_DAY_YEARS: typeof SECONDS_PER_UNIT = [
  [/^months?$/, 30 * 86_400],
  [/^years?$/, 360 * 86_400],
];

const DAY_SECONDS = 86_400;
/** CDO's absolute time axis, on which 20240102.5 is noon on 2 January 2024. */
const WRITTEN_DATES = /^\s*days?\s+as\s+%Y%m%d(\.%f)?\s*$/i;

/** A time coordinate's attributes, taken apart. */
interface TimeCoding {
  readonly units: string;
  readonly calendar: string;
  /** For the two CF calendars that count every second that passes. Their dates are those of `standard`. */
  readonly timeScale?: "utc" | "tai";
}

function timeCoding(units: string, calendar: string): TimeCoding {
  const name = calendar.trim().toLowerCase();
  if (name === "utc" || name === "tai") return { units, calendar: "standard", timeScale: name };
  return { units, calendar: calendarName(calendar) };
}

function refuse({ units }: TimeCoding, cause: string): never {
  throw new EnsdaError("ENSDA_INVALID_FILE", `time units ${JSON.stringify(units)}: ${cause}`);
}

function leadAt(coding: TimeCoding, seconds: number, scale: "utc" | "tai"): number {
  const cause = `the ${coding.timeScale} calendar is read only from 1972, when leap seconds began`;
  return taiLeadSeconds(seconds, scale) ?? refuse(coding, cause);
}

/** In TAI, where the calendar has a time scale. */
function originOf(coding: TimeCoding, text: string, anyEra: boolean): number {
  const { calendar, timeScale } = coding;
  const written = parseReferenceTime(text);
  const origin = written && secondsIn(calendar, written);
  if (!written || origin === undefined) {
    refuse(coding, `"${text.trim()}" is not a date in the ${timeScale ?? calendar} calendar`);
  }
  // The lead at the start of the minute, which may end in a leap second.
  if (timeScale === "utc") return origin + leadAt(coding, origin - written.second, "utc");
  if (anyEra || !isBeforeEra(calendar, written)) return origin;
  const cause =
    `year ${written.year} is no real date in the ${calendar} calendar, where year 0 marks a climatology. ` +
    "Count from a later date, or name the calendar proleptic_gregorian if that is what is meant";
  return julianEpochSeconds(calendar, written) ?? refuse(coding, cause);
}

function elapsedDecoder(coding: TimeCoding, anyEra: boolean): (value: number) => number {
  const { units, calendar } = coding;
  const [, unit, originText] = /^\s*(\S+)\s+(?:since|after|from|ref)\s(.*)$/.exec(units.toLowerCase()) ?? [];
  if (!unit) refuse(coding, 'expected units such as "hours since 2000-01-01 00:00"');
  const known = calendar === "360_day" ? [...SECONDS_PER_UNIT, ...IN_360_DAY_YEARS] : SECONDS_PER_UNIT;
  const scale = known.find(([pattern]) => pattern.test(unit))?.[1];
  if (!scale) {
    refuse(coding, `"${unit}" has no fixed length in the ${calendar} calendar; use days, hours, minutes or seconds`);
  }
  const origin = originOf(coding, originText, anyEra);
  return (value) => origin + value * scale;
}

function secondsOfWrittenDate(coding: TimeCoding, value: number): number {
  const digits = Math.floor(value);
  const [year, month, day] = [Math.floor(digits / 10_000), Math.floor(digits / 100) % 100, digits % 100];
  const isDate = value >= 0 && value < 1e11 && month >= 1 && month <= 12;
  const midnight = isDate ? secondsIn(coding.calendar, { year, month, day, hour: 0, minute: 0, second: 0 }) : undefined;
  if (midnight === undefined) refuse(coding, `${value} is not a date in the ${coding.calendar} calendar`);
  // Eight digits of date leave a double less than the millisecond.
  return midnight + Math.round((value - digits) * DAY_SECONDS);
}

/**
 * A CF time coordinate as seconds since 1970-01-01 00:00 in its own calendar, to the millisecond. The calendars `utc`
 * and `tai` come back as UTC in `standard`. `anyEra` is for callers that need only intervals and hours of the day.
 */
export function decodeTimes(
  values: Float64Array,
  units: string,
  calendar = "standard",
  { anyEra = false } = {},
): { calendar: string; seconds: number[] } {
  const coding = timeCoding(units, calendar);
  const isWritten = WRITTEN_DATES.test(units);
  const decode = isWritten ? (value: number) => secondsOfWrittenDate(coding, value) : elapsedDecoder(coding, anyEra);
  const isInTai = isWritten ? coding.timeScale === "tai" : coding.timeScale !== undefined;
  const seconds = Array.from(values, (value) => {
    const time = decode(value);
    if (!(Math.abs(time) <= MAX_SECONDS)) refuse(coding, `the value ${value} is missing or out of range`);
    const whole = Math.floor(time);
    const rounded = whole + Math.round(1000 * (time - whole)) / 1000;
    return isInTai ? rounded - leadAt(coding, rounded, "tai") : rounded;
  });
  return { calendar: coding.calendar, seconds };
}

/** What moves a value of a time or a duration on by `hours`, or undefined if the units are not understood. */
export function timeShifter(
  hours: number,
  units: string,
  calendar = "standard",
): ((value: number) => number) | undefined {
  if (!WRITTEN_DATES.test(units)) {
    const [unit] = units.toLowerCase().split(/\s/);
    const scale = SECONDS_PER_UNIT.find(([pattern]) => pattern.test(unit))?.[1];
    // The reciprocal of a unit below the second is a whole number, and the unit itself is not exact.
    const perHour = scale && (scale < 1 ? 3600 * Math.round(1 / scale) : 3600 / scale);
    return perHour && !/\sas\s/i.test(units) ? (value) => value + hours * perHour : undefined;
  }
  const coding = timeCoding(units, calendar);
  return (value) => {
    const seconds = secondsOfWrittenDate(coding, value) + 3600 * hours;
    const { year, month, day, hour, minute, second } = dateTimeIn(coding.calendar, seconds);
    return 10_000 * year + 100 * month + day + (3600 * hour + 60 * minute + second) / DAY_SECONDS;
  };
}

/** ISO 8601 in UTC, such as 2001-02-30T12:00:00Z in the 360-day calendar. */
export function formatTime(calendar: string, seconds: number): string {
  return formatDateTime(dateTimeIn(calendar, seconds));
}
