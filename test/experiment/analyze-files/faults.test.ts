import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { type AnalyzeFilesOptions, ensrf, type Filter, gaspariCohn, letkf, rtps } from "../../../lib/index.js";
import { AXES, HEADER, type Place, POINTS, temperature, wiggle, workspace } from "../../support/analysis-files.js";
import { expectSameBits } from "../../support/arrays.js";

const GOOD = "0,60,t,281,0.5";
const localization = gaspariCohn({ cutoffKm: 9000 });

describe("faults that users of other systems met", () => {
  it("counts a NaN observation, and the state is as it would be without it", async () => {
    const files = workspace();
    files.ensemble();
    files.observations([GOOD]);
    await files.analyze({ out: files.path("without.nc") });
    files.observations(["0,0,t,NaN,1", GOOD]);
    expect((await files.analyze()).observations).toEqual({ total: 2, used: 1, rejected: { missing: 1 } });
    expectSameBits(files.read(), files.read("t", "without.nc"));
  });

  it("keeps a mask of NaN, and leaves a cell missing in one member as it was", async () => {
    const files = workspace();
    const isGap = ({ member, lat, lon }: Place) => lat === 45 && (lon === 0 || (lon === 60 && member === 2));
    const fields = { t: (place: Place) => (isGap(place) ? Number.NaN : temperature(place)) };
    files.ensemble({ fields, attributes: { t: { _FillValue: Number.NaN } } });
    files.observations([GOOD, "45,0,t,280,1", "40,70,t,280,1"]);
    const result = await files.analyze({ bounds: { t: { min: 200 } } });
    expect(result.observations.rejected).toEqual({ masked: 2 });
    expect(result.variables.t.clipped).toBe(0);
    expect(result.notes.join()).toMatch(/1 cell missing in only some members/);
    const [before, after] = [files.read("t", "prior.nc"), files.read()];
    expect(Array.from(after, Number.isNaN)).toEqual(Array.from(before, Number.isNaN));
    expect(after[19]).toBe(before[19]);
    expect(after[13]).not.toBe(before[13]);
  });

  it("uses a regional grid across longitude 0, and not the world outside it", async () => {
    const files = workspace();
    files.ensemble({ axes: { ...AXES, lat: [40, 50], lon: [340, 350, 0, 10] } });
    files.observations(["45,-5,t,281,1", "45,355,t,281,1", "45,5,t,281,1", "45,180,t,281,1", "60,0,t,281,1"]);
    await files.analyze({ table: files.path("table.csv") });
    const rows = files.table();
    expect(rows.map((row) => row.rejected)).toEqual(["", "", "", "outside-grid", "outside-grid"]);
    expect(rows[0].prior_mean).toBe(rows[1].prior_mean);
  });

  it("draws the poles to observations there", async () => {
    const files = workspace();
    files.ensemble();
    files.observations(["90,0,t,282,0.001", "-90,123,t,278,0.001"]);
    await files.analyze({ filter: letkf({ localization }), extraFields: ["mean"] });
    const mean = files.read("t_mean");
    for (const value of mean.slice(0, 6)) expect(value).toBeCloseTo(278, 4);
    for (const value of mean.slice(-6)) expect(value).toBeCloseTo(282, 4);
  });

  it("compares times in a no-leap calendar", async () => {
    const files = workspace();
    const time = { units: "days since 2020-01-01", calendar: "noleap" };
    files.ensemble({ axes: { time: [59], ...AXES }, attributes: { time } });
    const times = ["2020-02-28T22:00", "2020-03-01T03:00", "2020-02-28T21:00", "2020-03-01T05:00+03:00", ""];
    files.observations(
      times.map((text) => `${GOOD},${text}`),
      `${HEADER},time`,
    );
    const result = await files.analyze({ windowHours: 6, table: files.path("table.csv") });
    expect(result.analysisTime).toMatch(/^2020-03-01.00:00/);
    expect(files.table().map((row) => row.rejected)).toEqual(["", "", "outside-window", "", "missing"]);

    files.observations([`${GOOD},2020-02-29T23:00`], `${HEADER},time`);
    await expect(files.analyze({ windowHours: 6 })).rejects.toThrow(/line 2: .* calendar has no 2020-02-29/);
    expect((await files.analyze()).notes.join()).toMatch(/has no 2020-02-29/);
  });

  it("uses observations of another date when no window is asked for, and says so", async () => {
    const files = workspace();
    files.ensemble({ axes: { time: [0], ...AXES }, attributes: { time: { units: "days since 2017-01-01" } } });
    files.observations([`${GOOD},2019-12-01T21:00`, `${GOOD},2017-01-01T01:00`], `${HEADER},time`);
    const { observations, notes } = await files.analyze();
    expect(observations.used).toBe(2);
    expect(notes.join()).toMatch(/1 of 2 observations \(2019-12-01.*No window/);
  });

  it("gives the same bits with RTPS 0 as with no inflation", async () => {
    const files = workspace();
    files.ensemble();
    files.observations([GOOD]);
    await files.analyze({ out: files.path("plain.nc") });
    await files.analyze({ treatments: [rtps({ alpha: 0 })] });
    expectSameBits(files.read(), files.read("t", "plain.nc"));
  });

  it("keeps ice concentration within its bounds", async () => {
    const files = workspace();
    files.ensemble({ fields: { ice: (place) => 0.2 * (1 + wiggle(place)) } });
    files.observations(["0,60,ice,0,0.02", "45,0,ice,0,0.02"]);
    await files.analyze({ out: files.path("free.nc") });
    const free = files.read("ice", "free.nc");
    const negative = free.filter((value) => value < 0).length;
    expect(negative).toBeGreaterThan(0);
    expect((await files.analyze({ bounds: { ice: { min: 0, max: 1 } } })).variables.ice.clipped).toBe(negative);
    expectSameBits(
      files.read("ice"),
      free.map((value) => Math.max(value, 0)),
    );
  });

  it("rejects an observation with an error of zero, naming its line", async () => {
    const files = workspace();
    files.ensemble();
    files.observations([GOOD, "0,0,t,280,0"]);
    const { observations, notes } = await files.analyze();
    expect(observations).toEqual({ total: 2, used: 1, rejected: { "zero-error": 1 } });
    expect(notes.join()).toMatch(/obs\.csv.*error of 0.*line 3/);
  });

  it.each([letkf({ localization }), ensrf({ localization })])("survives zero spread with the $name", async (filter) => {
    const files = workspace();
    files.ensemble({ fields: { t: () => 280 } });
    files.observations([GOOD]);
    const { notes } = await files.analyze({ filter, treatments: [rtps({ alpha: 0.9 })] });
    expect(notes.join()).toMatch(/no spread at 1 /);
    expect([...files.read()]).toEqual(new Array(6 * POINTS).fill(280));
  });
});

describe("units", () => {
  it.each([
    [101_300, 300, 1011, 1, "x=100"],
    [1013, 3, 101_100, 100, "x=0.01"],
    [285, 2, 13, 1, "x=1,273.15"],
    [54_000, 100, 5450, 10, "x=9.80665"],
    [0.008, 0.001, 7.5, 1.5, "x=0.001"],
    [20, 1, 68, 1, "NAME=SCALE"],
  ])("refuses a field near %d ± %d observed as %d", async (centre, spread, value, error, advice) => {
    const files = workspace();
    files.ensemble({ fields: { t: temperature, x: (place) => centre + spread * wiggle(place) } });
    files.observations([GOOD, GOOD, GOOD, `0,0,x,${value},${error}`, `45,0,x,${value},${error}`]);
    await expect(files.analyze({ outlierThreshold: 3 })).rejects.toThrow(`--convert ${advice}`);
    expect((await files.analyze({ checkUnits: false })).notes.join()).toMatch(/"x" seem to be in the wrong units/);
  });

  /** Members alternate about the centre, so it is the mean everywhere. */
  function wideField(units: string, centre: number, spread: number, values: number[], error: number) {
    const files = workspace();
    const x = ({ member }) => centre + (member % 2 ? spread : -spread);
    files.ensemble({ fields: { x }, attributes: { x: { units } } });
    files.observations(values.map((value, index) => `0,${60 * index},x,${value},${error}`));
    return files;
  }

  it.each([
    ["%", 60, 26, [0.6], 0.05, "x=100"],
    ["percent", 50, 40, [0, 0, 0, 0.2, 0.95], 0.1, "x=100"],
    ["(0 - 1)", 0.5, 0.4, [0, 0, 0, 20, 95], 10, "x=0.01"],
    ["mm", 5, 3, [0.005, 0.0045, 0.0055], 0.001, "x=1000"],
  ])("sees a wrong factor through a wide spread in %s", async (units, centre, spread, values, error, advice) => {
    await expect(wideField(units, centre, spread, values, error).analyze()).rejects.toThrow(`--convert ${advice}.`);
  });

  it("leaves ice of 60% at 60 once its fractions are converted", async () => {
    const files = wideField("%", 60, 26, [0.6, 0.6], 0.05);
    const { variables } = await files.analyze({ convert: { x: { scale: 100 } } });
    expect(variables.x.posterior?.rmsDeparture).toBeCloseTo(0, 9);
  });

  it.each([
    ["open water", "%", 60, 26, [0, 0, 0], 5],
    ["an ice edge", "%", 30, 26, [0, 0.5, 1, 40], 5],
    ["traces of ice", "%", 3, 3, [0.1, 0.04], 0.3],
    ["drizzle", "mm", 5, 3, [0, 0.05], 0.1],
  ])("lets pass %s", async (_, units, centre, spread, values, error) => {
    expect((await wideField(units, centre, spread, values, error).analyze()).observations.used).toBe(values.length);
  });

  it("lets pass one wild value, and weather far from a confident ensemble's", async () => {
    const files = workspace();
    files.ensemble();
    files.observations(["0,0,t,255,0.5", "45,0,t,258,0.5", "45,60,t,7,0.5"]);
    expect((await files.analyze()).observations.used).toBe(3);
  });
});

describe("refusals leave the folder as it was", () => {
  const aborter = new AbortController();
  const aborting: Filter = { name: "aborting", analyze: () => aborter.abort() };
  const cases: [RegExp, (path: (name: string) => string) => Partial<AnalyzeFilesOptions>][] = [
    [/never overwritten/, (path) => ({ out: path("prior.nc") })],
    [/never overwritten/, (path) => ({ table: path("obs.csv") })],
    [/given twice/, (path) => ({ observations: [path("obs.csv"), path("obs.csv")] })],
    [/no observation is usable, of 1 read\n1 outlier/, () => ({ outlierThreshold: 1e-6 })],
    [/bounds: no variable "ice"/, () => ({ bounds: { ice: { min: 0 } } })],
    [/minimum must be below/, () => ({ bounds: { t: { min: 1, max: 0 } } })],
    [/map: no variable "u"/, () => ({ map: { t: "u" } })],
    [/map: "temp" applies to no observation/, () => ({ map: { temp: "t" } })],
    [/convert: "p" applies to no observation/, () => ({ convert: { p: { scale: 100 } } })],
    [/needs the analysis time/, () => ({ windowHours: 6 })],
    [/needs a time column/, () => ({ windowHours: 6, analysisTime: "2020-01-01T00:00" })],
    [/needs several times/, () => ({ fourDimensional: true })],
    [/needs levels/, () => ({ filter: letkf({ localization: gaspariCohn({ cutoffKm: 1, verticalCutoff: 1 }) }) })],
    [/aborted/, () => ({ filter: aborting, signal: aborter.signal })],
  ];

  it.each(cases)("%s", async (message, optionsFor) => {
    const files = workspace();
    const inputs = [files.ensemble(), files.observations([GOOD])];
    const contents = () => inputs.map((path) => readFileSync(path, "base64"));
    const before = contents();
    await expect(files.analyze(optionsFor(files.path))).rejects.toThrow(message);
    expect(files.listing()).toEqual(["obs.csv", "prior.nc"]);
    expect(contents()).toEqual(before);
  });
});
