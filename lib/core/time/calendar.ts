import { refuse, refuseFile } from "../errors.js";
import { suggestName } from "../nearest-name.js";
import type { DateTime } from "./date-time.js";

const SECONDS_PER_DAY = 86_400;
const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

type CalendarDate = readonly [year: number, month: number, day: number];

/** Days are counted from an origin of the calendar's own. Year 0 precedes year 1. */
interface Calendar {
  dayOf(year: number, month: number, day: number): number;
  dateOf(day: number): CalendarDate;
}

function fromMonthStarts(monthStart: (year: number, month: number) => number, meanYearDays: number): Calendar {
  return {
    dayOf: (year, month, day) => monthStart(year, month) + day - 1,
    dateOf(day) {
      let year = Math.floor(day / meanYearDays) + 1;
      while (monthStart(year, 1) > day) year--;
      let month = 12;
      while (monthStart(year, month) > day) month--;
      return [year, month, day - monthStart(year, month) + 1];
    },
  };
}

/** `leapDaysThrough` counts the leap days from year 1 to the end of a year. */
function withLeapDays(leapDaysThrough: (year: number) => number): Calendar {
  const monthStart = (year: number, month: number) =>
    365 * year + DAYS_BEFORE_MONTH[month - 1] + leapDaysThrough(month > 2 ? year : year - 1);
  return fromMonthStarts(monthStart, 365 + leapDaysThrough(400) / 400);
}

const julian = withLeapDays((year) => Math.floor(year / 4));
const gregorian = withLeapDays((year) => Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400));

// The Julian 4 October 1582 was followed by the Gregorian 15 October.
const REFORM_DAY = gregorian.dayOf(1582, 10, 15);
const JULIAN_SHIFT = REFORM_DAY - julian.dayOf(1582, 10, 5);
const standard: Calendar = {
  dayOf(...date) {
    const day = gregorian.dayOf(...date);
    return day >= REFORM_DAY ? day : julian.dayOf(...date) + JULIAN_SHIFT;
  },
  dateOf: (day) => (day >= REFORM_DAY ? gregorian.dateOf(day) : julian.dateOf(day - JULIAN_SHIFT)),
};

const CALENDARS = new Map<string, Calendar>([
  ["standard", standard],
  ["proleptic_gregorian", gregorian],
  ["julian", julian],
  ["noleap", withLeapDays(() => 0)],
  ["all_leap", withLeapDays((year) => year)],
  ["360_day", fromMonthStarts((year, month) => 360 * year + 30 * (month - 1), 360)],
]);
const ALIASES = new Map([
  ["gregorian", "standard"],
  ["365_day", "noleap"],
  ["no_leap", "noleap"],
  ["366_day", "all_leap"],
  ["360", "360_day"],
  ["365", "noleap"],
  ["366", "all_leap"],
  ["gregorian_proleptic", "proleptic_gregorian"],
]);

/** The preferred CF name of a calendar. */
export function calendarName(written: string): string {
  const lowered = written
    .trim()
    .toLowerCase()
    .replace(/[- ]/g, "_")
    .replace(/_?days?$/, "_day");
  const name = ALIASES.get(lowered) ?? lowered;
  if (CALENDARS.has(name)) return name;
  const choices = suggestName(name, [...CALENDARS.keys(), ...ALIASES.keys()]);
  refuseFile(`unknown calendar ${JSON.stringify(written)}. ${choices}`);
}

function calendarOf(name: string): Calendar {
  return CALENDARS.get(name) ?? calendarOf(calendarName(name));
}

/** Seconds since 1970-01-01 00:00 UTC in that calendar, or nothing if it has no such date. */
export function secondsIn(calendar: string, time: DateTime): number | undefined {
  const { dayOf, dateOf } = calendarOf(calendar);
  const day = dayOf(time.year, time.month, time.day);
  if (!Number.isSafeInteger(day)) return undefined;
  const [year, month, dayOfMonth] = dateOf(day);
  if (year !== time.year || month !== time.month || dayOfMonth !== time.day) return undefined;
  const minutes = 60 * time.hour + time.minute - (time.offsetMinutes ?? 0);
  return (day - dayOf(1970, 1, 1)) * SECONDS_PER_DAY + 60 * minutes + time.second;
}

/** Thirty million years. */
export const MAX_SECONDS = 1e15;

/** The inverse of `secondsIn`, in UTC and to the millisecond. */
export function dateTimeIn(calendar: string, seconds: number): DateTime {
  if (!(Math.abs(seconds) <= MAX_SECONDS)) refuse(`${seconds} s is not a time`);
  const { dayOf, dateOf } = calendarOf(calendar);
  const days = Math.floor((seconds + 0.0005) / SECONDS_PER_DAY);
  const milliseconds = Math.max(0, Math.round(1000 * (seconds - days * SECONDS_PER_DAY)));
  const [year, month, day] = dateOf(days + dayOf(1970, 1, 1));
  const minutes = Math.floor(milliseconds / 60_000);
  return {
    year,
    month,
    day,
    hour: Math.floor(minutes / 60),
    minute: minutes % 60,
    second: (milliseconds % 60_000) / 1000,
  };
}
