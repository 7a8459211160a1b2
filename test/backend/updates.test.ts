import { describe, expect, test } from "vitest";
import { createBackend } from "../../lib/backend/create.js";
import { type Ensemble, emptyEnsemble } from "../../lib/core/ensemble.js";
import type { AnalysisProblem, LocalizationProblem } from "../../lib/core/kernels/filters.js";
import { locationsOf, noisyProblem, scatteredLocations } from "../support/analyses.js";
import {
  AGREEMENT,
  copyOf,
  elementOf,
  expectClose,
  expectSameBits,
  meanOf,
  noise,
  noisyEnsemble,
} from "../support/arrays.js";
import { allBackends, nativeBackends, reference } from "../support/backends.js";
import { covariances, elementsOf, sampleGaussian, solve } from "../support/dense-kalman.js";

const SHAPES = [
  { members: 2, size: 3, count: 1 },
  { members: 2, size: 9, count: 5 },
  { members: 7, size: 1, count: 6 },
  { members: 7, size: 259, count: 7 },
  { members: 35, size: 10, count: 9 },
  { members: 35, size: 13, count: 131 },
];
const LINE = { kind: "cartesian", periods: [0] } as const;

/** A Gaussian that is not cut off within the line, so that its weights have a closed form. */
function onLine(size: number, count: number): LocalizationProblem {
  const taper = { kind: "gaussian", sigma: 2, cutoff: 20 } as const;
  return { taper, state: scatteredLocations(1, LINE, size), observations: scatteredLocations(2, LINE, count) };
}

/** Each member plus (ρ ∘ PHᵀ)(ρ ∘ HPHᵀ + R)⁻¹ times its own innovation. */
function denseGainUpdate(problem: AnalysisProblem, innovations: number[][], local?: LocalizationProblem): Float64Array {
  const { ensemble, errorVariances } = problem;
  const observed = elementsOf(problem.predictions);
  const tapered = (rows: number[][], places?: Float64Array) =>
    rows.map((row, o) =>
      row.map((value, i) =>
        local && places ? value * Math.exp(-((local.observations.coordinates[o] - places[i]) ** 2) / 8) : value,
      ),
    );
  const total = tapered(covariances(observed, observed), local?.observations.coordinates);
  for (const [index, variance] of errorVariances.entries()) total[index][index] += variance;
  const gains = solve(total, tapered(covariances(observed, elementsOf(ensemble)), local?.state.coordinates));
  return ensemble.values.map((value, index) =>
    gains.reduce(
      (sum, gain, o) => sum + gain[index % ensemble.size] * innovations[o][Math.floor(index / ensemble.size)],
      value,
    ),
  );
}

async function changed(ensemble: Ensemble, change: (copy: Ensemble) => Promise<void>): Promise<Ensemble> {
  const copy = copyOf(ensemble);
  await change(copy);
  return copy;
}

describe.each([false, true])("localized: %s", (isLocalized) => {
  test.each(SHAPES)(
    "the gain filters match dense algebra for $members members and $count observations",
    async (shape) => {
      const { members, size, count } = shape;
      const problem = noisyProblem(1, members, size, count);
      const local = isLocalized ? onLine(size, count) : undefined;
      const draws = noisyEnsemble(9, members, count);
      const predicted = elementsOf(problem.predictions);
      const halved = predicted.map((row, o) => Array.from(row, (y) => problem.values[o] - (y + meanOf(row)) / 2));
      const perturbed = elementsOf(draws).map((row, o) =>
        Array.from(
          row,
          (e, k) => problem.values[o] + Math.sqrt(problem.errorVariances[o]) * (e - meanOf(row)) - predicted[o][k],
        ),
      );
      const expected = [halved, perturbed].map((innovations) => denseGainUpdate(problem, innovations, local));
      for (const [name, { updates }] of allBackends) {
        const deterministic = await changed(problem.ensemble, (ensemble) =>
          updates.denkf({ ...problem, ensemble }, local),
        );
        expectClose(deterministic.values, expected[0], AGREEMENT, `${name} denkf`);
        const stochastic = await changed(problem.ensemble, (ensemble) =>
          updates.stochasticEnkf({ ...problem, ensemble }, draws, local),
        );
        expectClose(stochastic.values, expected[1], AGREEMENT, `${name} stochastic`);
      }
    },
  );
});

test("the backends agree on the sphere, over several blocks of observations and fields of a point", async () => {
  const problem = noisyProblem(2, 5, 41 * 9, 300);
  const [state, observations] = [9, 300].map((count) => scatteredLocations(count, { kind: "sphere" }, count));
  const local = { taper: { kind: "gaspari-cohn", cutoff: 5000 }, state, observations } as const;
  const by = ({ updates } = reference) =>
    changed(problem.ensemble, (ensemble) => updates.denkf({ ...problem, ensemble }, local));
  const expected = await by();
  for (const [name, backend] of nativeBackends)
    expectClose((await by(backend)).values, expected.values, AGREEMENT, name);
  expectSameBits((await by(createBackend({ threads: 3 }))).values, (await by(createBackend({ threads: 1 }))).values);
});

describe.each(allBackends)("%s", (_, { updates }) => {
  const taper = { kind: "gaspari-cohn", cutoff: 1 } as const;

  test("an element beyond the cutoff keeps its bits", async () => {
    const problem = noisyProblem(3, 4, 2, 1);
    const local = { taper, state: locationsOf(LINE, [[0], [5]]), observations: locationsOf(LINE, [[0]]) };
    const analysis = await changed(problem.ensemble, (ensemble) => updates.denkf({ ...problem, ensemble }, local));
    expectSameBits(elementOf(analysis, 1), elementOf(problem.ensemble, 1));
    expect(elementOf(analysis, 0)).not.toEqual(elementOf(problem.ensemble, 0));
  });

  test("a localized gain refuses more observations than its solve can hold", async () => {
    const call = updates.denkf(noisyProblem(4, 2, 1, 16_385), { ...onLine(1, 16_385), taper });
    await expect(call).rejects.toMatchObject({ code: "ENSDA_TOO_LARGE", message: expect.stringContaining("letkf") });
  });

  test("a gain that rounding would spoil is refused", async () => {
    await expect(updates.denkf(noisyProblem(5, 4, 3, 9, 1e-18), undefined)).rejects.toThrow(/not positive definite/);
  });

  test.each([
    [2, 1],
    [3, 259],
    [21, 4],
  ])("rotating %d members keeps their mean and covariance", async (members, size) => {
    const before = noisyEnsemble(6, members, size);
    const normals = noise(7, members * (members - 1));
    const after = await changed(before, (ensemble) => updates.rotatePerturbations(ensemble, normals));
    const expected = await changed(before, (ensemble) => reference.updates.rotatePerturbations(ensemble, normals));
    expectClose(after.values, expected.values, AGREEMENT);
    const [prior, posterior] = [before, after].map(sampleGaussian);
    expectClose(posterior.mean, prior.mean, AGREEMENT);
    expectClose(posterior.covariance, prior.covariance, AGREEMENT);
  });

  test("excess variance is found along the one direction that has it", async () => {
    // Variances of 4 and 3/4, uncorrelated.
    const ensemble = { members: 3, size: 2, values: Float64Array.of(2, 0.5, 0, -1, -2, 0.5) };
    const excess = emptyEnsemble(3, 3);
    expect(await updates.excessVariance(ensemble, ensemble, Float64Array.of(-3, 7), excess)).toBe(1);
    const expected = [5, 0, 0, 3, 0, 0, 1, 0, 0].map((departure) => Math.sqrt(1 - 1 / 4) * departure);
    expectClose(excess.values.map(Math.abs), expected, 1e-13);
  });
});
