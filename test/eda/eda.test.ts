import { describe, expect, it } from "vitest";
import { createBackend } from "../../lib/backend/create.js";
import { createContext } from "../../lib/core/context.js";
import { emptyEnsemble } from "../../lib/core/ensemble.js";
import { direct, ensembleOfAnalyses, fourDVar, lorenz96, runExperiment, threeDVar } from "../../lib/index.js";
import { NoiseFactor } from "../../lib/methods/eda/noise-factor.js";
import { perturbObservations } from "../../lib/methods/eda/observation-noise.js";
import { covarianceOf, elementOf, expectClose, expectSameBits, meanOf } from "../support/arrays.js";
import { sampleGaussian } from "../support/dense-kalman.js";
import { linearModel, recordCycles } from "../support/experiments.js";

const backend = createBackend({ threads: 1 });

// Matrices are 2 × 2, row after row. Only the first element is observed.
const A = [1.1, 0.5, -0.5, 1];
const R = 0.25;
const times = (a, b) => [0, 1, 2, 3].map((at) => a[at & 2] * b[at & 1] + a[(at & 2) + 1] * b[(at & 1) + 2]);
const transposed = ([a, b, c, d]) => [a, c, b, d];
const evolved = (p) => times(times(A, p), transposed(A));
const analysed = ([a, b, , d]) => [a * R, b * R, b * R, d * (a + R) - b * b].map((value) => value / (a + R));
const fixedPoint = (step) => Array.from({ length: 300 }).reduce(step, [1, 0, 0, 1]);

function multiply(matrix, from, to) {
  for (let at = 0; at < from.values.length; at += 2) {
    const [x, y] = [from.values[at], from.values[at + 1]];
    to.values[at] = matrix[0] * x + matrix[1] * y;
    to.values[at + 1] = matrix[2] * x + matrix[3] * y;
  }
}

function denseCovariance([a, b, , d]) {
  const root = [Math.sqrt(a), 0, b / Math.sqrt(a), Math.sqrt(d - b ** 2 / a)];
  const start = () => ({
    controlSize: 2,
    standardDeviations: Float64Array.of(Math.sqrt(a), Math.sqrt(d)),
    apply: (from, to) => multiply(root, from, to),
    adjoint: (from, to) => multiply(transposed(root), from, to),
  });
  return { name: "dense", start };
}

function whiteCovariance(variance) {
  const scale = (from, to) => to.values.set(from.values.map((value) => Math.sqrt(variance) * value));
  const start = ({ size }) => {
    const standardDeviations = new Float64Array(size).fill(Math.sqrt(variance));
    return { controlSize: size, standardDeviations, apply: scale, adjoint: scale };
  };
  return { name: "white", start };
}

const rotating = linearModel(2, 1, {
  forecast: (states) => multiply(A, states, states),
  linearize(states) {
    multiply(A, states, states);
    return { tangent: (batch) => multiply(A, batch, batch), adjoint: (batch) => multiply(transposed(A), batch, batch) };
  },
});

const withNoise = (model, variance) => ({
  ...model,
  deterministic: model,
  forecast(states, context) {
    model.forecast(states, context);
    const noise = context.random("forcing").normals(states.values.length);
    states.values.set(states.values.map((value, at) => value + Math.sqrt(variance) * noise[at]));
  },
});

function linearRun(options, changes = {}) {
  const observations = direct({ elements: [0], errorSd: Math.sqrt(R), everyHours: 1 });
  const filter = ensembleOfAnalyses({ sdFactor: 1, ...options });
  const size = { members: 400, cycles: 24, initialEnsemble: { aroundTruthSd: 0.1 } };
  return recordCycles({ model: rotating, observations, filter, backend, ...size, ...changes });
}

/** 400 members over 16 cycles give a variance to about 3%. */
function expectCovariance(recorded, expected) {
  const samples = recorded.slice(8).map(({ ensemble }) => sampleGaussian(ensemble).covariance);
  const mean = expected.map((_, at) => meanOf(samples.map((sample) => sample[at])));
  expectClose(mean, expected, 0.08);
}

describe("with a linear model and the optimal B, the members' covariance", () => {
  const perfect = fixedPoint((p) => evolved(analysed(p)));

  it("is the Kalman filter's in OBS", async () => {
    expectCovariance(
      await linearRun({ analysis: threeDVar({ covariance: denseCovariance(perfect) }) }),
      analysed(perfect),
    );
  });

  it("is K R Kᵀ in OBS-OBS, with the gain of 1.4² B", async () => {
    const analysis = threeDVar({ covariance: denseCovariance(perfect) });
    const gain = [0, 1].map((row) => (1.96 * perfect[row]) / (1.96 * perfect[0] + R));
    const expected = [0, 1, 2, 3].map((at) => gain[at >> 1] * R * gain[at & 1]);
    expectCovariance(await linearRun({ analysis, backgrounds: "control", sdFactor: undefined }), expected);
  });

  it("is that of a filter with Q in ST", async () => {
    const b = fixedPoint((p) => evolved(analysed(p)).map((value, at) => value + (at % 3 === 0 ? 0.2 : 0)));
    const analysis = threeDVar({ covariance: denseCovariance(b) });
    expectCovariance(await linearRun({ analysis }, { model: withNoise(rotating, 0.2) }), analysed(b));
  });

  it("is that of a filter with Q = f² B in XB", async () => {
    const b = fixedPoint((p) => evolved(analysed(p)).map((value) => value / (1 - 0.6 ** 2)));
    const analysis = threeDVar({ covariance: denseCovariance(b) });
    expectCovariance(await linearRun({ analysis, backgroundNoise: { factor: 0.6 } }), analysed(b));
  });

  it.each([1, 2])("is so with 4D-Var over %i legs, whose noise enters at the start of the window", async (legs) => {
    const throughWindow = (p) => Array.from({ length: legs }).reduce((each) => analysed(evolved(each)), p);
    const b = fixedPoint((p) => throughWindow(p).map((value) => value / (1 - 0.6 ** 2)));
    const options = { analysis: fourDVar({ covariance: denseCovariance(b) }), backgroundNoise: { factor: 0.6 } };
    expectCovariance(await linearRun(options, { analysisEveryHours: legs }), throughWindow(b));
  });
});

describe("the control", () => {
  const covariance = denseCovariance([1, 0.3, 0.3, 2]);

  it.each([threeDVar, fourDVar])(
    "is a plain analysis whatever perturbs the members, through a window",
    async (method) => {
      const analysis = method({ covariance, tolerance: 1e-10 });
      const initial = (members) => ({ members, size: 2, values: new Float64Array(2 * members).fill(1) });
      const common = { cycles: 4, truth: rotating, analysisEveryHours: 2 };
      const alone = await linearRun(
        { analysis },
        { ...common, filter: analysis, members: 1, initialEnsemble: initial(1) },
      );
      const changes = { ...common, model: withNoise(rotating, 1), members: 3, initialEnsemble: initial(3) };
      const recorded = await linearRun({ analysis, backgroundNoise: { factor: 1 } }, changes);
      expectClose(recorded[3].control.state, alone[3].ensemble.values, 1e-9);
    },
  );

  it("alone takes the variances of the day, unless all are to", async () => {
    const run = async (ensembleVariances) =>
      (await linearRun({ analysis: threeDVar({ covariance }), ensembleVariances }, { members: 5, cycles: 3 }))[2];
    const [none, control, all] = [await run(undefined), await run({}), await run({ usedBy: "all" })];
    expectSameBits(control.ensemble.values, none.ensemble.values);
    expect(control.control.state).not.toEqual(none.control.state);
    expect(all.ensemble.values).not.toEqual(none.ensemble.values);
  });
});

it("keeps B at its floor where the feedback would collapse it", async () => {
  const analysis = threeDVar({ covariance: whiteCovariance(4), varianceSamples: 2 });
  const { diagnostics, estimates } = await runExperiment({
    model: linearModel(10, 0.5),
    observations: direct({ everyHours: 1 }),
    filter: ensembleOfAnalyses({ analysis, ensembleVariances: { usedBy: "all", floor: 0.1 } }),
    diagnostics: ["observation-influence"],
    ...{ members: 10, spinup: 15, cycles: 2, backend },
  });
  expect(estimates.flooredShare).toBe(1);
  expect(diagnostics.observationInfluence.all.influence.mean).toBeCloseTo(0.04 / 1.04, 6);
});

describe("the factor f", () => {
  it("finds the Q that the model lacks: f² = Q / B", async () => {
    const [model, q] = [linearModel(200, 0.9), 0.5];
    const b = Array.from({ length: 100 }).reduce((p) => (0.81 * p) / (p + 1) + q, 1);
    const { estimates } = await runExperiment({
      truth: withNoise(model, q),
      model,
      observations: direct({ everyHours: 12 }),
      filter: ensembleOfAnalyses({ analysis: threeDVar({ covariance: whiteCovariance(b) }), backgroundNoise: {} }),
      ...{ members: 10, spinup: 24, cycles: 48, backend },
    });
    expect(Math.abs(estimates.noiseFactor.state - Math.sqrt(q / b))).toBeLessThan(0.03);
  });

  const sphere = (latitudes, vertical?) => ({
    geometry: { kind: "sphere" },
    count: latitudes.length,
    coordinates: Float64Array.from(latitudes.flatMap((latitude) => [latitude, 0])),
    vertical,
  });
  const variables = ["u", "t", "q"].map((name, index) => ({ name, offset: 4 * index, size: 4 }));
  const setup = { size: 12, locations: sphere([-60, 0, 20, 60]), model: { variables }, intervalHours: 36 };
  /** Each group is 20 innovations of 7 ± a, whose variance is 20 a² / 19. σₒ² is 1. */
  function sample(...groups: [type: string, latitude: number, innovationVariance: number, eda: number][]) {
    const rows = groups.flatMap((group) => new Array(20).fill(group));
    return {
      types: rows.map(([type]) => type),
      locations: sphere(rows.map(([, latitude]) => latitude)),
      values: Float64Array.from(rows, ([, , variance], at) => 7 + (-1) ** at * Math.sqrt(0.95 * variance)),
      predictions: new Float64Array(rows.length),
      errorVariances: new Float64Array(rows.length).fill(1),
      ensembleVariances: Float64Array.from(rows, (row) => row[3]),
    };
  }

  it("follows equation 2.3 in each band, for the variables that each type informs", () => {
    const factor = new NoiseFactor({ variablesByType: { wind: ["u"] } }, setup);
    factor.learn(sample(["wind", 50, 5, 3], ["wind", 0, 5, 4.5], ["wind", -50, 0.5, 0], ["t", 50, 11, 3.6]));
    const pooled = Math.sqrt((0.25 + 0.64) / 2);
    // 20°N is half way up the ramp. t has evidence in one band only, and q has none.
    expectClose(factor.field(), [0, 0, 0.25, 0.5, 0.8, 0.8, 0.8, 0.8, 0, 0, pooled / 2, pooled], 1e-12);
    expect(factor.table()["u north"]).toBeCloseTo(0.5, 12);
  });

  it("differs by layer", () => {
    const locations = sphere([0, 0, 0, 0], Float64Array.of(1, 2, 3, Number.NaN));
    const factor = new NoiseFactor({ latitudeEdges: [], verticalEdges: [2.5] }, { ...setup, locations });
    const given = sample(["u", 0, 5, 3], ["u", 0, 11, 3.6]);
    factor.learn({
      ...given,
      locations: { ...given.locations, vertical: given.values.map((_, at) => (at < 20 ? 0 : 9)) },
    });
    expectClose(factor.field().subarray(0, 4), [0.5, 0.5, 0.8, 0.65], 1e-12);
  });

  it("is held for three days, forgets older ones, and resumes", () => {
    const first = new NoiseFactor({}, setup);
    for (const eda of [0, 0, 3]) first.learn(sample(["u", 50, 5, eda]));
    const resumed = new NoiseFactor({}, setup);
    resumed.restore(first.save());
    expect(resumed.table()["u north"]).toBe(1);
    resumed.learn(sample(["u", 50, 5, 3]));
    expect(resumed.table()["u north"]).toBeCloseTo(Math.sqrt(1 - 3 / ((40 * 4.75) / 39 - 1)), 12);
  });
});

it.each([
  ["sphere", { kind: "sphere" }, [0, 0, 0, 9, 0, 9, 0, 90], { lengthKm: 1000 }, 2 * 6.37122 * Math.sin(Math.PI / 40)],
  [
    "ring",
    { kind: "cartesian", periods: [40] },
    [0, 38, 38, 20],
    { length: 3, types: ["a"] },
    ((40 / Math.PI) * Math.sin(Math.PI / 20)) / 3,
  ],
])(
  "observation perturbations on a %s have their variance and correlation",
  async (_, geometry, points, length, chord) => {
    const observations = {
      values: Float64Array.of(1, 2, 3, 4),
      errorVariances: Float64Array.of(1, 4, 1, 1),
      types: ["a", "a", "b", "a"],
      locations: { geometry, count: 4, coordinates: Float64Array.from(points) },
    };
    const drawn = emptyEnsemble(3000, 4);
    for (let cycle = 0; cycle < 100; cycle++) {
      const target = { members: 30, size: 4, values: drawn.values.subarray(120 * cycle, 120 * (cycle + 1)) };
      await perturbObservations(observations, [length], target, createContext(backend, 1, cycle));
    }
    const [first, near, otherType, far] = [0, 1, 2, 3].map((index) => elementOf(drawn, index));
    const scaled = near.map((value) => value / 2);
    const found = [first, scaled, otherType, far].map((other) => covarianceOf(first, other));
    expectClose([...found, covarianceOf(scaled, scaled)], [1, Math.exp(-(chord ** 2) / 2), 0, 0, 1], 0.08);
    expect(Math.abs(meanOf(far) - 4)).toBeLessThan(0.06);
  },
);

it.each([
  [{ backgrounds: "control", backgroundNoise: {} }, /takes no noise/],
  [{ backgroundNoise: { factor: 1, retuneHours: 6 } }, /not tuned/],
  [{ backgroundNoise: { latitudeEdges: [0] } }, /on the sphere/],
  [{ backgroundNoise: { verticalEdges: [0] } }, /no vertical coordinate/],
  [{ backgroundNoise: { variablesByType: { x: ["y"] } } }, /unknown variable "y"/],
  [{ backgroundNoise: { variablesByType: { y: ["x"] } } }, /no observation has the type "y"/],
  [{ observationCorrelations: [{ length: 1, types: ["y"] }] }, /no observation has the type "y"/],
  [{ observationCorrelations: [{ lengthKm: 1 }] }, /off the sphere/],
  [{ observationCorrelations: [{ length: 1 }, { length: 2, types: ["x"] }] }, /one entry at most/],
])("refuses %j", async (options, message) => {
  const run = async () => {
    const filter = ensembleOfAnalyses({ analysis: threeDVar({ covariance: whiteCovariance(1) }), ...options });
    return runExperiment({
      model: lorenz96({ size: 8 }),
      observations: direct(),
      filter,
      members: 3,
      cycles: 1,
      backend,
    });
  };
  await expect(run()).rejects.toMatchObject({
    code: "ENSDA_INVALID_ARGUMENT",
    message: expect.stringMatching(message),
  });
});
