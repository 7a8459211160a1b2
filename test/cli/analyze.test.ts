import type { ChildProcess } from "node:child_process";
import { Command } from "commander";
import { expect, it } from "vitest";
import { type AnalyzeFlags, analyzeOptionsFrom, withAnalyzeFlags } from "../../lib/cli/analyze-flags.js";
import { constantInflation, ensrf, gaspariCohn, rtps } from "../../lib/index.js";
import { AXES, HEADER, workspace } from "../support/analysis-files.js";
import { expectSameBits } from "../support/arrays.js";
import { ensda } from "../support/command.js";

const THREE_FLAGS = "--ensemble prior.nc --obs obs.csv --out analysis.nc";

const analyze = (flags: string, options: object) =>
  ensda(["analyze", ...`${THREE_FLAGS} ${flags}`.trim().split(" ")], options);

async function optionsOf(flags: string) {
  const command = withAnalyzeFlags(new Command().exitOverride().configureOutput({ writeErr: () => undefined }));
  return analyzeOptionsFrom(command.parse(`${THREE_FLAGS} ${flags}`.split(" "), { from: "user" }).opts<AnalyzeFlags>());
}

it("needs three flags, counts what it left out, and says that it is unlocalized", async () => {
  const files = workspace();
  files.ensemble();
  files.observations(["0,60,t,281,0.5", "0,0,t,NA,1", "0,0,q,1,1"]);
  const { status, stdout, stderr } = await analyze("", { cwd: files.path("") });
  expect(status).toBe(0);
  expect(stderr).toMatch(/unlocalized[\s\S]*Used 1 of 3 observations\n {2}1 missing.*\n {2}1 unknown-variable/);
  expect(stdout).toMatch(/^etkf: 6 members of 30 values[\s\S]*wrote analysis.nc/);
});

it("gives with its flags what the library gives with the same options", async () => {
  const files = workspace();
  files.ensemble();
  files.observations(["0,60,temp,8,0.5", "10,70,temp,6,0.5"]);
  const flags = "--filter ensrf --cutoff-km 8000 --rtps 0.5 --prior-inflation 1.2 --bounds t=279: --map temp=t";
  const { stdout } = await analyze(`${flags} --convert temp=1,273.15 --mean --json`, { cwd: files.path("") });
  const result = await files.analyze({
    out: files.path("library.nc"),
    filter: ensrf({ localization: gaspariCohn({ cutoffKm: 8000 }) }),
    treatments: [constantInflation({ covarianceFactor: 1.2, on: "background" }), rtps({ alpha: 0.5 })],
    bounds: { t: { min: 279 } },
    map: { temp: "t" },
    convert: { temp: { offset: 273.15 } },
    extraFields: ["mean"],
  });
  expect(JSON.parse(stdout)).toEqual({ ...JSON.parse(JSON.stringify(result)), outputs: ["analysis.nc"] });
  expectSameBits(files.read("t_mean"), files.read("t_mean", "library.nc"));
});

it("exits 2 with the reason and no output if nothing is usable", async () => {
  const files = workspace();
  files.ensemble();
  files.observations(["0,0,q,1,1"]);
  const { status, stdout, stderr } = await analyze("--json --table table.csv", { cwd: files.path("") });
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/no observation is usable[\s\S]*1 unknown-variable[\s\S]*--map/);
  expect(files.listing()).toEqual(["obs.csv", "prior.nc"]);
});

it("exits 130 on an interrupt and leaves nothing behind", async () => {
  const files = workspace();
  const steps = (count: number): number[] => Array.from({ length: count }, (_, index) => index);
  files.ensemble({ axes: { member: AXES.member, lat: steps(60), lon: steps(60) } });
  // The times draw a note, which shows that the work has begun.
  const rows = steps(3000).map((index) => `${index % 59},${index % 53},t,280,1,2020-01-01T00:00`);
  files.observations(rows, `${HEADER},time`);
  const onStderr = (_: string, child: ChildProcess): void => {
    if (!child.killed) child.kill("SIGINT");
  };
  const { status } = await analyze("--backend reference --cutoff-km 9000", { cwd: files.path(""), onStderr });
  expect(status).toBe(130);
  expect(files.listing()).toEqual(["obs.csv", "prior.nc"]);
});

it("localizes with the LETKF, and neither inflates nor rejects unasked", async () => {
  const options = await optionsOf("--cutoff-km 500 --select time=2 --variables u,v --4d");
  expect(options).toMatchObject({ treatments: [], outlierThreshold: undefined, fourDimensional: true });
  expect(options).toMatchObject({ filter: { name: "letkf" }, select: { time: 2 }, variables: ["u", "v"] });
});

it("passes options to the filter", async () => {
  const { filter } = await optionsOf('--filter-option localization={"type":"box","cutoffKm":300}');
  expect(filter).toMatchObject({ name: "letkf", localization: { taper: { kind: "box", cutoff: 300 } } });
});

it.each([
  ["--filter ensrf --filter-option gain=2", /gain: unknown key/],
  ["--filter etkf --cutoff-km 500", /global/],
  ["--filter letfk", /Did you mean/],
  ["--vertical-cutoff 1", /needs --cutoff-km/],
  ["--rtps 0.5 --rtpp 0.5", /cannot be used with/],
  ["--cutoff-km 0", /above 0/],
  ["--select time", /NAME=VALUE/],
  ["--select time=1 --select time=2", /given twice/],
  ["--bounds ice=0", /MIN:MAX/],
])("refuses %s", async (flags, message) => {
  await expect(optionsOf(flags)).rejects.toThrow(message);
});

it("interpolates the LETKF's weights between every other row and column", async () => {
  const files = workspace();
  files.ensemble();
  files.observations(["0,60,t,281,0.5", "10,130,t,279,0.5"]);
  const { filter } = await optionsOf("--cutoff-km 9000 --filter-option weightStride=2");
  await files.analyze({ filter });
  await files.analyze({ filter: (await optionsOf("--cutoff-km 9000")).filter, out: files.path("exact.nc") });
  const [interpolated, exact] = [files.read(), files.read("t", "exact.nc")];
  // On the equator, 120° is kept and 60° is not.
  expect(interpolated[14]).toBeCloseTo(exact[14], 10);
  expect(interpolated[13]).not.toBeCloseTo(exact[13], 4);
  await expect(optionsOf("--filter-option weightStride=2")).rejects.toThrow("needs --cutoff-km");
});
