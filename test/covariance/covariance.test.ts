import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { covariances } from "../../lib/config/components.js";
import { emptyEnsemble, memberOf, singleMember } from "../../lib/core/ensemble.js";
import { diagonalOf } from "../../lib/covariance/matrices.js";
import { coefficientIndex, spectralRoot } from "../../lib/covariance/spectral.js";
import * as ensda from "../../lib/index.js";
import { AGREEMENT, covarianceOf, elementOf, expectClose, meanOf, noise, noisyEnsemble } from "../support/arrays.js";
import { nativeBackends, reference } from "../support/backends.js";
import { scratchFolders } from "../support/run-directories.js";
import {
  columnsOf,
  context,
  dot,
  exactSamples,
  laggedRing,
  listOf,
  matrixOf,
  POINTS,
  setupOf,
  sineAt,
  sphere,
} from "./support.js";

const { ensembleVariances, lorenz96, matrixCovariance, sampleRoot, scaledRoot, trainedCovariance } = ensda;
const scratch = scratchFolders();

async function expectTranspose(root: ensda.CovarianceRoot, size: number, backend = context.backend) {
  const [controls, states] = [noisyEnsemble(3, 2, root.controlSize), noisyEnsemble(4, 2, size)];
  const [image, back] = [noisyEnsemble(5, 2, size), noisyEnsemble(6, 2, root.controlSize)];
  await root.apply(controls, image, { ...context, backend });
  await root.adjoint(states, back, { ...context, backend });
  expectClose([dot(controls.values, back.values)], [dot(image.values, states.values)], 1e-12);
  return [image.values, back.values];
}

async function expectBackendsAgree(root: ensda.CovarianceRoot, size: number) {
  const expected = await expectTranspose(root, size, reference);
  for (const [name, backend] of nativeBackends) {
    for (const [index, values] of (await expectTranspose(root, size, backend)).entries()) {
      expectClose(values, expected[index], AGREEMENT, name);
    }
  }
}

describe("the spectral form", () => {
  it.each([
    [2, 1],
    [5, 6],
    [0, 1],
    [1, 0],
  ])("has an exact adjoint with %i levels and %i scalars", async (...shape) => {
    const { size, parts } = sphere(...shape);
    await expectBackendsAgree(await spectralRoot({ ...parts, factors: noise(7, size) }, context), size);
  });

  it("balances solid rotation with Φ = (1/3 − sin²φ)/2", async () => {
    const { size, parts } = sphere(1, 1);
    const roots = parts.roots.map((_, index) => Number(index < 4));
    const root = await spectralRoot({ ...parts, roots, balance: Float64Array.of(0, 0, 0, 0, 1, 1, 1, 1) }, context);
    // ζ = 2 sin φ, and P(1, 0) = √3 sin φ.
    const state = memberOf(await columnsOf(root, size), coefficientIndex(3, 1, 0)).map((x) => (2 * x) / Math.sqrt(3));
    const formulas = [(mu) => Math.sqrt(1 - mu * mu), () => 0, (mu) => (1 / 3 - mu * mu) / 2];
    expectClose(
      state,
      state.map((_, at) => formulas[Math.floor(at / POINTS)](sineAt(at))),
      1e-13,
    );
  });

  it("recovers a known B exactly from samples that have it, and knows its diagonal", async () => {
    const { size, parts, setup } = sphere(2, 1);
    const known = await spectralRoot(parts, context);
    const matrix = await matrixOf(known, size);
    expectClose(
      known.standardDeviations.map((sd) => sd ** 2),
      diagonalOf(matrix),
      1e-12,
    );
    const root = await trainedCovariance({ samples: await exactSamples(known, size), varianceFactor: 3 }).start(setup);
    expectClose(
      (await matrixOf(root, size)).values,
      matrix.values.map((value) => 3 * value),
      1e-9,
    );
  });

  it("lets variances follow place or latitude", async () => {
    const { size, parts, setup } = sphere(0, 1);
    const eastward = (point: number) => 0.5 * Math.sqrt(1 - sineAt(point) ** 2) * Math.cos((Math.PI * point) / 6);
    const factors = parts.factors.map((_, point) => Math.sqrt(1 + 0.3 * sineAt(point) + eastward(point)));
    const known = await spectralRoot({ ...parts, factors }, context);
    const samples = await exactSamples(known, size);
    const variancesBy = async (variances) =>
      (await trainedCovariance({ samples, variances, smoothing: 0 }).start(setup)).standardDeviations.map((x) => x * x);
    // An isotropic scalar's variance is Σ (2n + 1) C(n).
    const variance = parts.roots.reduce((sum, root, n) => sum + (2 * n + 1) * root ** 2, 0);
    expectClose(
      await variancesBy("place"),
      factors.map((factor) => variance * factor ** 2),
      1e-10,
    );
    expectClose(
      await variancesBy("latitude"),
      factors.map((_, at) => variance * (1 + 0.3 * sineAt(at))),
      1e-10,
    );
  });

  it("draws samples that have the covariance, and is recovered from them within sampling error", async () => {
    const { size, parts, setup } = sphere(1, 1);
    const known = await spectralRoot(parts, context);
    const matrix = await matrixOf(known, size);
    const samples = emptyEnsemble(1000, size);
    await sampleRoot(known, samples, (member) => context.random("draw", member), context);
    const root = await trainedCovariance({ samples: listOf(samples), variances: "uniform" }).start(setup);
    const estimate = await matrixOf(root, size);
    const sds = known.standardDeviations;
    for (let pair = 0; pair < matrix.values.length; pair += 211) {
      const [row, column] = [Math.floor(pair / size), pair % size];
      const fourErrors = 4 * Math.sqrt(((sds[row] * sds[column]) ** 2 + matrix.values[pair] ** 2) / 1000);
      const sampled = covarianceOf(elementOf(samples, row), elementOf(samples, column));
      expect(Math.abs(sampled - matrix.values[pair])).toBeLessThan(fourErrors);
      expect(Math.abs(estimate.values[pair] - matrix.values[pair])).toBeLessThan(fourErrors);
    }
  });
});

describe("rings and matrices", () => {
  it.each([
    [8, "ring"],
    [9, "ring"],
    [8, "dense"],
  ])("recovers a known B on %i points as %s", async (points, form) => {
    const { root: given, setup } = laggedRing(points);
    const known = await given.start(setup);
    const matrix = await matrixOf(known, setup.size);
    const root = await trainedCovariance({ samples: await exactSamples(known, setup.size), form }).start(setup);
    expectClose((await matrixOf(root, setup.size)).values, matrix.values, 1e-11);
    expectClose(root.standardDeviations, diagonalOf(matrix).map(Math.sqrt), 1e-11);
    await expectBackendsAgree(scaledRoot(root, { factors: noise(1, setup.size).map(Math.abs) }), setup.size);
  });

  it("keeps the covariances of a ring longer than its stencil", async () => {
    const setup = setupOf(lorenz96({ size: 300 }));
    const bump = new Float64Array(300).fill(Math.sqrt(150), 0, 1).fill(Math.sqrt(150) / 2, 1, 2);
    const root = await trainedCovariance({ samples: [bump, bump.map((value) => -value)] }).start(setup);
    const row = memberOf(await matrixOf(root, 300), 0);
    expectClose(
      row,
      row.map((_, at) => ({ 0: 1.25, 1: 0.5, 299: 0.5 })[at] ?? 0),
      1e-10,
    );
  });

  it("localizes a dense sample covariance, and refuses a taper that makes it indefinite", async () => {
    const setup = setupOf(lorenz96({ size: 12 }));
    const samples = [-1, 0, 1].map((value) => new Float64Array(12).fill(value));
    const start = (localization) => trainedCovariance({ samples, form: "dense", localization }).start(setup);
    const matrix = await matrixOf(await start(ensda.gaspariCohn({ cutoff: 2 })), 12);
    expectClose(memberOf(matrix, 0), [1, 5 / 24, 0, 0, 0, 0, 0, 0, 0, 0, 0, 5 / 24], 1e-12);
    await expect(start(ensda.box({ cutoff: 2 }))).rejects.toThrow(/not positive semidefinite/);
  });

  it("takes a user's matrix in mixed units, and gives it other variances", async () => {
    const root = await matrixCovariance({ matrix: [4e12, 3, 3, 9e-12] }).start(setupOf({ size: 2 }));
    const rescaled = scaledRoot(scaledRoot(scaledRoot(root, 7), { standardDeviations: Float64Array.of(1, 2) }), 2);
    expectClose((await matrixOf(rescaled, 2)).values, [4, 4, 4, 16], 1e-12);
  });

  it.each([
    [matrixCovariance({ matrix: [1, 0.5, 0.4, 1] }), /not symmetric/],
    [matrixCovariance({ matrix: [0, 1, 1, 1] }), /beyond ±1/],
    [matrixCovariance({ matrix: [1] }), /needs 4 entries/],
    [
      ensda.operatorCovariance({ controlSize: 2, apply: (c, x) => x.set(c), adjoint: (x, c) => c.set(x.reverse()) }),
      /not the transpose/,
    ],
    [trainedCovariance(), /needs a cycled experiment/],
    [trainedCovariance({ form: "spectral" }), /sphericalFields/],
    [trainedCovariance({ variances: "place" }), /dense form/],
    [trainedCovariance({ samples: [noise(1, 2), noise(1, 2)] }), /all the same/],
    [trainedCovariance({ samples: [noise(1, 3), noise(2, 3)] }), /have 3 values/],
  ])("refuses fault %#", async (covariance, message) => {
    await expect(covariance.start(setupOf({ size: 2 }))).rejects.toThrow(message);
  });
});

describe("variances of the day", () => {
  const ensembleWith = (variances: Float64Array) => ({
    members: 3,
    size: variances.length,
    values: Float64Array.from([-1, 0, 1].flatMap((sign) => [...variances].map((value) => sign * Math.sqrt(value)))),
  });

  it("are diffused on the sphere, and floored", async () => {
    const { parts, setup } = sphere(0, 1);
    const ensemble = ensembleWith(parts.factors.map((_, at) => 1 + sineAt(at)));
    const floor = parts.factors.map(() => 0.8);
    const found = await ensembleVariances(ensemble, setup, { smoothing: 6371.22, floor }, context);
    expectClose(
      found,
      floor.map((least, at) => Math.max(least, 1 + sineAt(at) / Math.E)),
      1e-12,
    );
  });

  it("are smoothed within each field of a ring", async () => {
    const spike = new Float64Array(24).fill(1, 0, 1).fill(5, 12);
    const found = await ensembleVariances(ensembleWith(spike), laggedRing(12).setup, { smoothing: 1 }, context);
    const total = 1 + 2 * (Math.exp(-0.5) + Math.exp(-2) + Math.exp(-4.5));
    expectClose([found[0], found[11], found[6], found[12]], [1 / total, Math.exp(-0.5) / total, 0.05 / 12, 5], 1e-12);
  });
});

describe("training", () => {
  const model = lorenz96({ size: 12 });
  const observations = ensda.direct({ errorSd: 1, everyHours: 6 });
  const experiment = { model, observations, filter: ensda.etkf(), members: 3, cycles: 1, backend: context.backend };
  const varianceOf = async (estimate) =>
    meanOf((await ensda.storedCovariance({ estimate }).start(setupOf(model))).standardDeviations) ** 2;

  it("gives 0.02 of Lorenz-96's climatological variance of 3.6²", async () => {
    const estimate = await ensda.trainCovariance(experiment, ensda.climatologicalCovariance({ count: 200 }));
    expect((await varianceOf(estimate)) / (0.02 * 3.6 ** 2)).toBeCloseTo(1, 1);
  });

  it("samples the backgrounds of its own filter and members", async () => {
    const variances = [];
    const filter = {
      name: "recorder",
      analyze(input, filterContext) {
        const elements = Array.from({ length: 12 }, (_, element) => elementOf(input.ensemble, element));
        if (filterContext.cycle > 2) variances.push(...elements.map((values) => covarianceOf(values, values)));
        return ensda.etkf().analyze(input, filterContext);
      },
    };
    const samples = ensda.ensembleRun({ members: 14, cycles: 5, spinup: 2, filter });
    const estimate = await ensda.trainCovariance(experiment, trainedCovariance({ samples }));
    expect(estimate.samples).toBe(70);
    expectClose([await varianceOf(estimate)], [meanOf(Float64Array.from(variances))], 1e-10);
  });

  it("takes differences of forecasts that are valid at one time", async () => {
    // Analysis k is k², and a forecast adds its hours.
    const drift = { name: "drift", size: 1, forecast: ({ values }, { hours }) => void values.set([values[0] + hours]) };
    async function* rehearse({ cycles }) {
      for (let k = 0; k < cycles; k++) yield { members: 2, size: 1, values: Float64Array.of(k * k - 1, k * k + 1) };
    }
    const setup = { ...setupOf(drift), intervalHours: 6, rehearse };
    const { values } = await ensda.forecastDifferences({ cycles: 3 }).collect(setup);
    expect([...values]).toEqual([0, 1, 2].map((k) => k * k + 24 - ((k + 2) ** 2 + 12)));
    await expect(ensda.forecastDifferences({ longHours: 20 }).collect(setup)).rejects.toThrow(/multiple of 6 h/);
  });

  it("shares its work across variance factors, and not across training options", async () => {
    const keys = [];
    const shared = async (key) => Promise.reject(keys.push(JSON.stringify(key)));
    for (const options of [{}, { varianceFactor: 2 }, { samples: { type: "ensemble-run", rtpsAlpha: 0.5 } }]) {
      const covariance = await covariances.build({ type: "trained", ...options });
      await expect(covariance.start({ ...setupOf(model), shared })).rejects.toBe(keys.length);
    }
    expect(keys.map((key) => key === keys[0])).toEqual([true, true, false]);
  });

  it("saves and loads, and refuses a damaged file or another state", async () => {
    const { size, setup } = sphere(1, 1);
    const estimate = await trainedCovariance({ samples: listOf(noisyEnsemble(1, 9, size)) }).train(setup);
    const file = scratch();
    await ensda.writeCovariance(file, estimate);
    expect(await ensda.readCovariance(file)).toEqual(estimate);
    const stored = await covariances.build({ type: "file", file, varianceFactor: 4 });
    const [once, twice] = [emptyEnsemble(1, size), emptyEnsemble(1, size)];
    await (await ensda.storedCovariance({ estimate }).start(setup)).apply(singleMember(noise(1, 60)), once, context);
    await (await stored.start(setup)).apply(singleMember(noise(1, 60).map((value) => value / 2)), twice, context);
    expectClose(twice.values, once.values, 1e-14);
    await expect(stored.start(sphere(0, 3).setup)).rejects.toThrow(/laid out as/);
    writeFileSync(file, readFileSync(file).subarray(0, -9));
    await expect(ensda.readCovariance(file)).rejects.toMatchObject({ code: "ENSDA_INVALID_FILE" });
  });
});
