import fc from "fast-check";
import { expect, test } from "vitest";
import { secondsIn } from "../../lib/core/time/calendar.js";
import { type DateTime, parseDateTime } from "../../lib/core/time/date-time.js";
import { decodeTimes, formatTime, timeShifter } from "../../lib/io/cf/time.js";

function decoded(value: number, units: string, calendar?: string): string {
  const times = decodeTimes(Float64Array.of(value), units, calendar);
  return formatTime(times.calendar, times.seconds[0]);
}

test.each([
  [59, "days since 2000-01-01", "gregorian", "2000-02-29T00:00:00Z"],
  [59, "days since 2000-01-01", "NoLeap", "2000-03-01T00:00:00Z"],
  [59, "days since 2001-01-01", "366_day", "2001-02-29T00:00:00Z"],
  [59.5, "days since 2001-01-01", "360_day", "2001-02-30T12:00:00Z"],
  [59, "days since 1900-01-01", "julian", "1900-02-29T00:00:00Z"],
  [1, "days since 1582-10-04", "standard", "1582-10-15T00:00:00Z"],
  [1, "days since 1582-10-04", "proleptic_gregorian", "1582-10-05T00:00:00Z"],
  // The first time of the NCEP/NCAR reanalysis, as its files give it.
  [17_067_072, "hours since 1-1-1 00:00:0.0", undefined, "1948-01-01T00:00:00Z"],
  [0, "seconds since 1992-10-8 15:15:42.5 -6:00", undefined, "1992-10-08T21:15:42.500Z"],
  [13, "months since 0000-01-01", "360_day", "0001-02-01T00:00:00Z"],
  [366, "days since 0-1-1", "gregorian_proleptic", "0001-01-01T00:00:00Z"],
  [365, "days since -1-1-1", "noleap", "0000-01-01T00:00:00Z"],
  [1, "days since 2024-01", undefined, "2024-01-02T00:00:00Z"],
  [30, "days after 2024", "360", "2024-02-01T00:00:00Z"],
  [20_240_102.125, "day as %Y%m%d.%f", "proleptic_gregorian", "2024-01-02T03:00:00Z"],
  // J2000 is Julian day 2451545.
  [2_451_545, "days since -4713-01-01 12:00:00", undefined, "2000-01-01T12:00:00Z"],
  [2_451_545, "days since -4712-01-01T12:00Z", undefined, "2000-01-01T12:00:00Z"],
  [2_451_545, "days since -4713-11-24 12:00", "proleptic_gregorian", "2000-01-01T12:00:00Z"],
  // 2016 ended with a leap second, the 27th since 1972, which put TAI 37 s ahead.
  [3, "seconds since 2016-12-31 23:59:58", "utc", "2017-01-01T00:00:00Z"],
  [1, "seconds since 2016-12-31 23:59:60", "utc", "2017-01-01T00:00:00Z"],
  [16_437 * 86_400 + 27, "seconds since 1972-01-01", "UTC", "2017-01-01T00:00:00Z"],
  [21_550 * 86_400 + 37, "seconds since 1958-01-01", "tai", "2017-01-01T00:00:00Z"],
])("%d %s in the %s calendar is %s", (value, units, calendar, expected) => {
  expect(decoded(value, units, calendar)).toBe(expected);
});

test("refuses unknown calendars, uneven units, dates that never were and fill values", () => {
  expect(() => decoded(0, "days since 2000-01-01", "lunar")).toThrow(/unknown calendar "lunar"/);
  expect(() => decoded(0, "months since 2000-01-01")).toThrow(/no fixed length/);
  expect(() => decoded(0, "days since 1582-10-10")).toThrow(/not a date/);
  expect(() => decoded(0, "days since 2000-02-29", "noleap")).toThrow(/not a date/);
  expect(() => decoded(9.97e36, "days since 2000-01-01")).toThrow(/out of range/);
});

test("refuses a year 0 that the calendar lacks, unless only intervals matter, and UTC before leap seconds", () => {
  expect(() => decoded(738_000, "days since 0000-01-01")).toThrow(/year 0 .* climatology/);
  expect(() => decoded(0, "days since -100-01-01", "julian")).toThrow(/year -100/);
  const { seconds } = decodeTimes(Float64Array.of(0, 6), "hours since 0000-01-01", "standard", { anyEra: true });
  expect(seconds[1] - seconds[0]).toBe(21_600);
  expect(() => decoded(0, "days since 1965-01-01", "utc")).toThrow(/only from 1972/);
  expect(() => decoded(20_240_230, "day as %Y%m%d.%f")).toThrow(/not a date/);
});

test("moves a written date on by its calendar", () => {
  expect(timeShifter(18, "day as %Y%m%d.%f")?.(20_231_231.5)).toBe(20_240_101.25);
  expect(timeShifter(18, "days since 2000-01")?.(1)).toBe(1.75);
});

test("the proleptic calendar is JavaScript's, and every calendar reads what it writes", () => {
  const calendars = fc.constantFrom("standard", "julian", "noleap", "all_leap", "360_day");
  const property = fc.property(fc.integer({ min: -5e10, max: 2e11 }), calendars, (seconds, calendar) => {
    expect(formatTime("proleptic_gregorian", seconds)).toBe(new Date(1000 * seconds).toISOString().replace(".000", ""));
    expect(secondsIn(calendar, parseDateTime(formatTime(calendar, seconds)) as DateTime)).toBe(seconds);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("reads the usual spellings of a time, and none that is ambiguous", () => {
  const noon = { year: 2024, month: 2, day: 1, hour: 12, minute: 0, second: 0 };
  for (const text of [
    "2024-02-01T12:00+00:00",
    "2024/2/1 12:00 PM",
    "2024020112",
    "20240201T1200Z",
    "1 Feb 2024 12:00 UTC",
  ]) {
    expect(parseDateTime(text), text).toEqual(noon);
  }
  for (const text of ["01/02/2024", "01-02-24", "45323", "2024-13-01", "2024-02-01 25:00", "2024-02-01 12:00 EST"]) {
    expect(parseDateTime(text), text).toBeUndefined();
  }
});
