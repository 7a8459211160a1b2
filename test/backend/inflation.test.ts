import { describe, expect, test } from "vitest";
import { createBackend } from "../../lib/backend/create.js";
import { emptyEnsemble } from "../../lib/core/ensemble.js";
import type { Backend } from "../../lib/core/kernels/backend.js";
import type { LocalizationProblem } from "../../lib/core/kernels/filters.js";
import { locationsOf, noisyProblem, scatteredLocations } from "../support/analyses.js";
import { AGREEMENT, covarianceOf, expectClose, expectSameBits, noise, noisyEnsemble } from "../support/arrays.js";
import { allBackends, nativeBackends, reference } from "../support/backends.js";

const LINE = { kind: "cartesian", periods: [0] } as const;

/** Golden-section search. */
function argumentOfMaximum(value: (x: number) => number, low: number, high: number): number {
  while (high - low > 1e-10) {
    const [left, right] = [high - 0.618 * (high - low), low + 0.618 * (high - low)];
    if (value(left) < value(right)) low = left;
    else high = right;
  }
  return low;
}

/** One element and one observation, a Gaussian taper's σ apart, with the likelihood written out from its definition. */
async function singleUpdate(backend: Backend, innovation: number, sd: number, bounds = {}) {
  const [state, predicted] = [Float64Array.of(1, -2, 0.5, 3), Float64Array.of(-1.5, 2, 0.5, -1)];
  const [factor, errorVariance] = [1.8, 0.7];
  const field = { factors: Float64Array.of(factor), sds: Float64Array.of(sd) };
  await backend.inflation.anderson(
    {
      ensemble: { members: 4, size: 1, values: state },
      predictions: { members: 4, size: 1, values: predicted },
      values: Float64Array.of(innovation),
      errorVariances: Float64Array.of(errorVariance),
    },
    {
      taper: { kind: "gaussian", sigma: 1, cutoff: 3 },
      state: locationsOf(LINE, [[0]]),
      observations: locationsOf(LINE, [[1]]),
    },
    { ...field, minimumFactor: 0.1, maximumFactor: 100, minimumSd: 1e-6, ...bounds },
  );
  const variance = covarianceOf(predicted, predicted);
  const correlation = covarianceOf(state, predicted) / Math.sqrt(variance * covarianceOf(state, state));
  const growth = (lambda: number) => (1 + Math.exp(-0.5) * Math.abs(correlation) * (Math.sqrt(lambda) - 1)) ** 2;
  const likelihood = (lambda: number) => {
    const total = (variance * growth(lambda)) / growth(factor) + errorVariance;
    return Math.exp(-(innovation ** 2) / (2 * total)) / Math.sqrt(total);
  };
  const prior = (lambda: number) => Math.exp(-(((lambda - factor) / sd) ** 2) / 2);
  return { before: factor, mean: field.factors[0], sd: field.sds[0], likelihood, prior };
}

describe.each(allBackends)("Anderson's update on %s", (_, backend) => {
  test.each([0.1, 3, 9])("maximises the prior times the likelihood's tangent, for an innovation of %f", async (d) => {
    const { before, mean, likelihood, prior } = await singleUpdate(backend, d, 0.6);
    const slope = (likelihood(before + 1e-5) - likelihood(before - 1e-5)) / 2e-5;
    const posterior = (lambda: number) => prior(lambda) * (likelihood(before) + slope * (lambda - before));
    expect(mean).toBeCloseTo(argumentOfMaximum(posterior, before - 0.6, before + 0.6), 6);
  });

  test.each([0.1, 3, 9])("tends to the exact posterior's mode as the sd shrinks, for %f", async (d) => {
    const relativeError = async (sd: number) => {
      const { before, mean, likelihood, prior } = await singleUpdate(backend, d, sd);
      const mode = argumentOfMaximum((lambda) => prior(lambda) * likelihood(lambda), before - sd, before + sd);
      return (mean - before) / (mode - before) - 1;
    };
    // The tangent's error is of second order in the sd. A wrong slope would leave one that does not shrink.
    expect(Math.log2((await relativeError(0.08)) / (await relativeError(0.04)))).toBeCloseTo(2, 0);
  });

  test("fits the sd to the exact posterior, and keeps to the bounds", async () => {
    const { mean, sd, likelihood, prior } = await singleUpdate(backend, 4, 0.6);
    const ratio = (prior(mean + 0.6) * likelihood(mean + 0.6)) / (prior(mean) * likelihood(mean));
    expect(sd).toBeLessThan(0.6);
    expect(Math.exp(-((0.6 / sd) ** 2) / 2)).toBeCloseTo(ratio, 12);
    const bounded = await singleUpdate(backend, 4, 0.6, { maximumFactor: 1.81, minimumSd: 0.5999 });
    expect([bounded.mean, bounded.sd]).toEqual([1.81, 0.5999]);
    expect((await singleUpdate(backend, 0, 0.6, { minimumFactor: 1.79 })).mean).toBe(1.79);
  });

  test("refuses a field that is not positive", async () => {
    await expect(singleUpdate(backend, 1, -1)).rejects.toMatchObject({ code: "ENSDA_INVALID_ARGUMENT" });
  });
});

const POINTS = 37;
const SIZE = 7 * POINTS;
const localized = (pointOfElement?: Int32Array): LocalizationProblem => ({
  taper: { kind: "gaspari-cohn", cutoff: 4000 },
  state: { ...scatteredLocations(1, { kind: "sphere" }, POINTS), pointOfElement },
  observations: scatteredLocations(2, { kind: "sphere" }, 23),
});
const CASES = {
  "no localization": undefined,
  "whole fields": localized(),
  "uneven columns": localized(Int32Array.from(noise(3, SIZE), (value) => Math.floor(Math.abs(value) * POINTS))),
};

async function updated(backend: Backend, localization: LocalizationProblem | undefined, minimumSd: number) {
  const problem = noisyProblem(4, 6, SIZE, 23);
  for (let member = 0; member < 6; member++) {
    problem.ensemble.values[member * SIZE + 5] = 0.1;
    problem.predictions.values[member * 23 + 2] = 0.3;
  }
  const background = problem.ensemble.values.slice();
  const [factors, sds] = [noise(5, SIZE).map((value) => 1.5 + value / 2), new Float64Array(SIZE).fill(0.6)];
  const withoutSpread = factors[5];
  await backend.inflation.anderson(problem, localization, {
    factors,
    sds,
    minimumFactor: 1,
    maximumFactor: 2,
    minimumSd,
  });
  expectSameBits(problem.ensemble.values, background);
  expect([factors[5], sds[5]]).toEqual([withoutSpread, 0.6]);
  return Float64Array.of(...factors, ...sds);
}

describe.each(Object.entries(CASES))("with %s", (_, localization) => {
  test.each([0.6, 0.55])("the backends agree at a least sd of %f, on any number of threads", async (minimumSd) => {
    const expected = await updated(reference, localization, minimumSd);
    for (const [name, backend] of nativeBackends) {
      expectClose(await updated(backend, localization, minimumSd), expected, AGREEMENT, name);
    }
    const [one, three] = [1, 3].map((threads) => updated(createBackend({ threads }), localization, minimumSd));
    expectSameBits(await one, await three);
  });
});

test.each(allBackends)("local sums on %s follow the taper", async (_, backend) => {
  const terms = noisyEnsemble(1, 2, 3);
  const [points, sites] = [Array.from({ length: 11 }, (_, point) => point), [0.5, 2, 3.25]];
  const sums = emptyEnsemble(2, 11);
  sums.values.fill(7);
  const [state, observations] = [points, sites].map((xs) =>
    locationsOf(
      LINE,
      xs.map((x) => [x]),
    ),
  );
  const taper = { kind: "gaussian", sigma: 2, cutoff: 3 } as const;
  await backend.inflation.localSums({ terms, stateSize: 22 }, { taper, state, observations }, sums);
  const weight = (distance: number) => (Math.abs(distance) <= 3 ? Math.exp(-(distance ** 2) / 8) : 0);
  const expected = [0, 1].flatMap((row) =>
    points.map((x) => sites.reduce((sum, site, index) => sum + weight(x - site) * terms.values[3 * row + index], 0)),
  );
  expectClose(sums.values, expected, 1e-13);
});
