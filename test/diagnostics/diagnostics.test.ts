import { describe, expect, it } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { startDiagnostics } from "../../lib/diagnostics/diagnostics.js";
import { createBackend, cycles, etkf, runExperiment } from "../../lib/index.js";
import { everyElement, linearModel } from "../support/experiments.js";

const backend = createBackend({ threads: 1 });
const context = createContext(backend, 1, 1);
const ensembleOf = (...members: number[][]) => ({
  members: members.length,
  size: members[0].length,
  values: Float64Array.from(members.flat()),
});

/** One diagnostic's summary after a single cycle. */
async function after(name, view, { model = {}, ...setup } = {}) {
  const { members, size } = view.ensemble;
  const diagnostics = startDiagnostics([name], {
    model: linearModel(size, 1, model),
    members,
    hasTruth: "truth" in view,
    ...setup,
  });
  await diagnostics.background({ ...context, ...view });
  await diagnostics.analysis({ ...context, ...view });
  return Object.values(diagnostics.summary())[0];
}

const CASES = 20_000;
const MEMBERS = 4;
const gaussian = { members: MEMBERS, size: CASES, values: context.random("members").normals(MEMBERS * CASES) };
const truth = context.random("truth").normals(CASES);
/** Errors of variance 3 make the observations' variance 4. */
const observed = {
  ensemble: gaussian,
  predictions: gaussian,
  observations: {
    values: context
      .random("noise")
      .normals(CASES)
      .map((noise, index) => truth[index] + Math.sqrt(3) * noise),
    errorVariances: new Float64Array(CASES).fill(3),
    types: new Array(CASES).fill("t"),
  },
};

describe("rank histograms", () => {
  it("share a tie among its ranks, and split by what is observed", async () => {
    const view = { ensemble: ensembleOf([0, 1], [5, 2], [5, 3]), truth: Float64Array.of(5, 0) };
    const { analysis } = await after("rank-histogram", view, { observedElements: Int32Array.of(0, 0) });
    expect(analysis).toEqual({
      all: [1 / 2, 1 / 6, 1 / 6, 1 / 6].map((share) => expect.closeTo(share, 15)),
      observed: [0, 1 / 3, 1 / 3, 1 / 3],
      unobserved: [1, 0, 0, 0],
    });
  });

  it("are flat for a reliable ensemble, against the truth or noisy observations", async () => {
    const { background } = await after("rank-histogram", { ensemble: gaussian, truth });
    const { byType } = await after("rank-histogram", observed);
    for (const frequency of [...background.all, ...byType.t])
      expect(Math.abs(frequency - 0.2)).toBeLessThan(4 * Math.sqrt(0.16 / CASES));
  });
});

describe("CRPS", () => {
  it("is the integral of the squared difference of distributions", async () => {
    // The steps are 1/3 from 0 to 1, 2/3 from 1 to 2, and −1/3 from 2 to 4.
    const { analysis } = await after("crps", { ensemble: ensembleOf([0], [4], [1]), truth: Float64Array.of(2) });
    expect(analysis.all.mean).toBeCloseTo(1 / 9 + 4 / 9 + 2 / 9, 14);
  });

  it("is σ (1 + 1/K) / √π for a reliable Gaussian ensemble, and σ / √π when fair", async () => {
    const { background } = await after("crps", { ensemble: gaussian, truth });
    const { byType } = await after("crps", observed);
    for (const [{ mean, fair }, sd] of [
      [background.all, 1],
      [byType.t, 2],
    ]) {
      expect(Math.abs((mean * Math.sqrt(Math.PI)) / sd - 1.25)).toBeLessThan(0.03);
      expect(Math.abs((fair * Math.sqrt(Math.PI)) / sd - 1)).toBeLessThan(0.03);
    }
  });
});

it.each([
  [
    2,
    [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ],
  ],
  [
    1.8,
    [
      [2, 0],
      [-2, 0],
      [0, 1],
      [0, -1],
    ],
  ],
  [
    1,
    [
      [1, 3],
      [2, 6],
      [7, 21],
    ],
  ],
  [
    0,
    [
      [0.1, 3],
      [0.1, 3],
      [0.1, 3],
    ],
  ],
])("finds an ensemble dimension of %d", async (dimension, members) => {
  const { background } = await after("ensemble-dimension", { ensemble: ensembleOf(...members) });
  expect(background.mean).toBeCloseTo(dimension, 12);
});

describe("a state of two variables", () => {
  const view = { ensemble: ensembleOf([0, 0, 0], [2, 4, 6]), truth: Float64Array.of(0, 0, 8) };
  const model = {
    norm: { weights: Float64Array.of(1, 3, 0), units: "" },
    variables: [
      { name: "u", units: "m/s", offset: 0, size: 2 },
      { name: "t", units: "K", offset: 2, size: 1 },
    ],
    measures: { last: (state) => state[2] },
  };

  it("is scored in each variable's own units", async () => {
    const { u, t } = await after("variable-split", view, { model });
    expect([u.analysis.error, u.analysis.spread, t.background.error]).toEqual([
      Math.sqrt(13 / 4),
      Math.sqrt(26 / 4),
      5,
    ]);
    expect(Object.keys((await after("crps", view, { model })).analysis)).toEqual(["byVariable"]);
  });

  it("is split into observed and unobserved in the norm's units", async () => {
    const split = await after("observed-split", view, { model, observedElements: Int32Array.of(0) });
    expect([split.observed.analysis.error, split.unobserved.analysis.error]).toEqual([2, 4]);
  });

  it("has the measures of the mean and of the truth", async () => {
    expect(await after("measures", view, { model })).toEqual({ last: { analysis: { mean: 3 }, truth: { mean: 8 } } });
  });
});

it("recovers R, HBHᵀ and HAHᵀ from an optimal analysis", async () => {
  // B = 1 and R = 3 give a gain of 1/4, A = 3/4, and innovations of size 2.
  const moments = (mean: number[], variance: number) => ({ mean, variance: [variance, variance] });
  const { t } = await after("desroziers", {
    ensemble: ensembleOf([0], [1]),
    observations: { values: [12, 8], errorVariances: [3, 3], types: ["t", "t"] },
    prior: moments([10, 10], 1),
    posterior: moments([10.5, 9.5], 0.75),
  });
  const both = (variance: number) => ({ diagnosed: variance, assumed: variance });
  expect(t).toEqual({ count: 2, observation: both(3), background: both(1), analysis: both(0.75) });
});

describe("in a run", () => {
  const experiment = {
    model: linearModel(3, 1.1),
    observations: everyElement(1),
    filter: etkf(),
    members: 5,
    cycles: 12,
    spinup: 3,
    backend,
  };

  it("they see only scored cycles, and change nothing", async () => {
    const { diagnostics, ...result } = await runExperiment({ ...experiment, diagnostics: ["crps", "desroziers"] });
    expect(result).toEqual(await runExperiment(experiment));
    expect(diagnostics.desroziers.direct.count).toBe(36);
  });

  it.each([
    ["measures", /linear defines no "measures"/],
    ["variable-split", /linear names no "variables"/],
    ["observed-split", /not known to be of single state elements/],
    ["crsp", /unknown name "crsp".*crps/],
  ])("%s is refused with the reason", async (name, reason) => {
    await expect(runExperiment({ ...experiment, diagnostics: [name] })).rejects.toThrow(reason);
  });

  it("they are refused where nothing would report them", async () => {
    await expect(cycles({ ...experiment, diagnostics: ["crps"] }).next()).rejects.toThrow(/Use runExperiment/);
  });
});
