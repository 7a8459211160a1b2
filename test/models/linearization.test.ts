import { describe, expect, test } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { emptyEnsemble, memberOf, singleMember } from "../../lib/core/ensemble.js";
import {
  checkLinearization,
  correctedModel,
  createBackend,
  direct,
  externalModel,
  functionModel,
  functionOperator,
  heights,
  lorenz63,
  lorenz96,
  lorenz96SlowFast,
  twoLevel,
} from "../../lib/index.js";
import { joinOperators } from "../../lib/observations/join.js";
import { sparseOperator } from "../../lib/observations/sparse-operator.js";
import { AGREEMENT, copyOf, expectClose, expectSameBits, noise, noisyEnsemble } from "../support/arrays.js";
import { nativeBackends, reference } from "../support/backends.js";

const native = createBackend({ threads: 1 });
const periodOf = (backend, hours = 0) => ({ ...createContext(backend, 1, 1), startHours: 6, hours });
const stateOf = (size: number) => noise(1, size).map((value) => 5 * value);
const statesOf = (members: number, size: number) => ({ members, size, values: stateOf(members * size) });
const SPHERE = { truncation: 5, stepsPerDay: 12 };
const heatingError = { eddyGrowthPerDay: 0.5, diurnalKelvinPerDay: 2 };
const stations = [
  { lat: 89, lon: 3 },
  { lat: 20, lon: 359 },
  { lat: -45, lon: 100 },
];
const heightsOf = (model) => heights({ stations }).observe(model).operator;

/** [name, model, hours, members]. Nine members are more than one vector of them. */
const MODELS = [
  ["two-level", twoLevel(SPHERE), 2, 2],
  ["two-level with heating and backscatter", twoLevel({ ...SPHERE, heatingError, skeb: {} }), 4, 2],
  ...(["rk4", "implicit-midpoint"] as const).flatMap((integrator) => {
    const terms = { biasAmplitude: 1, diurnalAmplitude: 2, stateDependentAmplitude: 0.5, forcingNoiseVariance: 1 };
    return [
      [`lorenz-63 by ${integrator}`, lorenz63({ integrator }), 3.6, 9],
      [`lorenz-96 by ${integrator}`, lorenz96({ integrator, size: 4 }), 3.6, 9],
      [`lorenz-96 with every term by ${integrator}`, lorenz96({ integrator, size: 11, ...terms }), 3.6, 9],
      [`slow-fast by ${integrator}`, lorenz96SlowFast({ integrator, size: 5 }), 0.6, 9],
    ];
  }),
];

async function expectPasses(options) {
  const check = await checkLinearization({ backend: native, ...options });
  expect(check, JSON.stringify(check)).toMatchObject({ passed: true, forecastError: 0 });
  return check;
}

async function sweepsOf(model, hours: number, members: number, backend) {
  const period = periodOf(backend, hours);
  const linear = await model.linearize(statesOf(members, model.size), period);
  const [tangent, adjoint] = [2, 3].map((seed) => noisyEnsemble(seed, members, model.size));
  await linear.tangent(tangent, period);
  await linear.adjoint(adjoint, period);
  return { tangent: tangent.values, adjoint: adjoint.values };
}

describe.each(MODELS)("%s", (_, model, hours, members) => {
  test("passes the dot-product and Taylor tests on both backends", async () => {
    for (const backend of [native, reference]) {
      const { taylor } = await expectPasses({ model, hours, startHours: 6, state: stateOf(model.size), backend });
      expect(taylor[0].error / taylor[1].error).toBeCloseTo(10, 0);
    }
  });

  test("agrees with the reference at every vector level, and has the same bits on any threads", async () => {
    const expected = await sweepsOf(model, hours, members, reference);
    const serial = await sweepsOf(model, hours, members, native);
    const threaded = await sweepsOf(model, hours, members, createBackend({ threads: 3 }));
    for (const sweep of ["tangent", "adjoint"]) expectSameBits(threaded[sweep], serial[sweep]);
    for (const [name, backend] of nativeBackends) {
      const found = await sweepsOf(model, hours, members, backend);
      for (const sweep of ["tangent", "adjoint"]) expectClose(found[sweep], expected[sweep], AGREEMENT, name);
    }
  });

  test("lets one trajectory serve a batch, and refuses other mismatches", async () => {
    const period = periodOf(native, hours);
    const linear = await model.linearize(statesOf(1, model.size), period);
    const batch = noisyEnsemble(2, members, model.size);
    const last = singleMember(memberOf(batch, members - 1).slice());
    for (const each of [batch, last]) await linear.adjoint(each, period);
    expectSameBits(memberOf(batch, members - 1), last.values);
    for (const backend of [native, reference]) {
      const two = await model.linearize(statesOf(2, model.size), periodOf(backend));
      await expect(two.tangent(last, period)).rejects.toMatchObject({ code: "ENSDA_INVALID_LENGTH" });
    }
  });
});

test("a model with random forcing has a deterministic twin that keeps its other options", async () => {
  const pairs = [
    [twoLevel({ ...SPHERE, heatingError, sppt: {} }), twoLevel({ ...SPHERE, heatingError })],
    [lorenz96({ diurnalAmplitude: 1, forcingNoiseVariance: 1 }), lorenz96({ diurnalAmplitude: 1 })],
  ];
  for (const [random, plain] of pairs) {
    const [found, expected] = [statesOf(2, plain.size), statesOf(2, plain.size)];
    await random.deterministic.forecast(found, periodOf(native, 6));
    await plain.forecast(expected, periodOf(native, 6));
    expectSameBits(found.values, expected.values);
    expect([plain.deterministic, random.deterministic.start]).toEqual([undefined, undefined]);
  }
});

test("a program does not borrow the dynamics of the model that it is like", () => {
  const model = externalModel({ command: ["program", "{scratch}"], like: twoLevel({ ...SPHERE, skeb: {} }) });
  expect([model.linearize, model.deterministic, model.start]).toEqual([undefined, undefined, undefined]);
});

test("a corrected model is linearized with its correction", async () => {
  for (const model of [lorenz96({ size: 6, forcingNoiseVariance: 1 }), twoLevel(SPHERE)]) {
    const { name, size } = model;
    const correction = {
      ...{ model: name, size, intervalHours: 12, samples: 2, trainingErrors: noise(2, 4), probe: noise(3, 2 * size) },
      ...{ mean: noise(4, size), diurnalPatterns: noise(5, size), diurnalAmplitudes: noise(6, 2) },
      ...{ meanState: noise(7, size), statePredictors: noise(8, 2 * size), statePatterns: noise(9, 2 * size) },
      ...{ singularValues: noise(10, 2), stateSlopes: Float64Array.of(1 / size, -2 / size) },
    };
    const corrected = correctedModel(model, correction, { allowOtherSettings: true });
    await expectPasses({ model: corrected, hours: 12, startHours: 6, state: stateOf(model.size) });
  }
});

describe("operators", () => {
  const model = twoLevel(SPHERE);
  const state = stateOf(model.size);

  test("heights pass both tests, and agree between backends for each member about its own state", async () => {
    const operator = heightsOf(model);
    const sweeps = async (backend) => {
      const context = periodOf(backend);
      const states = statesOf(2, model.size);
      const map = await operator.linearize(states, context);
      const [changes, sensitivities] = [emptyEnsemble(2, 6), copyOf(states)];
      states.values.fill(0);
      await map.apply(noisyEnsemble(2, 2, model.size), changes, context);
      await map.adjoint(noisyEnsemble(3, 2, 6), sensitivities, context);
      return [changes.values, sensitivities.values];
    };
    for (const backend of [native, reference]) await expectPasses({ operator, state, backend });
    const expected = await sweeps(reference);
    for (const [name, backend] of nativeBackends) {
      for (const [index, found] of (await sweeps(backend)).entries())
        expectClose(found, expected[index], AGREEMENT, name);
    }
  });

  test("joined operators, repeated and empty ones among them, are linearized only if all can be", async () => {
    const none = { rowStarts: Int32Array.of(0), columns: new Int32Array(), weights: new Float64Array() };
    const shared = { operator: heightsOf(model), count: 6 };
    const elements = { operator: direct({ elements: [7, 2, 7] }).observe(model).operator, count: 3 };
    const parts = [shared, { operator: sparseOperator(none, model.size), count: 0 }, elements, shared];
    for (const backend of [native, reference]) await expectPasses({ operator: joinOperators(parts), state, backend });
    expect(joinOperators([shared, { operator: functionOperator(() => [0]), count: 1 }]).linearize).toBeUndefined();
  });
});

describe("users' own code", () => {
  const henon = {
    size: 2,
    stepHours: 1,
    advance: ([x, y]) => [1 - 1.4 * x * x + y, 0.3 * x],
    tangent: ([x], [dx, dy]) => [-2.8 * x * dx + dy, 0.3 * dx],
    adjoint: ([x], [byX, byY]) => [-2.8 * x * byX + 0.3 * byY, byX],
  };
  const state = [0.6, 0.2];
  const check = (changes) => checkLinearization({ model: functionModel({ ...henon, ...changes }), hours: 4, state });
  const product = { tangent: ([x, y], [dx, dy]) => [x * dy + y * dx], adjoint: ([x, y], [by]) => [y * by, x * by] };
  const operatorWith = (changes) => functionOperator(([x, y]) => [x * y], { ...product, ...changes });

  test("passes when it is right", async () => {
    expect((await check({})).passed).toBe(true);
    await expectPasses({ operator: operatorWith({}), state });
  });

  test("each kind of mistake shows in its own figure", async () => {
    const adjoint = await check({ adjoint: ([x], [byX, byY]) => [-2.8 * x * byX + 0.3000001 * byY, byX] });
    expect([adjoint.passed, adjoint.adjointError > 1e-9, adjoint.tangentError < 1e-7]).toEqual([false, true, true]);
    const tangent = await check({ advance: ([x, y]) => [1 - 1.4001 * x * x + y, 0.3 * x] });
    expect([tangent.passed, tangent.adjointError < 1e-12, tangent.tangentError > 1e-6]).toEqual([false, true, true]);
    const model = { ...lorenz63(), linearize: lorenz63({ rho: 27 }).linearize };
    expect((await checkLinearization({ model, hours: 6, state: [1, 2, 3] })).forecastError).toBeGreaterThan(1e-4);
  });

  test("a noisy step needs its deterministic twin", async () => {
    const advance = (x, { random }) => henon.advance(x).map((value) => value + 0.01 * random.normal());
    await expect(check({ advance })).rejects.toThrow('give "deterministic"');
    expect((await check({ advance, deterministic: henon.advance })).passed).toBe(true);
  });

  test("faults are named", async () => {
    expect(() => functionModel({ ...henon, adjoint: undefined })).toThrow("both tangent and adjoint");
    expect(() => operatorWith({ adjoint: undefined })).toThrow("adjoint");
    await expect(check({ tangent: () => [1] })).rejects.toThrow(/tangent of model.*2 values, not 1/);
    await expect(check({ adjoint: () => [0, Number.NaN] })).rejects.toMatchObject({ code: "ENSDA_NOT_FINITE" });
    const operator = operatorWith({ adjoint: () => JSON.parse("{") });
    await expect(checkLinearization({ operator, state })).rejects.toMatchObject({ code: "ENSDA_COMPONENT_FAILED" });
    await expect(check({ tangent: undefined, adjoint: undefined })).rejects.toThrow('has no "linearize"');
    await expect(checkLinearization({ state })).rejects.toThrow("either a model or an operator");
    await expect(checkLinearization({ model: lorenz63(), state })).rejects.toThrow("needs hours");
    await expect(checkLinearization({ model: lorenz63(), hours: 6, state })).rejects.toThrow("expected 3 values");
  });
});
