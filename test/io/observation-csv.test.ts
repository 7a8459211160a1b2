import { truncateSync } from "node:fs";
import { Command } from "commander";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { addObservationOptions, observationOptionsFrom } from "../../lib/cli/observation-flags.js";
import { EnsdaError } from "../../lib/core/errors.js";
import { csvLine } from "../../lib/io/csv-writer.js";
import { parseObservationCsv } from "../../lib/io/observations/observation-csv.js";
import { readObservations } from "../../lib/io/observations/read-observations.js";
import { damaged } from "./damaged-text.js";
import { scratchFile } from "./scratch-file.js";

const HEADER = "lat,lon,variable,value,error";
const SEMICOLONS = "lat;lon;variable;value;error";

function read(text: string, flags = "") {
  const command = addObservationOptions(new Command()).parse(flags.split(" ").filter(Boolean), { from: "user" });
  return parseObservationCsv(text, "obs.csv", observationOptionsFrom(command.opts()));
}

test.each([
  [
    "UTF-16",
    Buffer.from("\uFEFFStation\tLAT\tLng\tVar\tObs\tSigma\r\nZürich\t47.5\t-8.25\tt\t1271.5\t2\r\n", "utf16le"),
  ],
  [
    "Windows-1252",
    Buffer.from(
      "sep=;\nMy data;;\n\nID;Latitude (°N);Longitude (°W);Variable;Value;Error;\nZürich;47,5;8,25;t;1.271,5;2;\n;;;;\n",
      "latin1",
    ),
  ],
  ["NumPy", "# lat and lon in degrees\n# station lat lon variable value variance\n Zürich  47.5 -8.25 t 1.2715e3 4\n"],
  [
    "UTF-8 with a stray byte",
    Buffer.concat([Buffer.from(`id,${HEADER}\n,-,-,,-,-\nZürich,４７．５,−8.25,t,1271.5,2\n# `), Buffer.of(0xe9)]),
  ],
  [
    "a row of units",
    `station,${HEADER}\n,degrees_north,degrees_east,,K,K\n# checked\nZürich, 47.5°N, 8.25 W, t, "1,271.5", 2`,
  ],
])("reads a table saved as %s", async (_, contents) => {
  const table = await readObservations(scratchFile(contents));
  expect([table.count, table.station[0], table.variable[0], table.rejected[0]]).toEqual([1, "Zürich", "t", undefined]);
  expect([table.lat[0], table.lon[0], table.value[0], table.errorSd[0]]).toEqual([47.5, -8.25, 1271.5, 2]);
});

test("a missing value, position or error rejects its row, so that no NaN reaches the state", () => {
  const rows = ["NaN", "NA", "", "-9999.0", "#N/A", "9.96921e36", "M"].map((value) => `1,2,t,${value},0`);
  const table = read([HEADER, ...rows, "#N/A,2,t,3,1", "1,2,t,3,", "90,180,t,0,1"].join("\n"), "--obs-missing M");
  expect(table.rejected).toEqual([...Array(9).fill("missing"), undefined]);
});

test.each([
  [`${HEADER}\n\n1,2,t,3,-1`, "", /line 3: "error" must be above 0, and is "-1".*--obs-missing=-1/],
  [
    `id,${HEADER}\nA,1,2,t,3,1\n",1,2,u,3,1\n\nB,3,4,t,3,1\n",3,4,u,3,1`,
    "",
    /line 3: a quote opens here and closes on line 6/,
  ],
  [`${SEMICOLONS};note\n1;2;t;3;1;"new\n1;2;t;3;1;mast 6"`, "", /line 2: a quote opens here/],
  ['id lat lon t\n" 1 2 3\n" 1 2 4', "--obs-error 1", /line 2: a quote opens here/],
  [`${HEADER}\n-98,2,t,3,1`, "", /line 2: expected a latitude.*--obs-missing=-98/],
  [`${SEMICOLONS}\n1;2;t;1.234;1\n1,5;2;t;3;1`, "", /line 2: "1.234" could be 1.234 or 1234.*line 3.*--obs-decimal/],
  [`${HEADER}\n1,2,t,"1,234",1`, "", /line 2: "1,234" could be/],
  [`${HEADER},time\n1,2,t,3,1,01/02/2024`, "", /line 2: .*"01\/02\/2024".*--obs-date-order/],
  [`${HEADER},time\n1,2,t,3,1,13/02/2024\n1,2,t,3,1,02/13/2024`, "", /line 2: .*--obs-date-order/],
  [`${HEADER},Latitude\n1,2,t,3,1,1`, "", /line 1: .*"lat", "Latitude".*--obs-column lat=/],
  [`${HEADER}\n1,2,t,3,5,1`, "", /line 2: 6 cells under a header of 5/],
  [`${HEADER}\n1,2,t,3`, "", /line 2: 4 cells/],
  [`${HEADER}\n1,2,t,3,1\n\n1,2,"t,3,1\n1,2,t,3,1`, "", /line 4: a quote is not closed/],
  [`${HEADER}\n120,2,t,3,1`, "", /line 2: .*swapped/],
  [`${HEADER}\n1,2,t,0x10,1`, "", /line 2: "value" should be a number/],
  [`${HEADER},level (ft)\n1,2,t,3,1,5`, "", /unknown level units "ft"/],
  [`${HEADER} (%)\n1,2,t,3,1`, "", /units of "error \(%\)"/],
  ["lat (rad),lon,variable,value,error\n1,2,t,3,1", "", /not in degrees/],
  ["lat,lon,t\n1,2,3", "", /"t" has no error.*--obs-error t=SD/],
  ["lat,lon,t,u,error\n1,2,3,4,1", "", /could be the error of any/],
  [`${HEADER}\n1,2,t,3,1`, "--obs-error tt=1", /"tt", which is not in obs.csv/],
  [`${HEADER}\n1,2,t,3,1`, "--obs-level-units hPa", /needs a level column/],
  ["id,lat,lon,t\nA,1,2,3\nTotal,1,2,3", "--obs-error 1", /line 3: "Total" looks like a summary/],
  ["1,2,t,3,1", "", /no header with lat and lon/],
])("refuses %j %s", (text, flags, message) => {
  expect(() => read(text, flags)).toThrow(message);
});

test("an error of 0 rejects only its own row, and a note gives the line", () => {
  const table = read(`${HEADER}\n1,2,snow,11,1.1\n\n1,3,snow,0,0`);
  expect(table.rejected).toEqual([undefined, "zero-error"]);
  expect(table.notes).toEqual(["observations rejected for an error of 0: 1, on line 4"]);
});

test("nines mark a missing position only where they cannot be one", () => {
  const positions = ["-99.99,-99.99", "99.9,5", "5,999.9", "40,-99.99", "9.9,99"];
  const table = read([HEADER, ...positions.map((position) => `${position},t,3,1`)].join("\n"));
  expect(table.rejected).toEqual(["missing", "missing", "missing", undefined, undefined]);
});

test.each([
  ["RDB formats", "# USGS\nsite_no\tdec_lat_va\tdec_long_va\tt\n15s\t16s\t16s\t8n\n0001\t16s\t10\t281\n"],
  ["units", "id,lat,lon,t\n,degrees_north,degrees_east,K\n0001,-16,10,281\n"],
  ["Markdown rules", "```\n|id|lat|lon|t|\n|:--|--:|:-:|---|\n|0001|-16|10|281|\n```\n"],
])("rows of %s are passed over, also where two files are joined", (_, text) => {
  const { station, lat, value } = read(text + text, "--obs-error 1");
  expect([...station, ...lat, ...value]).toEqual(["0001", "0001", -16, -16, 281, 281]);
});

test("flags or the rest of the file settle what is ambiguous", () => {
  const text = `${SEMICOLONS};date;hour\n1,5;2;t;1.234;1,500;01/02/2024;6`;
  const table = read(text, "--obs-decimal comma --obs-date-order mdy");
  expect([table.value[0], table.errorSd[0], table.time[0]]).toMatchObject([1234, 1.5, { month: 1, day: 2, hour: 6 }]);
  const proven = read(`${HEADER},time\n1,2,t,3,1,01/02/2024\n1,2,t,3,1,13/02/2024`);
  expect(proven.time[0]).toMatchObject({ month: 2, day: 1 });
});

test("a wide table gives an observation for each quantity", () => {
  const text = "name,Breite,Länge,elevation,Temp (K),msl,msl_error\nA,1,2,30,280,1e5,50\nB,3,4,40,NA,99000,";
  const position = "--obs-column lat=breite --obs-column lon=Länge";
  const table = read(text, `${position} --obs-variable t=temp --obs-variable msl --obs-error t=2 --obs-error 100`);
  expect(table.variable).toEqual(["t", "msl", "t", "msl"]);
  expect([...table.value]).toEqual([280, 1e5, Number.NaN, 99000]);
  expect([...table.errorSd]).toEqual([2, 50, 2, 100]);
  expect(table.notes[0]).toBe('columns not read: "elevation"');
  expect(read(text, `${position} --obs-error 1`).variable).toEqual(["Temp", "msl", "Temp", "msl"]);
});

test("levels take their units from the cell or the header", () => {
  const table = read(
    `${HEADER},pressure_hPa\n${["500", "85000 Pa", "sfc", ""].map((level) => `1,2,t,3,1,${level}`).join("\n")}`,
  );
  expect([...table.level]).toEqual([500, 85000, Number.NaN, Number.NaN]);
  expect(table.levelUnits).toEqual(["hPa", "Pa", "surface", undefined]);
});

test("line numbers hold through a long file with blank lines and a cell of two lines", () => {
  const rows = (count: number) => "1,2,t,3,1,station\n\n".repeat(count);
  const table = read(`${HEADER},id\n${rows(4000)}1,2,t,3,1,"a\nb"\n${rows(2)}`);
  expect([table.count, table.lines[3999], table.station[4000], table.lines[4002]]).toEqual([4003, 8000, "a\nb", 8006]);
});

test("refuses files beyond the limits, and options of the other format", async () => {
  const path = scratchFile(`${HEADER}\n`);
  await expect(readObservations(path, { maxQc: 1 })).rejects.toThrow(/--obs-max-qc applies only to obs_seq/);
  truncateSync(path, 501 * 2 ** 20);
  await expect(readObservations(path)).rejects.toThrow(/larger than the limit/);
  const names = Array.from({ length: 100 }, (_, index) => `v${index}`);
  const flags = names.map((name) => `--obs-error ${name}=1`).join(" ");
  expect(() => read(`lat,lon,${names}\n${"1\n".repeat(100_001)}`, flags)).toThrow(/exceed the limit of 10000000/);
});

test("any table reads back exactly, whatever its separator, decimal mark, column order and title", () => {
  const between = (min: number, max: number) => fc.double({ min, max, noNaN: true }).map((value) => value + 0);
  const row = fc.record({
    lat: between(-90, 90),
    lon: between(-180, 360),
    value: between(-900, 1e9),
    error: between(1e-6, 1e3),
    variable: fc.stringMatching(/^[a-z][a-z,;" é]{0,6}[a-z]$/),
  });
  const keys = fc.shuffledSubarray(["lat", "lon", "value", "error", "variable"] as const, { minLength: 5 });
  const style = fc.record({
    delimiter: fc.constantFrom(",", ";", "\t"),
    mark: fc.constantFrom(".", ","),
    title: fc.constantFrom("", 'A "title\n\n', "# lat, lon\n"),
  });
  const property = fc.property(
    fc.array(row, { maxLength: 8 }),
    keys,
    style,
    (rows, order, { delimiter, mark, title }) => {
      const cell = (value: string | number) => {
        const text = typeof value === "number" ? value.toExponential().replace(".", mark) : value;
        return text.includes(delimiter) || text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
      };
      const lines = [order.map((key) => key.toUpperCase()), ...rows.map((each) => order.map((key) => cell(each[key])))];
      const { lat, lon, value, errorSd, variable } = read(
        title + lines.map((cells) => cells.join(delimiter)).join("\n"),
      );
      expect(
        variable.map((name, at) => ({
          lat: lat[at],
          lon: lon[at],
          value: value[at],
          error: errorSd[at],
          variable: name,
        })),
      ).toEqual(rows);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test("a damaged table gives usable rows or a coded error", () => {
  const text = `${HEADER},level,time\n10.5,20,t,280.5,1,500 hPa,2024-02-01T12:00Z\n-90,180,"u",-3,0.5,,\n`;
  const property = fc.property(damaged(text), (each) => {
    let table: ReturnType<typeof read>;
    try {
      table = parseObservationCsv(each, "obs.csv");
    } catch (error) {
      return error instanceof EnsdaError && error.message.startsWith("obs.csv");
    }
    const { lat, lon, value, errorSd } = table;
    return table.rejected.every(
      (reason, at) => reason || (Math.abs(lat[at]) <= 90 && Number.isFinite(lon[at] + value[at]) && errorSd[at] > 0),
    );
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test("written text stays text in a spreadsheet, and numbers stay numbers", () => {
  const [cells] = parse(csvLine(["=1+1", " @a", "-x", "a;=1", 'b,"c"\nd', -1.5, Number.NaN, undefined]));
  expect(cells).toEqual(["'=1+1", "' @a", "'-x", "a;'=1", 'b,"c"\nd', "-1.5", "", ""]);
});
