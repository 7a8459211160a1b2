import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import {
  buildExperiment,
  checkLinearization,
  etkf,
  fileObservations,
  readConfig,
  runExperiment,
  twoLevel,
  writeStates,
} from "../../lib/index.js";
import { ensda } from "../support/command.js";
import { recordCycles } from "../support/experiments.js";
import { userFolder } from "../support/user-folder.js";

const WINDS = `time,lat,lon,variable,level,value,error
2024-02-28T04:10,45,10,u,250,15,2
2024-02-28T12:00,-30,-170,v,500,1,2
2024-02-29T08:00,90,0,theta,,-25,2
2024-02-27T00:00,0,0,u,250,1,2
2024-02-28T12:00,0,0,u,100,1,2
2024-02-28T12:00,0,0,rain,,1,2
2024-02-28T12:00,0,0,u,250,NA,2
`;
const FILE_CONFIG = `
model: { type: two-level, truncation: 7, stepsPerDay: 6, spinupDays: 2 }
observations: { type: file, path: winds.csv, start: 2024-02-28T00:00, slotHours: 4 }
analysisEveryHours: 12
filter: { type: letkf, localization: { type: gaspari-cohn, cutoffKm: 5000 } }
members: 4
`;
const MODULE = `
export const decay = ({ rate, path }) => ({
  name: path, size: 1, forecast: ({ values }, { hours }) => values.set(values.map((x) => x * rate ** hours)),
  climate: { start: () => [8], spinupHours: 0, spacingHours: 1 },
});
export const gauge = { name: "gauge", everyHours: 1, observe: () => ({ operator: (x) => x, errorSds: Float64Array.of(1) }) };
export const zero = { name: "zero", analyze: ({ ensemble }) => void ensemble.values.fill(0) };
export default () => ({ name: "one", start: () => ({ afterAnalysis: ({ ensemble }) => void ensemble.values[0]++ }) });
`;
const MODULE_CONFIG = `
model: { type: module, path: mine.mjs, export: decay, options: { rate: 0.5, path: relative } }
observations: { type: module, path: mine.mjs, export: gauge }
filter: { type: module, path: mine.mjs, export: zero }
treatments: [{ type: module, path: mine.mjs }]
members: 2
cycles: 1
`;
const configIn = (text) => join(userFolder({ "run.yaml": text, "winds.csv": WINDS, "mine.mjs": MODULE }), "run.yaml");
const build = async (text) => buildExperiment(await readConfig(configIn(text)));

describe("observations from a file", () => {
  it("cycle from the command line, with every unused row counted", async () => {
    const { status, stdout, stderr } = await ensda(["run", configIn(FILE_CONFIG), "--json", "--threads", "1"]);
    expect(status, stderr).toBe(0);
    const result = JSON.parse(stdout);
    expect(result).toMatchObject({ cycles: 3, background: { error: null }, analysis: { error: null } });
    expect(result.observations.byType).toMatchObject({ u: { count: 1 }, v: { count: 1 }, theta: { count: 1 } });
    expect(result.observations.unused).toEqual({
      "outside-window": 1,
      "outside-levels": 1,
      "unknown-variable": 1,
      missing: 1,
    });
    expect(stderr).toMatch(/not used: .*1 outside-levels/);
  });

  it("are compared with the right field, level and time", async () => {
    // Field f of the two-level state holds 10 f, plus the time in hours.
    const shape = twoLevel({ truncation: 7, stepsPerDay: 6 });
    const forecast = ({ values }, { hours }) => values.set(values.map((value) => value + hours));
    const initialEnsemble = () => Array.from({ length: shape.size }, (_, at) => 10 * Math.floor((5 * at) / shape.size));
    const path = join(userFolder({ "winds.csv": WINDS }), "winds.csv");
    const [{ prior }] = await recordCycles({
      model: { ...shape, forecast },
      observations: await fileObservations({ path, start: "2024-02-28", slotHours: 4 }),
      analysisHours: [48],
      initialEnsemble,
      filter: etkf(),
      members: 2,
    });
    const expected = [10 + 4, 20 + (10 * Math.log(750 / 500)) / Math.log(3) + 12, 40 + 32];
    expect([...prior.mean]).toEqual(expected.map((value) => expect.closeTo(value, 10)));
  });

  it("may have Unix times and a row with an error of 0", async () => {
    const text = "unix_time,lat,lon,variable,value,error\n1709121600,0,0,theta,5,2\n1709121600,0,9,theta,0,0\n";
    const path = join(userFolder({ "theta.csv": text }), "theta.csv");
    const { batches, unused } = (await fileObservations({ path, start: "2024-02-28" })).recordFor(
      twoLevel({ truncation: 7 }),
    );
    expect(batches.map(({ timeHours, values }) => [timeHours, ...values])).toEqual([[12, 5]]);
    expect(unused).toEqual({ "zero-error": 1 });
  });

  it("can be linearized", async () => {
    const model = twoLevel({ truncation: 7 });
    const path = join(userFolder({ "winds.csv": WINDS }), "winds.csv");
    const { batches } = (await fileObservations({ path, start: "2024-02-28" })).recordFor(model);
    const state = new Float64Array(model.size);
    const checks = await Promise.all(batches.map(({ operator }) => checkLinearization({ operator, state })));
    expect(checks.map(({ passed }) => passed)).toEqual([true, true, true, true]);
  });

  it.each([
    [", slotHours: 4", "", /falls between the 4 h time steps/],
    ["slotHours: 4", "calendar: noleap", /winds.csv, line 4: the noleap calendar has no such date/],
    ["2024-02-28T00:00", "soon", /observations.start: expected a time/],
    ["2024-02-28T00:00", "2025-01-01", /no observation can be used.*4 outside-window/],
  ])("are refused with %j as %j", async (from, to, message) => {
    await expect(build(FILE_CONFIG.replace(from, to)).then(runExperiment)).rejects.toThrow(message);
  });
});

describe("modules in a config", () => {
  it("give the model, network, filter and treatment", async () => {
    const experiment = await build(MODULE_CONFIG);
    const [{ truth, ensemble }] = await recordCycles(experiment);
    expect([experiment.model.name, ...truth, ...ensemble.values]).toEqual(["relative", 4, 1, 0]);
  });

  it("start from the states in files beside the config", async () => {
    const path = configIn(`${MODULE_CONFIG}initialEnsemble: members.nc\ninitialTruth: truth.nc\n`);
    await writeStates(join(dirname(path), "members.nc"), { members: 2, size: 1, values: Float64Array.of(2, 6) });
    await writeStates(join(dirname(path), "truth.nc"), { members: 1, size: 1, values: Float64Array.of(20) });
    const [{ truth, prior }] = await recordCycles(await buildExperiment(await readConfig(path)));
    expect([...truth, ...prior.mean, ...prior.variance]).toEqual([10, 2, 2]);
  });

  it.each([
    ["export: decay", "export: decoy", /no export "decoy". Did you mean "decay"/],
    ["export: zero", "export: gauge", /mine.mjs, export "gauge": expected a filter/],
    ["export: zero", "export: zero, options: { a: 1 }", /cannot take options/],
    ["path: mine.mjs", "path: absent.mjs", /absent.mjs: there is no such module/],
  ])("are refused with %j as %j", async (from, to, message) => {
    await expect(build(MODULE_CONFIG.replace(from, to))).rejects.toThrow(message);
  });
});
