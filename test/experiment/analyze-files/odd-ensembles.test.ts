import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { createBackend, etkf } from "../../../lib/index.js";
import { outputPathsFor, renumberingNote } from "../../../lib/io/ensemble-file/output-paths.js";
import { analyzeOnRanks } from "../../../lib/offline/analyze/analyze-on-ranks.js";
import { AXES, HEADER, type Place, temperature, workspace } from "../../support/analysis-files.js";
import { readNetcdf, writeNetcdf } from "../../support/netcdf.js";
import { onRanksInProcess } from "../../support/ranks-in-process.js";

const GRID = { lat: [10, 20, 30], lon: [0, 10, 20, 30] };
const FOUR = { member: [0, 1, 2, 3], ...GRID };
const [CELLS, ROW] = [12, "20,10,t,281,1"];
/** Members 0 to 3 have the mean 280 and the variance 5/3, so an error of 1 gives the gain 0.625. */
const ramp = ({ member }: Place): number => 278.5 + member;

describe("members", () => {
  const wild = (place: Place) => (place.member === 3 && place.lat === 45 ? 1e20 : temperature(place));

  it.each([[AXES], [{ lat: AXES.lat, lon: AXES.lon, member: AXES.member }]])(
    "a wild one is refused (%#)",
    async (axes) => {
      const files = workspace();
      files.ensemble({ axes, fields: { u: temperature, t: wild } });
      files.observations([ROW]);
      await expect(files.analyze()).rejects.toThrow(/prior.nc .*"t" holds 1e20 in member 3,/);
      expect(files.listing()).toEqual(["obs.csv", "prior.nc"]);
    },
  );

  it("a copy is found in a file whose dimensions have another order", async () => {
    const files = workspace();
    const member = (number: number, axes: Record<string, number[]>, name: string) =>
      files.ensemble({ axes, fields: { t: (place) => temperature({ ...place, member: number }) } }, name);
    const ensemble = [
      member(0, GRID, "a.nc"),
      member(1, GRID, "b.nc"),
      member(0, { lon: GRID.lon, lat: GRID.lat }, "c.nc"),
    ];
    files.observations([ROW]);
    const { notes } = await files.analyze({ ensemble, out: files.path("new-{name}.nc") });
    expect(notes.join()).toMatch(/c.nc is a copy of \S+a.nc/);
  });

  it.each([1e20, -9999])("land that is %d in all is masked", async (fill) => {
    const files = workspace();
    files.ensemble({ axes: FOUR, fields: { t: (place) => (place.lon === 30 ? fill : ramp(place)) } });
    files.observations([ROW, "20,25,t,281,1"]);
    const { observations, notes } = await files.analyze({ extraFields: ["mean"] });
    expect(observations.rejected).toEqual({ masked: 1 });
    expect(notes.join()).toMatch(/in every member, which is taken as missing/);
    expect(files.read("t_mean")[0]).toBeCloseTo(280.625, 10);
    expect(files.read()[3]).toBe(fill);
  });

  const lagged = (place: Place) => ramp({ member: [Number.NaN, 0, 1, Number.NaN, Number.NaN, 2, 3][place.member] });
  const SEVEN = [0, 1, 2, 3, 4, 5, 6];

  it("empty ones are counted, and left out on request", async () => {
    const files = workspace();
    files.ensemble({ axes: { member: SEVEN, ...GRID }, fields: { t: lagged, u: ramp } });
    files.observations([ROW]);
    await expect(files.analyze()).rejects.toThrow(
      /3 of 7 members are empty.*member 0, member 3 and member 4.*--skip-empty/,
    );
    expect((await files.analyze({ skipEmptyMembers: true })).members).toBe(4);
    const expected = SEVEN.map((member) => 280.625 + (lagged({ member }) - 280) * Math.sqrt(0.375));
    const found = SEVEN.map((member) => files.read()[member * CELLS]);
    expect(found.map((value) => value.toFixed(9))).toEqual(expected.map((value) => value.toFixed(9)));
    expect(files.read("u")[3 * CELLS]).toBe(281.5);
  });

  it("ranks refuse and leave out the same ones", async () => {
    const files = workspace();
    const axes = { lat: [0, 20, 45], lon: Array.from({ length: 120 }, (_, index) => 3 * index), member: SEVEN };
    const options = {
      observations: files.observations([ROW]),
      filter: etkf(),
      backend: createBackend({ threads: 1 }),
      skipEmptyMembers: true,
    };
    const onRanks = (ensemble: string) =>
      onRanksInProcess(2, (ranks) => analyzeOnRanks({ ...options, ensemble, out: files.path("ranks.nc") }, ranks));
    await expect(onRanks(files.ensemble({ axes, fields: { t: wild } }, "wild.nc"))).rejects.toThrow(/1e20 in member 3/);
    await onRanks(files.ensemble({ axes, fields: { t: lagged } }));
    await files.analyze(options);
    expect(files.read("t", "ranks.nc")).toEqual(files.read());
  });
});

describe("outputs", () => {
  it("warn when {member} renumbers the inputs, and {name} does not", () => {
    const globbed = ["mem1.nc", "mem10.nc", "mem2.nc"];
    expect(renumberingNote(globbed, "a{member}.nc")).toMatch(/2 of 3 .* mem10.nc becomes a002.nc. \{name\}/);
    expect(renumberingNote(["run7/m01.nc4", "run7/m02.nc4"], "a{member}.nc")).toBeUndefined();
    expect(renumberingNote(["a.nc", "b.nc"], "a{member}.nc")).toBeUndefined();
    expect(outputPathsFor(globbed, "a-{name}.nc")).toEqual(["a-mem1.nc", "a-mem10.nc", "a-mem2.nc"]);
    expect(outputPathsFor(["m1/x.nc", "m10/x.nc"], "{name}.nc")).toEqual(["m1_x.nc", "m10_x.nc"]);
  });

  it("hold no statistic of an earlier analysis, unless its variable was only copied", async () => {
    const files = workspace();
    files.ensemble({ axes: FOUR, fields: { t: ramp, u: ramp } });
    files.observations(["20,10,t,283,1"]);
    await files.analyze({ out: files.path("first.nc"), extraFields: ["mean", "spread"] });
    const { notes } = await files.analyze({
      ensemble: files.path("first.nc"),
      variables: ["t"],
      extraFields: ["mean"],
    });
    const names = Object.keys(readNetcdf(files.path("analysis.nc")).variables);
    expect(names.filter((name) => name.includes("_")).sort()).toEqual(["t_mean", "u_mean", "u_spread"]);
    expect(files.read("t_mean")[0]).toBeCloseTo((280 * 0.6 + 2 * 283) / 2.6, 10);
    expect(notes.join()).toMatch(/left out.*"t_spread"/);
  });
});

describe("older files", () => {
  /** netcdf-c refuses to write such a `_FillValue`, so it is written as `_FillValuX` and renamed in the bytes. */
  function writeOld(path: string, variables: object, latitudeAttributes = {}): void {
    const lat = { type: "float", dimensions: ["lat"], values: GRID.lat, attributes: latitudeAttributes };
    writeNetcdf(path, {
      format: "classic",
      dimensions: { member: 4, lat: 3, lon: 4 },
      variables: { lat, lon: { dimensions: ["lon"], values: GRID.lon }, ...variables },
    });
    writeFileSync(path, readFileSync(path, "latin1").replaceAll("_FillValuX", "_FillValue"), "latin1");
  }
  const field = (type: string, members: number[], attributes = {}) => ({
    type,
    attributes,
    dimensions: ["member", "lat", "lon"],
    values: members.flatMap((value) => new Array(CELLS).fill(value)),
  });

  it("may have a fill value of another type", async () => {
    const files = workspace();
    const short = (fill: number) => field("short", [0, 1, 2, 3], { _FillValuX: fill });
    const variables = { t: field("double", [278.5, 279.5, 280.5, 281.5]), u: short(Number.NaN), v: short(-999) };
    writeOld(files.path("prior.nc"), variables, { _FillValuX: Number.NaN });
    files.observations([ROW]);
    await files.analyze({ extraFields: ["mean"] });
    const { lat, u, v, t_mean } = readNetcdf(files.path("analysis.nc")).variables;
    expect([lat, u, v].map(({ attributes }) => attributes._FillValue)).toEqual([Number.NaN, undefined, -999]);
    expect(t_mean.values[0]).toBeCloseTo(280.625, 10);
  });

  it.each([
    [{ valid_range: { type: "short", value: [0, 255] } }],
    [{ valid_min: { type: "short", value: 0 }, valid_max: { type: "int", value: 250 } }],
    [{ valid_max: { type: "short", value: 255 } }],
    [{ valid_range: [0, -1] }],
  ])("may mark bytes as unsigned by %j", async (range) => {
    const files = workspace();
    const t = field("byte", [126, 127, -128, -127], { add_offset: 152.5, ...range });
    writeOld(files.path("prior.nc"), { t });
    files.observations([ROW]);
    await files.analyze({ extraFields: ["mean"] });
    expect(files.read("t_mean")[0]).toBeCloseTo(280.625, 10);
  });
});

describe("times", () => {
  const timed = (files, time: number, attributes: object, name: string, member = [0, 1]) =>
    files.ensemble(
      { axes: { time: [time], member, ...GRID }, fields: { t: ramp }, attributes: { time: attributes } },
      name,
    );

  it("one date in two calendars is kept", async () => {
    const files = workspace();
    const units = "days since 1950-01-01";
    const ensemble = [
      timed(files, 18_262, { units }, "a.nc"),
      timed(files, 18_250, { units, calendar: "noleap" }, "b.nc", [2, 3]),
    ];
    files.observations([ROW]);
    const { analysisTime, notes } = await files.analyze({ ensemble, out: files.path("new{member}.nc") });
    expect(analysisTime).toBe("2000-01-01T00:00:00Z");
    expect(notes.join()).toMatch(/standard in \S+a.nc, noleap in \S+b.nc/);
  });

  it.each(["hours", "months since 2024-01-01"])("a window says why %j gives no time", async (units) => {
    const files = workspace();
    timed(files, 1, { units }, "prior.nc");
    files.observations([`${ROW},2024-01-02T00:00`], `${HEADER},time`);
    await expect(files.analyze({ windowHours: 6 })).rejects.toThrow(
      new RegExp(`"time" cannot be read as dates.*"${units}"`),
    );
  });
});
