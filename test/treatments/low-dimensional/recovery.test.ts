import { expect, test } from "vitest";
import { createContext } from "../../../lib/core/context.js";
import {
  analysisIncrements,
  buildExperiment,
  correctedModel,
  lorenz96,
  natureRun,
  presetConfig,
  runExperiment,
} from "../../../lib/index.js";
import { AGREEMENT, expectClose } from "../../support/arrays.js";
import { nativeBackends, reference } from "../../support/backends.js";
import { advanced, backend, correlation, dot, experimentWith, inflation, minus, statesOf, trained } from "./support.js";

/** Six hours, in the model's time. */
const INTERVAL = 0.05;
const onRing = (value) => new Float64Array(40).map((_, point) => value((2 * Math.PI * point) / 40, point));
const ALL_ERRORS = { biasAmplitude: 4.8, diurnalAmplitude: 2, stateDependentAmplitude: 0.5 };
const STEADY_ERROR = onRing((angle) => -INTERVAL * 4.8 * Math.sin(angle));

function expectRecovered(found, injected, leastShare = 0.85): void {
  expect(correlation(found, injected)).toBeGreaterThan(0.9);
  expect(dot(found, injected) / dot(injected, injected)).toBeGreaterThan(leastShare);
  expect(dot(found, injected) / dot(injected, injected)).toBeLessThan(1.1);
}

/** What a correction takes from the forecast that starts at a state. */
async function estimatedError(correction, state: Float64Array, startHours: number) {
  const model = lorenz96();
  const forecast = await advanced(model, state, startHours, 6);
  return minus(forecast, await advanced(correctedModel(model, correction), state, startHours, 6));
}

test("the truth's errors are the stated terms of its tendency", async () => {
  const [state] = await statesOf(lorenz96(), 1, 6);
  const [step, hours] = [1e-6, 120e-6];
  const [plain, erring] = [lorenz96({ step }), lorenz96({ step, ...ALL_ERRORS })];
  const change = minus(await advanced(erring, state, -41, hours), await advanced(plain, state, -41, hours));
  const terms = onRing(
    (angle, point) =>
      4.8 * Math.sin(angle) + 2 * Math.cos(angle + (7 * Math.PI) / 12) + 0.5 * Math.cos(angle) * state[point],
  );
  expectClose(
    change.map((value) => value / step),
    terms,
    1e-4,
  );
});

test.each(["rk4", "implicit-midpoint"])(
  "the backends agree on that truth with %s, however time is cut",
  async (integrator) => {
    const truth = lorenz96({ ...ALL_ERRORS, integrator });
    const start = onRing((angle) => 3 * Math.sin(7 * angle));
    const expected = await advanced(truth, start, 6, 18, createContext(reference, 1, 0));
    for (const [name, native] of nativeBackends) {
      const using = createContext(native, 1, 0);
      const found = await advanced(truth, await advanced(truth, start, 6, 6, using), 12, 12, using);
      expectClose(found, expected, AGREEMENT, name);
    }
  },
);

test("the mean is recovered from reference states", async () => {
  expectRecovered((await trained({ biasAmplitude: 4.8 }, {})).mean, STEADY_ERROR);
});

test("the mean is recovered from increments, and more of it by the later passes", async () => {
  const meanAfter = async (passes?: number) => {
    const training = analysisIncrements({ count: 200, spinup: 30, passes, treatments: [inflation(1.8)] });
    return (await trained({ biasAmplitude: 4.8 }, { training, stateModes: 0, diurnalModes: 0 })).mean;
  };
  const [first, last] = [await meanAfter(1), await meanAfter()];
  expect(correlation(first, STEADY_ERROR)).toBeGreaterThan(0.9);
  expectRecovered(last, STEADY_ERROR);
  expect(dot(last, STEADY_ERROR)).toBeGreaterThan(1.1 * dot(first, STEADY_ERROR));
});

/** The error of a forecast that lacks a diurnal forcing. */
function diurnalError(amplitude: number, startHours: number) {
  const [from, to] = [startHours, startHours + 6].map((hours) => (2 * Math.PI * hours) / 24);
  return onRing((angle) => (-INTERVAL * amplitude * (Math.sin(angle + to) - Math.sin(angle + from))) / (to - from));
}

test("the later passes undo the delay of the increments' daily cycle", async () => {
  const correlationAfter = async (passes?: number) => {
    const training = analysisIncrements({ count: 200, spinup: 30, passes, treatments: [inflation(1.8)] });
    const correction = await trained({ diurnalAmplitude: 20 }, { training, stateModes: 0 });
    return correlation(await estimatedError(correction, correction.meanState, 6), diurnalError(20, 6));
  };
  const [first, last] = [await correlationAfter(1), await correlationAfter()];
  expect(last).toBeGreaterThan(first + 0.05);
});

test.each(["least-squares", "li"])("the daily cycle is recovered at each time of day by %s", async (fit) => {
  const correction = await trained({ diurnalAmplitude: 2 }, { fit, stateModes: 0 });
  for (const startHours of [0, 6, 12, 18, -30]) {
    expectRecovered(await estimatedError(correction, correction.meanState, startHours), diurnalError(2, startHours));
  }
});

test("the state-dependent error is recovered in states that were not trained on", async () => {
  const options = { stateDependentAmplitude: 0.5 };
  const correction = await trained(options, { training: natureRun({ count: 1000 }), stateModes: 40, diurnalModes: 0 });
  const states = await statesOf(lorenz96(options), 61, 6);
  const [found, injected] = [[], []];
  for (let time = 0; time < 60; time++) {
    found.push(...minus(await estimatedError(correction, states[time], 0), correction.mean));
    const anomaly = (point) => (states[time][point] + states[time + 1][point]) / 2 - correction.meanState[point];
    injected.push(...onRing((angle, point) => -INTERVAL * 0.5 * Math.cos(angle) * anomaly(point)));
  }
  expectRecovered(found, injected, 0.8);
});

test("a correction halves the error of a two-day forecast", async () => {
  const correction = await trained(ALL_ERRORS, { stateModes: 40 });
  const states = await statesOf(lorenz96(ALL_ERRORS), 11, 48);
  const squaredError = async (model) => {
    const errors = [];
    for (let time = 0; time < 10; time++)
      errors.push(...minus(await advanced(model, states[time], 0, 48), states[time + 1]));
    return dot(errors, errors);
  };
  expect(await squaredError(correctedModel(lorenz96(), correction))).toBeLessThan((await squaredError(lorenz96())) / 4);
});

test("training never meets the scored truth, even one that is given", async () => {
  const [initialTruth] = await statesOf(lorenz96(), 1, 6);
  for (const training of [natureRun({ count: 10 }), analysisIncrements({ count: 10, spinup: 0, passes: 1 })]) {
    for (const start of [{}, { initialTruth }]) {
      const [truth, visited, scored] = [lorenz96({ biasAmplitude: 1 }), [], []];
      const forecast = async (ensemble, context) => {
        await truth.forecast(ensemble, context);
        visited.push(ensemble.values[0]);
      };
      const experiment = experimentWith({}, { training }, { truth: { ...truth, forecast }, ...start });
      await runExperiment({ ...experiment, onCycle: (cycle) => void scored.push(cycle.truth[0]) });
      expect(visited.length).toBeGreaterThanOrEqual(15);
      expect(visited.filter((value) => scored.includes(value))).toHaveLength(5);
    }
  }
});

test.each([1, 2])("lorenz96-bias-ldm beats lorenz96-bias by a quarter with seed %i", async (seed) => {
  const errorOf = async (name: string) => {
    const experiment = await buildExperiment({ ...presetConfig(name), seed, spinup: 50, cycles: 150 });
    return (await runExperiment({ ...experiment, backend })).analysis.error;
  };
  expect(await errorOf("lorenz96-bias-ldm")).toBeLessThan(0.75 * (await errorOf("lorenz96-bias")));
});
