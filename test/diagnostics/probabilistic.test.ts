import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { diagnosticTables } from "../../lib/cli/diagnostic-tables.js";
import { createContext } from "../../lib/core/context.js";
import { forecastScores } from "../../lib/diagnostics/forecast-scores.js";
import { BlockedSums } from "../../lib/diagnostics/probabilistic/blocked-sums.js";
import { normalCrps, normalProbability, normalQuantile } from "../../lib/diagnostics/probabilistic/normal.js";
import { halfWidthOfMean } from "../../lib/diagnostics/time-mean.js";
import { createBackend, forecastEnsemble, forecastFile } from "../../lib/index.js";
import { renderPage } from "../../lib/report/render-page.js";
import { forecastSection } from "../../lib/report/run/forecast-scores.js";
import { readNetcdf, writeNetcdf } from "../support/netcdf.js";
import { scratchFolders } from "../support/run-directories.js";

const newFolder = scratchFolders();
const native = createBackend({ threads: 1 });
const normals = (purpose, count) => createContext(native, 1, 0).random(purpose).normals(count);
const ensembleOf = (...members) => ({
  members: members.length,
  size: members[0].length,
  values: Float64Array.from(members.flatMap((member) => [...member])),
});
const still = (size, changes = {}) => ({ name: "still", size, forecast() {}, ...changes });

/** Two samples of its free run, ±√½, have a mean of 0 and a standard deviation of 1. */
const standard = (size, changes = {}) =>
  still(size, {
    forecast: ({ values }) => values.set(values.map((value) => -value)),
    climate: { start: () => new Float64Array(size).fill(Math.SQRT1_2), spinupHours: 1, spacingHours: 1 },
    ...changes,
  });

function started(model, members, options, backend = native) {
  const contextAt = (cycle) => createContext(backend, 1, cycle);
  const setup = { model, members, hasTruth: true, intervalHours: 1, contextAt };
  const climateSamples = model.climate ? 2 : 0;
  return forecastScores(setup, { leadHours: [0], everyCycles: 1, climateSamples, ...options });
}

const viewOf = ({ truth, ...rest }, at, backend = native) => ({
  ...createContext(backend, 1, at + 1),
  timeHours: at,
  truth: Float64Array.from(truth),
  ...rest,
});

async function scored(model, cases, options = {}, backend = native) {
  const diagnostic = started(model, cases[0].ensemble.members, options, backend);
  for (const [at, each] of cases.entries()) await diagnostic.analysis(viewOf(each, at, backend));
  return diagnostic.summary();
}

/** Members and truth share a signal, and are drawn alike about it: a reliable ensemble in a standard normal climate. */
function reliable(members, size, count) {
  return Array.from({ length: count }, (_, time) => {
    const signal = normals(`signal ${time}`, size);
    const draws = normals(`draws ${time}`, (members + 1) * size).map(
      (draw, at) => 0.8 * signal[at % size] + 0.6 * draw,
    );
    return { ensemble: { members, size, values: draws.slice(size) }, truth: draws.slice(0, size) };
  });
}

it("knows the normal distribution", () => {
  expect(normalProbability(1)).toBeCloseTo(0.8413447460685429, 14);
  expect(normalProbability(-5)).toBeCloseTo(2.866515718791939e-7, 14);
  expect(normalQuantile(0.001)).toBeCloseTo(-3.090232306167813, 10);
  expect(normalCrps(0, 2)).toBeCloseTo((2 * (Math.SQRT2 - 1)) / Math.sqrt(Math.PI), 14);
  expect(normalCrps(-50, 2)).toBeCloseTo(50 - 2 / Math.sqrt(Math.PI), 12);
});

it("gives a mean the interval of its blocks, and a ratio that of the delta method", () => {
  const series = normals("series", 160);
  const sums = new BlockedSums(2);
  for (const value of series) sums.add(Float64Array.of(100 + value, 50 - value));
  const blocks = Array.from({ length: 40 }, (_, at) => series.slice(4 * at, 4 * at + 4).reduce((a, b) => a + b) / 4);
  const halfWidth = ({ mean, interval }) => interval[1] - mean;
  expect(halfWidth(sums.estimate(([first]) => first))).toBeCloseTo(halfWidthOfMean(blocks), 10);
  const slope = 150 / sums.means[1] ** 2;
  expect(halfWidth(sums.estimate(([top, bottom]) => top / bottom)) / halfWidthOfMean(blocks) / slope).toBeCloseTo(1, 2);
});

describe.each(["native", "reference"] as const)("probabilistic scores on the %s backend", (name) => {
  const backend = createBackend({ name, threads: 1 });
  const close = (mean) => ({ mean: expect.closeTo(mean, 12) });

  it("match a weighted case worked by hand", async () => {
    const model = standard(3, { norm: { weights: Float64Array.of(2, 1, 1), units: "" } });
    // Above 0: 2, 1 and 1 of the 2 members, and it happens at the first two elements. A member at 0 is not above.
    const cases = [{ ensemble: ensembleOf([1, 0, -1], [3, 2, 1]), truth: [2, 3, -2] }];
    const options = { events: [{ above: 0 }, { belowSd: -0.5 }], ignoranceCategories: 3 };
    const [lead] = (await scored(model, cases, options, backend)).leads;
    const crps = 0.5 * 0.5 + 0.25 * 1.5 + 0.25 * 1.5;
    const climateCrps = 0.75 * normalCrps(2, 1) + 0.25 * normalCrps(3, 1);
    const ignorance = -0.5 * Math.log2(7 / 9) - 0.5 * Math.log2(4 / 9);
    expect(lead).toMatchObject({
      spreadErrorRatio: close(Math.sqrt((1.5 * 2) / 2)),
      crpsSkill: close(1 - crps / climateCrps),
      ignorance: close(ignorance),
      ignoranceSkill: close(1 - ignorance / Math.log2(3)),
      byVariable: { state: { crps: close(crps) } },
    });
    expect(lead.events[0]).toMatchObject({
      name: "> 0",
      baseRate: 0.75,
      brier: close(0.125),
      brierSkill: close(1 - 0.125 / 0.25),
      brierParts: { reliability: 0, resolution: 0.0625, uncertainty: 0.1875 },
      ignorance: close(-0.5 * Math.log2(2.5 / 3) + 0.5),
      reliability: [
        { probability: 0.5, frequency: close(0.5), share: 0.5 },
        { probability: 1, frequency: close(1), share: 0.5 },
      ],
      roc: { falseAlarmRates: [0, 0, 1, 1], hitRates: [0, 2 / 3, 1, 1] },
      rocArea: close(5 / 6),
    });
    const chance = 0.3085375387259869;
    expect(lead.events[1]).toMatchObject({
      name: "anomaly < -0.5 sd",
      brierSkill: close(1 - 0.0625 / (0.75 * chance ** 2 + 0.25 * (1 - chance) ** 2)),
      rocArea: close(1),
    });
  });

  it("are of pairs about the control or the mean, whose own mean has no sampling error", async () => {
    const cases = [{ ensemble: ensembleOf([1], [5]), control: ensembleOf([2]), truth: [0] }];
    const at = async (options) => await scored(still(1), cases, options, backend);
    expect(await at({ from: "pairs" })).toMatchObject({
      about: "control",
      leads: [{ error: 2, spreadErrorRatio: close(Math.sqrt(5) / 2) }],
    });
    expect(await at({ from: "pairs", about: "mean" })).toMatchObject({
      leads: [{ error: 3, spreadErrorRatio: close(2 / 3) }],
    });
    expect((await at({ from: "control" })).leads).toEqual([{ leadHours: 0, forecasts: 1, error: 2 }]);
  });
});

it("scores a reliable Gaussian ensemble as theory says", async () => {
  const [lead] = (await scored(standard(2000), reliable(4, 2000, 20), { events: [{ above: 0 }] })).leads;
  // Two draws about one signal have the correlation 0.64, and fall on opposite sides of 0 with chance acos(0.64)/π.
  const brier = (1 + 1 / 4) * (Math.acos(0.64) / (2 * Math.PI));
  const expectations = [
    [lead.spreadErrorRatio, 1],
    [lead.crpsSkill, 1 - 0.6 * (1 + 1 / 4)],
    [lead.events[0].brier, brier],
    [lead.events[0].brierSkill, 1 - 4 * brier],
  ];
  for (const [{ mean, interval }, exact] of expectations) {
    expect(interval[1] - mean).toBeLessThan(0.02);
    // About four standard errors.
    expect(Math.abs(mean - exact)).toBeLessThan(2 * (interval[1] - mean));
  }
  const { reliability, resolution, uncertainty } = lead.events[0].brierParts;
  expect(reliability - resolution + uncertainty).toBeCloseTo(lead.events[0].brier.mean, 12);
});

it("bins the error by spread, and keeps variables apart", async () => {
  const variables = [
    { name: "a", units: "m", offset: 0, size: 2 },
    { name: "b", units: "K", offset: 2, size: 1 },
  ];
  const cases = [{ ensemble: ensembleOf([-1, -10, 4], [1, 10, 6]), truth: [2, 7, 8] }];
  const events = [{ variable: "b", above: 5 }];
  const [lead] = (await scored(still(3, { variables }), cases, { events })).leads;
  expect(lead.byVariable.a.spreadErrorBins).toMatchObject([
    { spread: expect.closeTo(Math.sqrt(3), 12), error: { mean: 2 }, share: 0.5 },
    { spread: expect.closeTo(Math.sqrt(300), 12), error: { mean: 7 }, share: 0.5 },
  ]);
  expect(lead.events).toMatchObject([{ name: "b > 5", brier: { mean: 0.25 }, rocArea: { mean: Number.NaN } }]);
  expect(lead.crpsSkill).toBeUndefined();
  const refusals = [
    [{ events: [{ above: 1 }] }, /needs a "variable"/],
    [{ events: [{ variable: "c", above: 1 }] }, /are a, b/],
    [{ events: [{ aboveSd: 1 }] }, /needs a climate/],
    [{ events, from: "mean" }, /need an ensemble/],
    [{ about: "mean" }, /only for "from: pairs"/],
  ];
  for (const [options, reason] of refusals) expect(() => started(still(3, { variables }), 2, options)).toThrow(reason);
  await expect(scored(still(3), cases, { from: "pairs", about: "control" })).rejects.toThrow(/keeps no control/);
});

it("resumes, also from a checkpoint that lacks these scores, and shows them", async () => {
  const cases = reliable(3, 20, 14);
  const [whole, resumed, older] = [0, 1, 2].map(() => started(standard(20), 3, { from: "pairs", leadHours: [0, 2] }));
  for (const [at, each] of cases.entries()) {
    if (at === 5) {
      resumed.restore(whole.save());
      older.restore(
        Object.fromEntries(Object.entries(whole.save()).filter(([key]) => !/probabilistic|Squares/.test(key))),
      );
    }
    for (const diagnostic of at < 5 ? [whole] : [whole, resumed, older]) await diagnostic.analysis(viewOf(each, at));
  }
  const scores = whole.summary();
  expect(resumed.summary()).toEqual(scores);
  expect(scores).toMatchObject(older.summary());
  expect(older.summary().leads[0].events).toBeUndefined();
  expect(String(diagnosticTables({ diagnostics: { forecastScores: scores } }))).toMatch(
    /CRPSS[\s\S]*anomaly > 1 sd +Brier/,
  );
  const page = await renderPage({ title: "", sections: [forecastSection(JSON.parse(JSON.stringify(scores)), "")] });
  for (const title of ["Error against spread: state", "Reliability: anomaly", "ROC: anomaly"])
    expect(page).toContain(title);
  expect(page).not.toContain("NaN");
});

describe("a forecast of pairs", () => {
  const model = still(2, { forecast: ({ values }) => values.set(values.map((value) => 2 * value)) });
  const ensemble = ensembleOf([1, 10], [3, 30]);
  const forecast = async (pairs) => [
    ...(await forecastEnsemble({ model, ensemble, hours: 1, pairs, backend: native })).values,
  ];

  it("is about the mean, a control or another centre", async () => {
    expect(await forecast(false)).toEqual([2, 20, 6, 60]);
    expect(await forecast(true)).toEqual([2, 20, 6, 60, 6, 60, 2, 20]);
    const control = Float64Array.of(0, 10);
    expect(await forecast({ control })).toEqual([2, 20, -2, 20, 6, 60, -6, -20]);
    expect(await forecast({ control, centre: Float64Array.of(1, 0) })).toEqual([4, 0, 0, 0, 8, 40, -4, -40]);
    await expect(forecast({ control: Float64Array.of(1) })).rejects.toThrow(/pairs.control: a state has 1 elements/);
    await expect(forecast({ centre: Float64Array.of(1, Number.NaN) })).rejects.toThrow(/pairs.centre: element 1/);
  });

  it("doubles the members of a file", async () => {
    const folder = newFolder();
    mkdirSync(folder);
    const initial = writeNetcdf(join(folder, "in.nc"), {
      dimensions: { member: 2, element: 2 },
      variables: {
        member: { dimensions: ["member"], values: [7, 8] },
        weight: { dimensions: ["member"], values: [1, 1] },
        state: { dimensions: ["member", "element"], values: [...ensemble.values] },
      },
    });
    const control = writeNetcdf(join(folder, "control.nc"), {
      dimensions: { element: 2 },
      variables: { state: { dimensions: ["element"], values: [0, 10] } },
    });
    const options = { model, initial, hours: 1, out: join(folder, "out.nc"), backend: native };
    await expect(forecastFile({ ...options, pairs: { control: initial } })).rejects.toThrow(/holds 2 members/);
    await expect(forecastFile({ ...options, initial: control, pairs: true })).rejects.toThrow(/no member dimension/);
    expect(await forecastFile({ ...options, pairs: { control } })).toMatchObject({
      members: 4,
      notes: ["left out of the forecast: weight"],
    });
    const { variables } = readNetcdf(options.out);
    expect([...variables.member.values]).toEqual([0, 1, 2, 3]);
    expect([...variables.state.values]).toEqual([2, 20, -2, 20, 6, 60, -6, -20]);
  });
});
