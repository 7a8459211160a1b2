import { describe, expect, test } from "vitest";
import {
  adaptiveInflation,
  adaptiveObservationError,
  andersonInflation,
  box,
  buildExperiment,
  denkf,
  direct,
  ensrf,
  etkf,
  functionOperator,
  gaspariCohn,
  letkf,
  lorenz96,
  presetConfig,
  recordedObservations,
  runExperiment,
  stochasticEnkf,
  type Treatment,
  type TreatmentHooks,
} from "../../../lib/index.js";
import { expectClose, expectSameBits, meanOf } from "../../support/arrays.js";
import { reference } from "../../support/backends.js";
import { recordCycles } from "../../support/experiments.js";

const localization = gaspariCohn({ cutoff: 10 });
const lorenz = {
  model: lorenz96(),
  observations: direct(),
  filter: letkf({ localization }),
  initialEnsemble: { aroundTruthSd: 1 },
  members: 10,
  spinup: 0,
  cycles: 8,
};

/** Too short for chaos to part the backends. */
const shortClimate = { ...lorenz.model.climate, spinupHours: 120 };

/** After `cycle`, throws the hooks away and goes on with new ones, restored from what the old ones saved. */
function restartedAfter(cycle: number, treatment: Treatment): Treatment {
  return {
    name: treatment.name,
    async start(setup) {
      let hooks: TreatmentHooks = await treatment.start(setup);
      return {
        async beforeAnalysis(step) {
          if (step.cycle === cycle + 1) {
            const saved = structuredClone(hooks.save?.() ?? {});
            hooks = await treatment.start(setup);
            hooks.restore?.(saved);
          }
          await hooks.beforeAnalysis?.(step);
        },
        acrossAnalysis: (step) => hooks.acrossAnalysis?.(step),
        afterFilter: (step) => hooks.afterFilter?.(step),
        estimates: () => hooks.estimates?.() ?? {},
      };
    },
  };
}

describe.each([
  ["both of Li's", [adaptiveInflation({ method: "amb-omb" }), adaptiveObservationError()]],
  ["tapered by variable", [adaptiveInflation({ localization, byVariable: true })]],
  ["Anderson's", [andersonInflation({ minimumSd: 0.1 })]],
])("%s", (_, treatments) => {
  test("goes on bit for bit from a saved state, and agrees with the reference backend", async () => {
    const experiment = { ...lorenz, model: { ...lorenz.model, climate: shortClimate } };
    const [whole, restarted, plain] = [
      await recordCycles({ ...experiment, treatments }),
      await recordCycles({ ...experiment, treatments: treatments.map((each) => restartedAfter(4, each)) }),
      await recordCycles({ ...experiment, treatments, backend: reference }),
    ].map((cycles) => cycles[7]);
    expectSameBits(restarted.ensemble.values, whole.ensemble.values);
    expect(restarted.estimates).toEqual(whole.estimates);
    expectClose(plain.ensemble.values, whole.ensemble.values, 1e-10);
  });

  test("tracks the truth with other filters", async () => {
    for (const filter of [ensrf({ localization }), denkf({ localization }), stochasticEnkf({ localization }), etkf()]) {
      const { analysis } = await runExperiment({ ...lorenz, filter, treatments, members: 40, spinup: 20, cycles: 20 });
      expect(analysis.error, filter.name).toBeLessThan(0.6);
    }
  });
});

// With Li's minimum of −0.1, these seeds lose the truth within 200 cycles.
test.each([107, 124, 134])("the preset keeps the truth through its start on seed %i", async (seed) => {
  const config = { ...presetConfig("lorenz96-adaptive"), seed, spinup: 150, cycles: 150 };
  const { estimates, analysis } = await runExperiment(await buildExperiment(config));
  expect(estimates?.obsErrorVariance).toEqual({ x: expect.closeTo(1, 1) });
  expect(analysis.error).toBeLessThan(0.3);
});

test("the defaults recover the error variance, and Li's inflation", async () => {
  const treatments = [{ type: "adaptive-inflation" }, { type: "adaptive-observation-error" }];
  const config = { ...presetConfig("lorenz96-adaptive"), treatments };
  const { estimates, analysis } = await runExperiment(await buildExperiment(config));
  expect(estimates?.obsErrorVariance).toEqual({ x: expect.closeTo(1, 1) });
  expect(Math.abs(Number(estimates?.inflation) - 0.042)).toBeLessThan(0.01);
  expect(analysis.error).toBeLessThan(0.25);
});

test("the result is the mean over the scored cycles, and has no estimates where nothing learns", async () => {
  const experiment = { ...lorenz, spinup: 3, treatments: [adaptiveInflation()] };
  const scored = (await recordCycles(experiment)).slice(3).map(({ estimates }) => Number(estimates.inflation));
  expect((await runExperiment(experiment)).estimates?.inflation).toBeCloseTo(meanOf(Float64Array.from(scored)), 14);
  expect(await runExperiment(lorenz)).not.toHaveProperty("estimates");
});

test.each([
  ["Anderson's", andersonInflation()],
  ["tapered", adaptiveInflation({ localization: box({ cutoff: 3 }), minimum: -1, maximum: 3 })],
])("%s inflation gathers where the model is wrong", async (_, treatment) => {
  const { model } = lorenz;
  const forecast: typeof model.forecast = async (ensemble, context) => {
    await model.forecast(ensemble, context);
    for (let index = 0; index < ensemble.values.length; index++) if (index % 40 < 10) ensemble.values[index] += 0.7;
  };
  let [wrong, right] = [0, 0];
  await runExperiment({
    ...lorenz,
    truth: model,
    model: { ...model, forecast },
    treatments: [treatment],
    cycles: 200,
    onCycle({ fields }) {
      wrong += meanOf(fields().inflation.subarray(0, 10));
      right += meanOf(fields().inflation.subarray(20, 30));
    },
  });
  expect(wrong).toBeGreaterThan(2 * Math.abs(right));
});

describe("by variable", () => {
  // Each of the three variables has mean 0 and P = 2. The first two are observed, with r = 2 and d = 4 and 2.
  const run = async (byVariable: boolean | Record<string, string[]>, types: string[]) => {
    const variables = ["a", "b", "c"].map((name, offset) => ({ name, units: "", offset, size: 1 }));
    const operator = functionOperator(([a, b]) => [a, b]);
    const { estimates } = await runExperiment({
      model: { name: "still", size: 3, variables, forecast: () => undefined },
      observations: recordedObservations([{ timeHours: 1, values: [4, 2], errorVariances: 2, types, operator }]),
      initialEnsemble: { members: 2, size: 3, values: Float64Array.of(1, 1, 1, -1, -1, -1) },
      filter: etkf(),
      treatments: [adaptiveInflation({ byVariable, maximum: null })],
      members: 2,
    });
    return Object.values(estimates?.inflationByVariable ?? {});
  };

  test("each learns from its own observations, and an unobserved one from all", async () => {
    expectClose(await run(true, ["a", "b"]), [3, 0, 1.5], 1e-12);
    expectClose(await run({ gauge: ["b", "c"], other: [] }, ["gauge", "other"]), [1.5, 3, 3], 1e-12);
  });

  test("a name that matches nothing is refused", async () => {
    await expect(run(true, ["a", "gauge"])).rejects.toThrow(/type "gauge" is not a variable/);
    await expect(run({ gauge: ["d"] }, ["a", "gauge"])).rejects.toThrow(/unknown variable "d"/);
  });
});
