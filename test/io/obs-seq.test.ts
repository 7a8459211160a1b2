import fc from "fast-check";
import { expect, test } from "vitest";
import { EnsdaError } from "../../lib/core/errors.js";
import { parseObsSeq } from "../../lib/io/observations/obs-seq.js";
import { readObservations } from "../../lib/io/observations/read-observations.js";
import { damaged } from "./damaged-text.js";
import { scratchFile } from "./scratch-file.js";

const USUAL = {
  value: "280.5",
  qc: 0,
  dartQc: 0,
  lon: Math.PI,
  lat: -Math.PI / 4,
  vertical: 2,
  kind: 5,
  extra: "",
  variance: "4.0D0",
};
type Fields = Partial<typeof USUAL>;

/** `order` lists the keys, from 1, as the linked list visits them. */
function sequence(records: Fields[], order = records.map((_, index) => index + 1)): string {
  const header = ` obs_sequence\nobs_type_definitions\n 3\n 5 RADIOSONDE_TEMPERATURE\n 4 GPSRO_REFRACTIVITY\n 9 ARGO_TEMPERATURE
  num_copies: 2  num_qc: 2\n  num_obs: ${records.length}  max_num_obs: 99\ntruth\nNCEP BUFR observation\nData QC\nDART quality control
  first: ${order[0] ?? -1}  last: ${order.at(-1) ?? -1}\n`;
  const blocks = records.map((fields, index) => {
    const { value, qc, dartQc, lon, lat, vertical, kind, extra, variance } = { ...USUAL, ...fields };
    const place = order.indexOf(index + 1);
    return ` OBS ${index + 1}\n 7.0\n ${value}\n ${qc}\n ${dartQc}\n ${order[place - 1] ?? -1} ${order[place + 1] ?? -1} -1
obdef\nloc3d\n ${lon} ${lat} 50000.0 ${vertical}\nkind\n ${kind}\n${extra} 43200 145731\n ${variance}\n`;
  });
  return header + blocks.join("");
}

test("converts radians, variances and days since 1601, and finds copies by name", async () => {
  const path = scratchFile(
    sequence([{}, { kind: 4, vertical: 3, extra: "gpsroref 1\n 0 0 GPSREF\n 12 13\n" }, { kind: 9, vertical: -1 }]),
  );
  const table = await readObservations(path);
  expect([table.lat[0], table.lon[0], table.value[0], table.errorSd[0], table.level[0]]).toEqual([
    -45, 180, 280.5, 2, 50000,
  ]);
  // 399 years with 96 leap days.
  expect(table.time).toEqual(Array(3).fill({ year: 2000, month: 1, day: 1, hour: 12, minute: 0, second: 0 }));
  expect(table.variable).toEqual(["air_temperature", "GPSRO_REFRACTIVITY", "sea_water_temperature"]);
  expect(table.levelUnits).toEqual(["Pa", "m", "surface"]);
  const chosen = await readObservations(path, { copy: "truth", rename: { RADIOSONDE_TEMPERATURE: "t" } });
  expect([chosen.value[0], chosen.variable[0], chosen.type[0]]).toEqual([7, "t", "RADIOSONDE_TEMPERATURE"]);
});

test("gives each unusable observation its reason, and keeps one at the pole in single precision", () => {
  const text = sequence([
    { value: "-888888.0" },
    { value: "NaN" },
    { qc: 15, dartQc: 6 },
    { kind: -12 },
    { vertical: 4 },
    { dartQc: 7 },
    { lat: Math.fround(Math.PI / 2) },
  ]);
  const table = parseObsSeq(text, "seq");
  expect(table.rejected).toEqual([
    "missing",
    "missing",
    "flagged",
    "unknown-variable",
    "unusable-level",
    undefined,
    undefined,
  ]);
  expect(table.lat[6]).toBe(90);
  expect(parseObsSeq(text, "seq", { maxQc: 15 }).rejected[2]).toBeUndefined();
});

test("a variance of 0 rejects only its own observation", () => {
  expect(parseObsSeq(sequence([{ variance: "0.0" }, {}]), "seq").rejected).toEqual(["zero-error", undefined]);
});

test.each([
  ["BUOY_TEMPERATURE", "air_temperature"],
  ["BUOY_SURFACE_PRESSURE", "surface_air_pressure"],
  ["SHIP_U_WIND_COMPONENT", "eastward_wind"],
  ["SHIP_DEWPOINT", "dew_point_temperature"],
  ["SATELLITE_INFRARED_SST", "sea_surface_temperature"],
  ["OI_SEA_SURFACE_TEMPERATURE", "sea_surface_temperature"],
  ["FERRYBOX_TEMPERATURE", "sea_water_temperature"],
  ["HFRADAR_RADIAL_VELOCITY", "HFRADAR_RADIAL_VELOCITY"],
])("the type %s observes %s", (type, variable) => {
  expect(parseObsSeq(sequence([{}]).replace("RADIOSONDE_TEMPERATURE", type), "seq").variable).toEqual([variable]);
});

test.each([
  [sequence([{ variance: "-1.0" }]), /line 26: expected an error variance above 0/],
  [sequence([{ lat: 45 }]), /line 22: .*radians/],
  [sequence([{ kind: 77 }]), /a type that the header defines/],
  [sequence([{}]).replace("loc3d", "loc1d"), /on the sphere/],
  [sequence([{}]).replace("num_obs: 1", "num_obs: 99999999999"), /cut off/],
  [sequence([{}, {}]).replace("num_obs: 2", "num_obs: 1"), /the end of the file/],
  [sequence([{}, {}]).replace(" 1 -1 -1", " 1 1 -1"), /already visited/],
  [Buffer.from("\x0c\0\0\0obs_sequence\x0c\0\0\0"), /binary DART obs_seq; convert it/],
])("refuses faulty sequence %#", async (contents, message) => {
  await expect(readObservations(scratchFile(contents))).rejects.toThrow(message);
});

test("any sequence reads back in the order of its linked list", () => {
  const record = fc.record({
    value: fc.double({ min: -1e5, max: 1e5, noNaN: true }).map(String),
    extra: fc.constantFrom("", "platform\n 1 2\n 3.0\n"),
  });
  const property = fc.property(fc.array(fc.tuple(record, fc.nat()), { maxLength: 8 }), (entries) => {
    const order = entries.map((_, index) => index + 1).sort((a, b) => entries[a - 1][1] - entries[b - 1][1]);
    const table = parseObsSeq(
      sequence(
        entries.map(([fields]) => fields),
        order,
      ),
      "seq",
    );
    expect([...table.value]).toEqual(order.map((key) => Number(entries[key - 1][0].value)));
    expect([...table.errorSd]).toEqual(order.map(() => 2));
  });
  fc.assert(property, { seed: 1 });
});

test("a damaged sequence gives usable rows or a coded error", () => {
  const property = fc.property(damaged(sequence([{}, {}])), (text) => {
    try {
      const { rejected, lat, lon, value, errorSd } = parseObsSeq(text, "seq");
      return rejected.every(
        (reason, at) => reason || (Math.abs(lat[at]) <= 90 && Number.isFinite(lon[at] + value[at]) && errorSd[at] > 0),
      );
    } catch (error) {
      return error instanceof EnsdaError && error.message.startsWith("seq");
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
