import { describe, expect, it } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { defineMethod, defineTreatment, localWeights, methodOf, startMethod } from "../../lib/extend.js";
import {
  adaptiveInflation,
  adaptiveObservationError,
  andersonInflation,
  assimilate,
  augmentedBias,
  buildExperiment,
  climatologicalCovariance,
  createBackend,
  deeDaSilva,
  etkf,
  gaspariCohn,
  hybrid,
  letkf,
  presetConfig,
  rtpp,
  rtps,
  runExperiment,
  runInDirectory,
  stochasticEnkf,
  threeDVar,
  timeLagged,
} from "../../lib/index.js";
import { copyOf, expectClose, noisyEnsemble } from "../support/arrays.js";
import { everyElement, linearModel, recordCycles } from "../support/experiments.js";
import { scratchFolders } from "../support/run-directories.js";

const folder = scratchFolders();
const backend = createBackend({ threads: 1 });
const preset = await buildExperiment(presetConfig("lorenz96-letkf"));
const ring = { ...preset, treatments: [], members: 6, spinup: 0, cycles: 3, backend };
const windowed = { analysisEveryHours: 2 * preset.observations.everyHours };
const biased = { treatments: [augmentedBias()] };
const localization = gaspariCohn({ cutoff: 8 });
const local = letkf({ localization });

/** All that the companions bear on. */
async function numbersOf(experiment) {
  const { ensemble, posterior, estimates } = (await recordCycles(experiment)).at(-1);
  return [...ensemble.values, ...posterior.mean, estimates.biasNorm ?? 0];
}

const SHAPES = {
  "a definition": (analyze) => defineMethod({ name: "mine", localization, start: () => ({ analyze }) }),
  "a bare definition": (analyze) => ({ name: "mine", localization, start: () => ({ analyze }) }),
  "a filter with start": (analyze) => ({
    name: "mine",
    localization,
    analyze,
    start: () => ({ name: "mine", analyze }),
  }),
};

function counted(shape, inner = local) {
  const calls = [];
  const filter = shape((input, context) => {
    calls.push(context.cycle);
    return inner.analyze(input, context);
  });
  return { calls, filter };
}

describe.each(Object.entries(SHAPES))("%s", (_, shape) => {
  it.each([
    ["a window", windowed],
    ["carried biases", biased],
    ["both", { ...windowed, ...biased }],
  ])("is called once a cycle with %s, and gives the numbers of what it wraps", async (_, change) => {
    for (const inner of [local, letkf({ localization, weightStride: 2 }), stochasticEnkf({ localization })]) {
      const { calls, filter } = counted(shape, inner);
      expect(await numbersOf({ ...ring, ...change, filter })).toEqual(
        await numbersOf({ ...ring, ...change, filter: inner }),
      );
      expect(calls).toEqual([1, 2, 3]);
    }
  });

  it("is called once a cycle within another method, and in a run directory", async () => {
    const analysis = threeDVar({ covariance: climatologicalCovariance({ count: 20 }), maxIterations: 2 });
    const runs = [
      (base) => runExperiment({ ...ring, filter: timeLagged({ base }) }),
      (perturbations) => runExperiment({ ...ring, ...windowed, filter: hybrid({ analysis, perturbations }) }),
      (filter) => runInDirectory({ experiment: { ...ring, ...windowed, filter }, out: folder() }),
    ];
    for (const run of runs) {
      const { calls, filter } = counted(shape);
      await run(filter);
      expect(calls).toEqual([1, 2, 3]);
    }
  });
});

describe("a filter of the older shape", () => {
  const experiment = { ...ring, ...windowed };

  it("keeps the flags of its definition once it has started", async () => {
    const companions = [];
    const analyze = ({ companion }) => void companions.push(companion.size);
    const filter = { name: "mine", readsState: true, analyze, start: () => ({ name: "mine", analyze }) };
    await runExperiment({ ...experiment, filter });
    expect(companions).toEqual([80, 80, 80]);
  });

  it("keeps its second call if it has no start", async () => {
    const { calls, filter } = counted((analyze) => ({ ...local, analyze }));
    expect(await numbersOf({ ...experiment, filter })).toEqual(await numbersOf({ ...experiment, filter: local }));
    expect(calls).toEqual([1, 1, 2, 2, 3, 3]);
  });

  it.each([
    ["the flag", (_setup, input) => !input.isAtObservations],
    ["the size in its set-up", (setup, input) => input.ensemble.size === setup.size],
    ["failing", (_setup, { ensemble }) => (ensemble.size > 80 ? expect.fail("too large") : ensemble.size === 40)],
  ])("keeps its numbers and its memory if it tells the state from the rest by %s", async (_, isState) => {
    const started = (setup) => {
      const age = new Float64Array(1);
      const analyze = async (input, context) => {
        await local.analyze(input, context);
        age[0]++;
        if (isState(setup, input)) input.ensemble.values[0] += age[0] / 10;
      };
      return { name: "mine", analyze, save: () => ({ age }), restore: (saved) => age.set(saved.age) };
    };
    const withStart = await numbersOf({ ...experiment, filter: { ...local, start: started } });
    expect(withStart).toEqual(await numbersOf({ ...experiment, filter: started({ size: 40 }) }));
  });
});

describe("a definition", () => {
  const pair = { members: 2, size: 1, values: Float64Array.of(2, 4) };
  const scalar = {
    model: linearModel(1, 2),
    observations: everyElement(1),
    initialTruth: [1],
    initialEnsemble: pair,
    members: 2,
    cycles: 1,
  };
  const needing = (needs, analyze = () => {}) => defineMethod({ name: "mine", needs, start: () => ({ analyze }) });

  it.each(["window", "derivatives", "control", "cycles"])(
    "that needs %s is refused in a single analysis",
    async (need) => {
      const options = { ensemble: pair, predictions: pair, observations: { values: [1], errorSds: 1 } };
      await expect(assimilate({ ...options, filter: needing({ [need]: true }) })).rejects.toThrow(
        /mine needs .*single analysis has none/,
      );
    },
  );

  it("is refused by name for what the model lacks, or for a slip", async () => {
    await expect(runExperiment({ ...scalar, filter: needing({ derivatives: true }) })).rejects.toThrow(
      /mine needs .* linear has no "linearize"/,
    );
    expect(() => needing({ windows: true })).toThrow(/windows/);
    await expect(runExperiment({ ...scalar, filter: { name: "mine", start: () => ({}) } })).rejects.toThrow(
      /"analyze"/,
    );
  });

  it("gets a propagator that crosses its window, predicting on the way", async () => {
    const seen = [];
    const filter = needing({ window: true }, async ({ window, propagator }, context) => {
      const states = copyOf(window.starts);
      seen.push([...(await propagator.forecast(states, context)).values], [...states.values]);
    });
    await runExperiment({ ...scalar, analysisEveryHours: 2, filter });
    expect(seen).toEqual([
      [4, 8, 8, 16],
      [8, 16],
    ]);
  });

  it("learns nothing from a bias estimator's trial analysis", async () => {
    const start = async (setup) => {
      const [inner, age] = [await startMethod(methodOf(etkf()), setup), new Float64Array(1)];
      const analyze = (input, context) => {
        age[0]++;
        return inner.analyze(input, context);
      };
      return {
        analyze,
        estimates: () => ({ age: age[0] }),
        save: () => ({ age }),
        restore: (saved) => age.set(saved.age),
      };
    };
    const experiment = { ...ring, treatments: [deeDaSilva({ alpha: 0.2 })] };
    const filter = defineMethod({ name: "ageing", start });
    expect((await recordCycles({ ...experiment, filter })).map(({ estimates }) => estimates.age)).toEqual([1, 2, 3]);
    expect(await numbersOf({ ...experiment, filter })).toEqual(await numbersOf({ ...experiment, filter: etkf() }));
  });
});

describe("treatments", () => {
  it("all learn, then all treat, then all finish", async () => {
    const order = [];
    const noting = (name) => {
      const note = (part) => () => void order.push(`${part} ${name}`);
      return {
        name,
        start: () => ({ aroundFilter: () => ({ learn: note("learn"), treat: note("treat"), finish: note("finish") }) }),
      };
    };
    await runExperiment({ ...ring, cycles: 1, treatments: [defineTreatment(noting("a")), noting("b")] });
    expect(order).toEqual(["learn a", "learn b", "treat a", "treat b", "finish a", "finish b"]);
  });

  it.each([
    [rtpp({ alpha: 0.5 }), ["afterAnalysis"]],
    [rtps({ alpha: 0.5 }), ["acrossAnalysis"]],
    [adaptiveObservationError(), ["beforeAnalysis", "afterFilter"]],
    [adaptiveInflation(), ["beforeAnalysis", "acrossAnalysis", "afterFilter", "finishAnalysis"]],
  ])("work through a wrapper that passes on the older hooks: %#", async (treatment, names) => {
    const start = async (setup) => {
      const hooks = await treatment.start(setup);
      return Object.fromEntries(names.map((name) => [name, (step) => hooks[name](step)]));
    };
    const plain = await numbersOf({ ...ring, treatments: [treatment] });
    expect(await numbersOf({ ...ring, treatments: [{ ...treatment, start }] })).toEqual(plain);
    expect(plain).not.toEqual(await numbersOf(ring));
  });

  it.each([
    [andersonInflation(), "acrossAnalysis"],
    [adaptiveInflation(), "beforeAnalysis"],
  ])("do nothing while a wrapper holds back the hook that begins their work: %#", async (treatment, name) => {
    const start = async (setup) => ({ ...(await treatment.start(setup)), [name]: () => undefined });
    // The filter informs no element, so that any undoing of an inflation shows.
    const run = { ...ring, filter: { name: "idle", analyze() {} } };
    const { analysis } = await runExperiment({ ...run, treatments: [{ ...treatment, start }] });
    expect(analysis).toEqual((await runExperiment(run)).analysis);
    expect(analysis).toBeDefined();
  });

  it("relax to a background that is given by hand, whichever hooks the caller tries", async () => {
    const context = createContext(createBackend(), 1, 1);
    const hooks = await rtpp({ alpha: 1 }).start({ ...context, members: 2, size: 1 });
    const members = (...values) => ({ members: 2, size: 1, values: Float64Array.from(values) });
    const step = { ...context, ensemble: members(4, 6) };
    await (await hooks.acrossAnalysis?.(step))?.();
    await hooks.afterFilter?.(step);
    await hooks.afterAnalysis?.({ ...step, background: members(-3, 3) });
    expect([...step.ensemble.values]).toEqual([2, 8]);
  });
});

describe.each(["native", "reference"])("localWeights on the %s backend", (name) => {
  it("gives each place the taper of its distance, over several blocks of observations", async () => {
    const geometry = { kind: "cartesian", periods: [0] };
    const line = (count, step) => ({
      geometry,
      count,
      coordinates: Float64Array.from({ length: count }, (_, at) => at * step),
    });
    const input = {
      ensemble: noisyEnsemble(1, 2, 8),
      values: new Float64Array(150),
      stateLocations: line(4, 64),
      observationLocations: line(150, 1),
    };
    const places = await localWeights(gaspariCohn({ cutoff: 2 }), input, createContext(createBackend({ name }), 1, 1));
    expect(places.map(({ elements, observations }) => [elements, observations])).toEqual([
      [
        [0, 4],
        [0, 1],
      ],
      [
        [1, 5],
        [63, 64, 65],
      ],
      [
        [2, 6],
        [127, 128, 129],
      ],
    ]);
    expectClose(places[1].weights, [5 / 24, 1, 5 / 24], 1e-14);
  });
});
