import { Command } from "commander";
import { expect, test } from "vitest";
import { addObservationOptions, observationOptionsFrom } from "../../lib/cli/observation-flags.js";
import { formatDateTime } from "../../lib/core/time/date-time.js";
import { parseObservationCsv } from "../../lib/io/observations/observation-csv.js";

const WANTED = "2024-01-02T03:00:00.000Z";

/** `rows` are separated by bars, and hold only the cells under `headers`. */
function read(headers: string, rows: string, flags = "") {
  const words = `--obs-variable t --obs-error 1 ${flags}`.split(" ").filter(Boolean);
  const options = observationOptionsFrom(addObservationOptions(new Command()).parse(words, { from: "user" }).opts());
  const lines = [`lat,lon,t,${headers}`, ...rows.split("|").map((row) => `1,2,3,${row}`)];
  const { time, notes } = parseObservationCsv(lines.join("\n"), "obs.csv", options);
  return { times: time.map((each) => each && new Date(formatDateTime(each)).toISOString()), notes };
}

test.each([
  ["Unix_time", "1704164400"],
  ["epoch_ms", "1704164400000"],
  ["timestamp", "1704164400.0"],
  ["time", "1704164400000000000"],
  ["time", "2024010203"],
  ["time", "202401020300"],
  ["time (seconds since 1970-01-01T00:00:00Z)", "1.7041644e9"],
  ["time (days since 2024-01-01)", "1.125"],
  ["observation_time", "2024-01-02T03:00:00Z"],
  ["report_time,time", "2024-05-05,2024-01-02T03:00"],
  ["date,observation_time", "2024-01-02,03:00"],
  ["YYYY,MM,DD,hh,mm", "2024,01,02,03,00"],
  ["dd,mm,yyyy,hh,mm", "2,1,2024,3,0"],
  ["yr,mo,dy,hr,mn", "2024,1,2,3,0"],
  ["year,month,day,hour,mm", "2024,1,2,3,0"],
  ["date,HH", "20240102,3"],
  ["date,HR", "2024-01-02 03:00,12"],
  ["datetime,tz_cd", "2024-01-01 22:00,EST"],
  ["time (local),timezone,utc_offset", "2024-01-02 08:30,Asia/Kolkata,+05:30"],
  ["time,timezone", "2024-01-02T04:00+01:00,Europe/Berlin"],
  ["time_utc,timezone", "2024-01-02T03:00,Europe/Berlin"],
])("%s of %s is 03 UTC on 2 January 2024", (headers, row) => {
  expect(read(headers, row).times).toEqual([WANTED]);
});

test("a Unix time that also spells a date is settled by the header or the other rows", () => {
  const noon = "2024-01-01T12:00:00.000Z";
  expect(read("unix_time", "1704110400").times).toEqual([noon]);
  expect(read("time", "1704110400|1704164400")).toEqual({
    times: [noon, WANTED],
    notes: ['"time" is read as Unix time'],
  });
  expect(read("time (YYYYMMDDHH)", "1704110400").times).toEqual(["1704-11-04T00:00:00.000Z"]);
});

test("one text in two zones is two times", () => {
  const { times } = read("datetime,tz_cd", "2024-11-03 01:30,EDT|2024-11-03 01:30,EST");
  expect(times).toEqual(["2024-11-03T05:30:00.000Z", "2024-11-03T06:30:00.000Z"]);
});

test("a row that lacks a part of its time has none", () => {
  expect(read("YYYY,MM,DD,hh", "2024,1,2,NA|2024,,2,3|2024,1,2,3").times).toEqual([undefined, undefined, WANTED]);
});

test("abbreviations are left alone without a whole date, and a usual header may stand for its role in the flag", () => {
  expect(read("mm,dd", "5,270").times).toEqual([undefined]);
  expect(read("YYYY,MM,DD,hh,mm", "2024,01,02,03,00", "--obs-column yyyy=").times).toEqual([undefined]);
});

test("the flags that a partial date's message offers do work", () => {
  const flags = "--obs-column year= --obs-column hour=";
  expect(() => read("YYYY,hour", "2024,3")).toThrow(`do without times with ${flags}`);
  expect(read("YYYY,hour", "2024,3", flags).times).toEqual([undefined]);
});

test.each([
  ["time", "1704110400", /could be a Unix time, or a date in 1704/],
  ["time", "2024013203", /line 2: cannot read the time/],
  ["time", "2024010203|2024010204|1704164400", /line 4: cannot read the time/],
  ["time", "45293.125", /line 2: cannot read the time.*seconds since/],
  ["time (months since 2024-01-01)", "1", /cannot read the units/],
  ["time (days since 2024-01-01)", "1e18", /line 2: .*out of range/],
  ["time,timezone", "2024-01-02 03:00,CST", /line 2: .*"CST".*--obs-column zone=/],
  ["time (local)", "2024-01-02 03:00", /is not in UTC/],
])("refuses %s of %s", (headers, rows, message) => {
  expect(() => read(headers, rows)).toThrow(message);
});
