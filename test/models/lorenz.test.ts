import { describe, expect, test } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, singleMember } from "../../lib/core/ensemble.js";
import { ScoreHistory } from "../../lib/diagnostics/scores.js";
import {
  buildExperiment,
  createBackend,
  direct,
  etkf,
  functionModel,
  lorenz63,
  lorenz96,
  lorenz96SlowFast,
  type Model,
  presetConfig,
  runExperiment,
  twoLevel,
} from "../../lib/index.js";
import { FreeRun } from "../../lib/models/free-run.js";
import { covarianceOf, elementOf, expectClose, expectSameBits, meanOf, noisyEnsemble } from "../support/arrays.js";
import { reference } from "../support/backends.js";

const backend = createBackend({ threads: 1 });
const context = createContext(backend, 1, 1);

async function forecast(model: Model, ensemble: Ensemble, hours: number): Promise<Ensemble> {
  await model.forecast(ensemble, { ...context, startHours: 0, hours });
  return ensemble;
}

async function climateSample(model: Model, count: number): Promise<Ensemble> {
  const run = await FreeRun.spunUp(model, context);
  const sample = emptyEnsemble(count, model.size);
  for (let index = 0; index < count; index++) {
    await run.advance(60);
    memberOf(sample, index).set(run.state);
  }
  return sample;
}

describe("lorenz96", () => {
  test("has the published climate: mean 2.34, standard deviation 3.63", async () => {
    const { values } = await climateSample(lorenz96(), 4000);
    expect(Math.abs(meanOf(values) - 2.34)).toBeLessThan(0.03);
    expect(Math.abs(Math.sqrt(covarianceOf(values, values)) - 3.63)).toBeLessThan(0.03);
  });

  test("the bias is one sine wave round the ring, from zero at the first point", async () => {
    const model = lorenz96({ size: 4, forcing: 1, biasAmplitude: 3, step: 1e-7 });
    const { values } = await forecast(model, emptyEnsemble(1, 4), 120e-7);
    expectClose(values, [1e-7, 4e-7, 1e-7, -2e-7], 1e-6);
  });

  test("random forcing has its variance, and is new at every step", async () => {
    // From rest and for so short a time, x is the integral of the forcing. 100 steps take several kernel calls.
    const model = lorenz96({ size: 500, forcing: 0, damping: 0, forcingNoiseVariance: 4, step: 1e-5 });
    const { values } = await forecast(model, emptyEnsemble(12, 500), 100 * 120e-5);
    const standardError = Math.sqrt(2 / values.length);
    expect(Math.abs(covarianceOf(values, values) / (100 * 4 * 1e-10) - 1)).toBeLessThan(4 * standardError);
  });

  test("a member's random forcing does not depend on the size of the ensemble", async () => {
    const model = lorenz96({ size: 1001, forcingNoiseVariance: 4 });
    const few = await forecast(model, emptyEnsemble(2, 1001), 36);
    const many = await forecast(model, emptyEnsemble(11, 1001), 36);
    expectSameBits(many.values.subarray(0, 2002), few.values);
    expect(few.values[0]).not.toBe(few.values[1001]);
  });

  test("a blow-up in a long noisy forecast is left for the caller to find", async () => {
    const model = lorenz96({ size: 3000, forcingNoiseVariance: 1, step: 0.5 });
    const { values } = await forecast(model, noisyEnsemble(1, 1, 3000), 6000);
    expect(Number.isFinite(values[0])).toBe(false);
  });
});

test("lorenz63 has the known mean of z, 23.55, and the balance ⟨x y⟩ = β ⟨z⟩", async () => {
  const sample = await climateSample(lorenz63(), 8000);
  const [x, y, z] = [0, 1, 2].map((element) => elementOf(sample, element));
  expect(Math.abs(meanOf(z) - 23.55)).toBeLessThan(0.3);
  expect(meanOf(x.map((value, index) => value * y[index])) / meanOf(z)).toBeCloseTo(8 / 3, 0.7);
});

describe("lorenz96SlowFast", () => {
  const imbalanceOf = (model: Model, state: Float64Array) => model.measures?.imbalance(state);

  test("the balance operator and the imbalance are those worked by hand", async () => {
    const model = lorenz96SlowFast({ size: 4 });
    const state = Float64Array.of(1, 2, 3, 4, 4, 0, 0, 0, 9, 9, 9, 9);
    const balance = emptyEnsemble(1, 4);
    await backend.ensembles.multiplySparse(model.operators?.balance ?? expect.fail(), singleMember(state), balance);
    expect([...balance.values]).toEqual([-5, 3, 3, 5]);
    expect(imbalanceOf(model, state)).toBeCloseTo(Math.sqrt(17), 12);
  });

  test("a free run starts balanced and stays so, while a disturbed one keeps its waves", async () => {
    const model = lorenz96SlowFast();
    const state = model.climate?.start(context.random("start")) ?? expect.fail();
    expect(imbalanceOf(model, state)).toBeLessThan(1e-14);
    await forecast(model, singleMember(state), 120 * 100);
    // What is left is ε² ḧ, with ḧ of a few hundred.
    expect(imbalanceOf(model, state)).toBeLessThan(0.01);
    state[40] += 1;
    await forecast(model, singleMember(state), 120);
    expect(imbalanceOf(model, state)).toBeGreaterThan(0.05);
  });

  test("with no coupling, x follows Lorenz-96", async () => {
    const coupled = noisyEnsemble(1, 1, 120);
    const plain = await forecast(lorenz96({ step: 0.00125 }), singleMember(coupled.values.slice(0, 40)), 24);
    await forecast(lorenz96SlowFast({ eta: 0 }), coupled, 24);
    expectClose(coupled.values.subarray(0, 40), plain.values, 1e-12);
  });
});

test.each([lorenz63(), lorenz96(), lorenz96({ forcingNoiseVariance: 1 }), lorenz96SlowFast()])(
  "$name refuses hours that are no whole number of steps",
  async (model) => {
    await expect(forecast(model, emptyEnsemble(1, model.size), 1)).rejects.toThrow("not a whole number of its");
  },
);

describe("direct", () => {
  test("picks elements of the named variables, with their places and types", async () => {
    const network = direct({ every: 3, first: 1, variables: ["x", "hDot"], errorSd: 2, assumedErrorSd: 3 });
    const observer = network.observe(lorenz96SlowFast({ size: 5 }));
    const states = { members: 2, size: 15, values: new Float64Array(30).map((_, index) => index) };
    expect([...(await observer.operator(states, context)).values]).toEqual([1, 4, 11, 14, 16, 19, 26, 29]);
    expect(observer).toMatchObject({
      observedElements: Int32Array.of(1, 4, 11, 14),
      types: ["x", "x", "hDot", "hDot"],
      locations: { count: 4, coordinates: Float64Array.of(1, 4, 1, 4) },
      errorSds: Float64Array.of(2, 2, 2, 2),
      assumedErrorSds: Float64Array.of(3, 3, 3, 3),
    });
  });

  test("places an element of a model on the sphere", () => {
    const model = twoLevel({ truncation: 5 });
    const { count, coordinates } = model.locations ?? expect.fail();
    const { locations, types } = direct({ elements: [4 * count + 20] }).observe(model);
    expect(locations?.coordinates).toEqual(coordinates.slice(40, 42));
    expect(types).toEqual(["theta"]);
  });

  test.each([
    [{ elements: [40] }, "has elements 0 to 39, and no 40"],
    [{ first: 40 }, "has elements 0 to 39, and no 40"],
    [{ variables: ["h"] }, 'lorenz-96 has no "h"'],
    [{ elements: [1], first: 0 }, "either elements, or"],
  ])("refuses %j", (options, message) => {
    expect(() => direct(options).observe(lorenz96())).toThrow(message);
  });

  test.each([
    [{}, "observations of the truth, but"],
    [{ elements: [20] }, "at different places"],
  ])("refuses %j of a truth on another grid", async (options, message) => {
    const models = { truth: twoLevel({ truncation: 10 }), model: twoLevel({ truncation: 5 }) };
    const run = runExperiment({ ...models, observations: direct(options), filter: etkf(), members: 2, cycles: 1 });
    await expect(run).rejects.toThrow(message);
  });
});

test("a norm can ask for the plain time mean of its scores", () => {
  const [plain, squared] = [new ScoreHistory("mean"), new ScoreHistory()];
  for (let cycle = 0; cycle < 40; cycle++) {
    for (const history of [plain, squared]) history.add({ error: cycle % 2 ? 1 : 7, spread: 2 });
  }
  expect(squared.summary().error).toBe(5);
  expect(plain.summary()).toMatchObject({ error: 4, spread: 2, spreadInterval: [2, 2] });
  const [low, high] = plain.summary().errorInterval ?? expect.fail();
  expect(low).toBeLessThan(4);
  expect((low + high) / 2).toBeCloseTo(4, 12);
});

test("a model of one's own can have such a norm, measures and operators", () => {
  const { size, norm, measures, operators } = lorenz96SlowFast();
  const parts = { size, norm, measures, operators };
  expect(functionModel({ ...parts, advance: () => undefined })).toMatchObject(parts);
});

describe("presets", () => {
  // Independent implementations give 0.216 to 0.233, and 0.55; Li has 0.201 and 0.554.
  test.each([
    ["lorenz96-letkf", 0.22],
    ["lorenz96-bias", 0.55],
  ])("%s scores near %d", async (name, expected) => {
    const result = await runExperiment({ ...(await buildExperiment(presetConfig(name))), backend });
    expect(result.status).toBe("ok");
    expect(Math.abs(result.analysis.error / expected - 1)).toBeLessThan(0.08);
  });

  test("the two backends cycle alike from one truth", async () => {
    const initialTruth = [...(await FreeRun.spunUp(lorenz96(), context)).state];
    const experiment = await buildExperiment({ ...presetConfig("lorenz96-letkf"), initialTruth, spinup: 0, cycles: 5 });
    const errorOn = async (on: typeof backend) => (await runExperiment({ ...experiment, backend: on })).analysis.error;
    expectClose([await errorOn(backend)], [await errorOn(reference)], 1e-10);
  });
});
