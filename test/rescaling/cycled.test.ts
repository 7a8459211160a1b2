import { expect, test } from "vitest";
import { createBackend } from "../../lib/backend/create.js";
import { resolveConfig } from "../../lib/config/config.js";
import {
  direct,
  etkf,
  etkfRescaling,
  fileSamples,
  runExperiment,
  runInDirectory,
  threeDVar,
  writeStates,
} from "../../lib/index.js";
import { BOJAROVA_ENTRY } from "../../lib/studies/reproduce/bojarova/entry.js";
import { judge } from "../../lib/studies/reproduce/verdict.js";
import { expectClose, noisyEnsemble } from "../support/arrays.js";
import { sampleGaussian } from "../support/dense-kalman.js";
import { everyElement, linearModel, recordCycles } from "../support/experiments.js";
import { expectSameRun, scratchFolders, stopAfter } from "../support/run-directories.js";

const scratch = scratchFolders();
const copy = (from, to) => to.values.set(from.values);
const identity = { name: "identity", start: ({ size }) => ({ controlSize: size, apply: copy, adjoint: copy }) };
const backend = createBackend({ threads: 1 });

/** A user's model of independent elements, each observed with unit error, and 3D-Var with B = I. */
function rescaled(size, growth, options) {
  return {
    model: linearModel(size, growth),
    observations: direct({ errorSd: 1, everyHours: 1 }),
    filter: etkfRescaling({ analysis: threeDVar({ covariance: identity }), ...options }),
    members: 4,
    backend,
  };
}

test("Π settles where the spread is the control's error, known in closed form", async () => {
  // The gain is ½, so the background's variance P = g² (P + 1) / 4 is 1/3 for g = 1. The trace is then 600 P.
  const result = await runExperiment({ ...rescaled(600, 1, { staticMerge: {} }), spinup: 40, cycles: 120 });
  expectClose([result.control.background.error, result.background.spread], [3 ** -0.5, 3 ** -0.5], 0.04);
  expectClose([result.analysis.error], [result.control.analysis.error], 1e-12);
});

test("with β = 0 from a file, the members have the covariance of the samples in another", async () => {
  const [path, weights] = [`${scratch()}.nc`, `${scratch()}.nc`];
  const samples = noisyEnsemble(1, 4, 6);
  await writeStates(path, samples);
  await writeStates(weights, { members: 1, size: 6, values: new Float64Array(6) });
  const blend = { samples: fileSamples({ path }), weight: fileSamples({ path: weights }) };
  const [{ ensemble }] = await recordCycles({ ...rescaled(6, 1, { blend }), cycles: 1, spinup: 0 });
  expectClose(sampleGaussian(ensemble).covariance, sampleGaussian(samples).covariance, 1e-12);
});

test("an ETKF's eigenvalues go from λ to λ / (1 + λ), and the fastest growth is that of the fastest element", async () => {
  const rates = [1.5, 1, 0.5];
  const forecast = ({ values }) => values.set(values.map((value, index) => rates[index % 3] * value));
  const experiment = { model: linearModel(3, 1, { forecast }), observations: everyElement(2), filter: etkf(), backend };
  const run = (cycles, diagnostic) =>
    runExperiment({ ...experiment, members: 6, spinup: 0, cycles, diagnostics: [diagnostic] });

  const once = await run(1, "ensemble-spectrum");
  const { background, analysis } = once.diagnostics.ensembleSpectrum;
  const expected = background.eigenvalues.map(({ mean }) => mean / (1 + mean));
  expectClose(
    analysis.eigenvalues.map(({ mean }) => mean),
    expected,
    1e-12,
  );
  expectClose([background.trace.mean], [(3 * once.background.spread ** 2) / 4], 1e-12);

  const { leads } = (await run(8, { type: "energy-growth", leadHours: [1, 3], everyCycles: 2 })).diagnostics
    .energyGrowth;
  expectClose(
    leads.map(({ fastest }) => fastest.mean),
    [1.5 ** 2, 1.5 ** 6],
    1e-9,
  );
  expect(leads.map(({ forecasts }) => forecasts)).toEqual([4, 3]);
  await expect(run(2, { type: "energy-growth", leadHours: [1.5] })).rejects.toThrow(/not a positive multiple/);
});

test("a run with 4D-Var, stopped between two adjustments and during a forecast, resumes to the same bytes", async () => {
  const config = {
    model: { type: "lorenz-96", step: 0.05 },
    observations: { type: "direct", errorSd: 1, everyHours: 6 },
    filter: {
      type: "etkf-rescaling",
      analysis: { type: "4dvar", covariance: { type: "climatological", count: 50 } },
      inflation: { everyCycles: 3 },
      staticMerge: {},
      blend: {
        samples: { type: "model-differences", count: 8 },
        zones: [{ ramp: { coordinate: "x", from: 5, to: 0 } }],
      },
    },
    diagnostics: ["ensemble-spectrum", "energy-growth"],
    ...{ analysisEveryHours: 12, members: 4, spinup: 2, cycles: 8 },
  };
  const [whole, out] = [scratch(), scratch()];
  await runInDirectory({ config, out: whole, backend });
  await stopAfter(5, { config, out, backend });
  await runInDirectory({ config, out, backend, resume: true });
  expectSameRun(out, whole);
});

test("the Bojarova entry pairs each scheme with the plain one on the same seed", async () => {
  const madeRun = (config) => {
    const { filter, seed } = resolveConfig(config);
    const leading = seed * (filter.staticMerge ? 3 : 2);
    const spectrum = { eigenvalues: [{ mean: leading }, { mean: 2 }], leadingShare: { mean: 0.5 } };
    const diagnostics = { ensembleSpectrum: { background: spectrum, analysis: spectrum } };
    const result = { status: "ok", members: 3, background: { error: 1, spread: 1 }, diagnostics };
    return { result, estimateSeries: { rescalingFactor: { cycles: [1], values: [filter.kappa * seed] } } };
  };
  const runPairableBatch = async (configs) => configs.map(madeRun);
  const { rows, figures } = await BOJAROVA_ENTRY.run({ seeds: [1, 2, 3], runPairableBatch });
  const steepening = judge(rows.find(({ label }) => label.startsWith("3DVAR steepens")));
  expect(steepening).toMatchObject({ samples: [50, 50, 50], verdict: "agrees" });
  expect(figures[2].series.map(({ y }) => y[0] > 2)).toEqual([false, true, false, false]);
});
