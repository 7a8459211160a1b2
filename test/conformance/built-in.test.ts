/** Every type that a config can name keeps its contract. A new one is checked with no options, unless it is given some here. */

import { describe, expect, test } from "vitest";
import { covariances, filters, models, networks, treatments, truths } from "../../lib/config/components.js";
import { createContext } from "../../lib/core/context.js";
import { unshared } from "../../lib/core/shared-work.js";
import { DIAGNOSTIC_NAMES } from "../../lib/diagnostics/diagnostics.js";
import * as ensda from "../../lib/index.js";
import * as testing from "../../lib/testing.js";
import { scratchFile } from "../io/scratch-file.js";
import { noisyEnsemble } from "../support/arrays.js";
import { datesFrom, writeReanalysis } from "../support/reanalysis-files.js";
import { scratchFolders } from "../support/run-directories.js";

const backend = ensda.createBackend({ threads: 1 });
const scratch = scratchFolders();

const stations = Array.from({ length: 12 }, (_, index) => ({ lat: 10 * index - 55, lon: (index * 97) % 360 }));
const smallAtmosphere = { truncation: 7, spinupDays: 2 };
const ring = { backend, model: ensda.lorenz96({ size: 8 }), members: 6, initialEnsemble: { aroundTruthSd: 1 } };
const sparseRing = { ...ring, observations: ensda.direct({ every: 2 }) };
const sphere = { ...ring, model: ensda.twoLevel(smallAtmosphere), observations: ensda.heights({ stations }) };
const moist = () => ensda.moist(smallAtmosphere);

const localization = { type: "gaspari-cohn", cutoff: 3 };
const letkf = { type: "letkf", localization };
const covariance = { type: "climatological", count: 30, varianceFactor: 0.1 };
const analysis = { type: "3dvar", covariance };

/** A user's module is whatever they wrote. */
const builtIn = (kind) => kind.names.filter((name) => name !== "module");

function expectConforming({ findings }: testing.Conformance) {
  const failed = findings.filter(({ status }) => status === "failed");
  expect(failed, JSON.stringify(failed)).toEqual([]);
}

describe("models", () => {
  const forcing = { skeb: {}, sppt: { sd: 0.5 } };
  const OPTIONS = {
    "two-level": [smallAtmosphere, { ...smallAtmosphere, ...forcing }],
    moist: [{ ...smallAtmosphere, ...forcing }],
    "lorenz-96": [{}, { forcingNoiseVariance: 0.1 }],
    external: [{ command: ["cp", "{input}", "{output}"], like: { type: "lorenz-63" } }],
  };
  test.each(builtIn(models))("%s", async (type) => {
    for (const options of OPTIONS[type] ?? [{}]) {
      const states = type === "external" ? noisyEnsemble(1, 2, 3) : undefined;
      expectConforming(await testing.checkModel(await models.build({ type, ...options }), { backend, states }));
    }
  });

  // It has dates in place of a climate and a forecast, so it can be checked only as the truth of a run.
  test.each(builtIn(truths).filter((type) => !models.names.includes(type)))("%s", async (type) => {
    const folder = scratch();
    const typical = { uwnd: 5, vwnd: 1, air: 260, shum: 0.001, pres: 1e5 };
    const value = (name, date, millibars, latitude) =>
      name === "hgt" ? 7600 * Math.log(1000 / millibars) : typical[name] * (1 + 0.01 * Math.sin(latitude + date));
    const files = writeReanalysis(folder, datesFrom("1987-01-01", 6), value);
    const model = moist();
    const truth = (await truths.build({ type, files, start: "1987-01-01" }))(model);
    const experiment = { backend, model, truth, observations: ensda.soundings({ stations }), members: 3, cycles: 2 };
    expectConforming(
      await testing.checkMethod(ensda.etkf(), { ...experiment, initialEnsemble: { aroundTruthSd: 1e-5 } }),
    );
  });
});

test.each(builtIn(networks))("observations: %s", async (type) => {
  const rows = ["time,lat,lon,pressure_hpa,variable,value,error", "2024-01-31T12:00,10,20,500,u,3,2"];
  const options = type === "file" ? { path: scratchFile(rows.join("\n")), start: "2024-01-31T00:00" } : {};
  const model = type === "soundings" ? moist() : sphere.model;
  expectConforming(await testing.checkObservations(await networks.build({ type, ...options }), { backend, model }));
});

describe("methods", () => {
  const OPTIONS = {
    ensrf: { localization },
    letkf,
    denkf: { localization },
    vlkf: { mean: 2, variance: 1 },
    "poor-mans": { mean: 2, variance: 13 },
    "3dvar": { covariance },
    "4dvar": { covariance },
    "etkf-rescaling": { analysis, staticMerge: {} },
    eda: { analysis, ensembleVariances: {}, backgroundNoise: {} },
    "time-lagged": { base: letkf },
    hybrid: { analysis, perturbations: letkf, localization },
  };
  test.each(builtIn(filters))("%s", async (type) => {
    const method = await filters.build({ ...OPTIONS[type], type });
    expectConforming(await testing.checkMethod(method, sparseRing));
    // These two refuse a 4D analysis.
    if (type !== "poor-mans" && type !== "time-lagged")
      expectConforming(await testing.checkMethod(method, { ...ring, analysisEveryHours: 12 }));
  });
});

describe("treatments", () => {
  const OPTIONS = {
    "constant-inflation": { perturbationFactor: 1.1 },
    rtpp: { alpha: 0.5 },
    rtps: { alpha: 0.5 },
    additive: { samples: { type: "model-differences", count: 10 }, scale: 0.1 },
    "dee-da-silva": { alpha: 0.1 },
    "low-dimensional-correction": { training: { type: "nature-run", count: 40 } },
  };
  test.each(builtIn(treatments))("%s", async (type) => {
    const truth = ensda.lorenz96({ size: 8, biasAmplitude: 0.1 });
    const options = { ...ring, truth, filter: await filters.build(letkf) };
    expectConforming(await testing.checkTreatment(await treatments.build({ type, ...OPTIONS[type] }), options));
  });
});

const COVARIANCES = {
  trained: () => ({ samples: { type: "model-differences", count: 10 } }),
  climatological: () => ({ count: 10 }),
  async file(model) {
    const setup = { ...createContext(backend, 1, 0), model, size: model.size, locations: model.locations, members: 2 };
    const samples = { collect: () => noisyEnsemble(1, 9, model.size) };
    const file = scratch();
    await ensda.writeCovariance(file, await ensda.trainedCovariance({ samples }).train({ ...setup, shared: unshared }));
    return { file };
  },
};

test.each(builtIn(covariances))("covariance: %s", async (type) => {
  for (const experiment of [ring, sphere, { ...ring, model: ensda.lorenz63() }]) {
    const built = await covariances.build({ type, ...(await COVARIANCES[type]?.(experiment.model)) });
    expectConforming(await testing.checkCovariance(built, experiment));
  }
});

test.each(DIAGNOSTIC_NAMES)("diagnostic: %s", async (name) => {
  const onSphere = ["spectra", "zonal-mean", "normal-modes", "singular-vectors", "vertical-correlations"];
  const slowFast = { ...ring, model: ensda.lorenz96SlowFast({ size: 8 }) };
  const experiment = onSphere.includes(name) ? sphere : name === "measures" ? slowFast : sparseRing;
  expectConforming(await testing.checkDiagnostic(name, experiment));
});
