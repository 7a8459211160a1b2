import { describe, expect, it } from "vitest";
import { ByName, Sums } from "../../lib/core/saving/savable.js";
import { cyclesFrom } from "../../lib/cycling/cycles.js";
import { resolveExperiment } from "../../lib/cycling/experiment.js";
import { RunStatistics } from "../../lib/cycling/run-statistics.js";
import { sourceOf } from "../../lib/cycling/sources/source-of.js";
import { DIAGNOSTIC_NAMES } from "../../lib/diagnostics/diagnostics.js";
import { InnovationSize, leftObservations } from "../../lib/diagnostics/divergence.js";
import { proportion } from "../../lib/diagnostics/proportion.js";
import { blowUpRate, buildExperiment, createBackend, etkf, presetConfig, runExperiment } from "../../lib/index.js";
import { everyElement, linearModel } from "../support/experiments.js";

const backend = createBackend({ threads: 1 });
const preset = async (name: string, changes = {}) => ({
  ...(await buildExperiment({ ...presetConfig(name), ...changes })),
  backend,
});
const lengths = (state) => Object.entries(state).map(([key, { length }]) => [key, length]);

describe("saved statistics", () => {
  it("go on to the same bits, and do not grow", async () => {
    const base = await preset("lorenz96-adaptive", {
      model: { type: "lorenz-96", size: 8 },
      observations: { type: "direct", every: 2 },
      cycles: 1100,
      spinup: 5,
    });
    const model = { ...base.model, measures: { first: (state) => state[0] } };
    // A ring has no latitudes or levels, and the default forecasts would be most of this test's work.
    const diagnostics = [
      ...DIAGNOSTIC_NAMES.filter(
        (name) =>
          !["zonal-mean", "normal-modes", "vertical-correlations", "observation-influence", "forecast-scores"].includes(
            name,
          ),
      ),
      { type: "observation-influence", everyCycles: 13 },
      { type: "forecast-scores", leadHours: [12], everyCycles: 13, climateSamples: 2 },
    ];
    const experiment = resolveExperiment({ ...base, model, diagnostics });
    const source = sourceOf(experiment);
    const whole = new RunStatistics(experiment, source);
    let resumed = new RunStatistics(experiment, source);
    const both = (stage: string) => async (view) => {
      for (const statistics of [whole, resumed]) await statistics.observer[stage](view);
    };
    const saves = [];
    for await (const cycle of cyclesFrom(experiment, source, {
      background: both("background"),
      analysis: both("analysis"),
    })) {
      whole.add(cycle);
      resumed.add(cycle);
      // In spin-up, early, and after the time means have merged their blocks.
      if (![2, 20, 1060].includes(cycle.cycle)) continue;
      saves.push(resumed.save());
      resumed = new RunStatistics(experiment, source);
      resumed.restore(saves.at(-1));
    }
    expect(resumed.summary()).toEqual(whole.summary());
    expect(whole.summary().estimates).toHaveProperty("obsErrorVariance.x");
    expect(resumed.save()).toEqual(whole.save());
    expect(lengths(saves[2])).toEqual(lengths(saves[1]));
    const plain = new RunStatistics({ ...experiment, diagnostics: [] }, source);
    expect(() => plain.restore(saves[1])).toThrow(/not those of this experiment/);
    expect(() => whole.restore(plain.save())).toThrow(/not those of this experiment/);
  });

  it("keep any name of an observation type", () => {
    const [first, second] = [0, 1].map(() => new ByName(() => new Sums(1)));
    for (const name of ["m/s", "m%2Fs", "", "__proto__"]) first.of(name).values[0] = name.length;
    second.restore(first.save());
    expect(Object.entries(second.map(({ values }) => values[0]))).toEqual([
      ["m/s", 3],
      ["m%2Fs", 5],
      ["", 0],
      ["__proto__", 9],
    ]);
  });
});

describe("the status", () => {
  const short = { spinup: 300, cycles: 300 };

  it("is diverged with no inflation, or with Li's observation errors overstated fourfold", async () => {
    const overstated = {
      observations: { type: "direct", assumedErrorSd: 2 },
      treatments: [{ type: "adaptive-inflation" }],
    };
    for (const changes of [{ treatments: [] }, overstated]) {
      const result = await runExperiment(await preset("lorenz96-letkf", { ...short, ...changes }));
      expect(result).toMatchObject({ status: "diverged", divergence: { period: "run" } });
    }
  });

  it("is diverged when tracking is lost too late to spoil the time mean", async () => {
    const experiment = await preset("lorenz96-letkf", {
      spinup: 50,
      cycles: 600,
      initialEnsemble: { aroundTruthSd: 1 },
    });
    const collapse = {
      name: "collapse",
      start: () => ({ beforeAnalysis: (step) => step.scalePerturbations(step.cycle > 570 ? 0.5 : 1) }),
    };
    expect((await runExperiment(experiment)).status).toBe("ok");
    const result = await runExperiment({ ...experiment, treatments: [...experiment.treatments, collapse] });
    expect(result).toMatchObject({ status: "diverged", divergence: { period: "end" } });
  });

  it("sees a late loss in the innovations too", () => {
    const size = new InnovationSize();
    const add = (value: number) => size.add({ values: [value], errorVariances: [0.5] }, { mean: [0], variance: [0.5] });
    for (let cycle = 0; cycle < 180; cycle++) add(1);
    expect(leftObservations([], size)).toBeUndefined();
    for (let cycle = 0; cycle < 20; cycle++) add(3.1);
    expect(leftObservations([], size)?.period).toBe("end");
  });
});

describe("the blow-up rate", () => {
  const experiment = {
    model: linearModel(2, 1),
    observations: everyElement(1),
    filter: etkf(),
    members: 4,
    cycles: 3,
    backend,
  };

  it("has Wilson's intervals, as Newcombe (1998) tabulates them", () => {
    expect(proportion(81, 263).interval).toEqual([expect.closeTo(0.2553, 4), expect.closeTo(0.3662, 4)]);
    expect(proportion(0, 20).interval).toEqual([0, expect.closeTo(0.1611, 4)]);
  });

  it("counts each seed under the status that it has alone", async () => {
    const fates = [(value) => value, (value) => 1e3 + 1e-3 * value, () => Number.NaN];
    const afterAnalysis = ({ ensemble: { values }, cycle, random }) => {
      if (cycle === 3) values.set(values.map(fates[random("fate").integer(3)]));
    };
    const initialEnsemble = (random) => random.normals(2);
    const risky = { ...experiment, initialEnsemble, treatments: [{ name: "fate", start: () => ({ afterAnalysis }) }] };
    const rates = await blowUpRate({ ...risky, seed: 5, seeds: 30 });
    const alone = [];
    for (let seed = 5; seed < 35; seed++) alone.push((await runExperiment({ ...risky, seed })).status);
    expect(new Set(alone).size).toBe(3);
    expect(rates.outcomes.map(({ status }) => status)).toEqual(alone);
    const counts = ["blew-up", "diverged", "ok"].map((status) => alone.filter((other) => other === status).length);
    expect([rates.blewUp.count, rates.diverged.count, rates.ok.count]).toEqual(counts);
  });

  it("refuses repeated seeds, and does not blame the filter for the model", async () => {
    await expect(blowUpRate({ ...experiment, seeds: [1, 1] })).rejects.toThrow(/repeated seed/);
    await expect(blowUpRate({ ...experiment, truth: linearModel(2, 1e200), seeds: 2 })).rejects.toThrow(
      /even with no filter/,
    );
  });
});
