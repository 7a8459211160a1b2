import { describe, expect, test } from "vitest";
import { createContext } from "../../lib/core/context.js";
import type { Backend } from "../../lib/core/kernels/backend.js";
import type { AnalysisProblem } from "../../lib/core/kernels/filters.js";
import { assimilate, type Ensemble, etkf, type Filter, memberOf, type VlkfOptions, vlkf } from "../../lib/index.js";
import { noisyProblem } from "../support/analyses.js";
import { AGREEMENT, copyOf, expectClose, expectSameBits, noise } from "../support/arrays.js";
import { allBackends, reference } from "../support/backends.js";
import { denseKalman, sampleGaussian, solve } from "../support/dense-kalman.js";

type Matrix = number[][];
const rowsOf = (values: ArrayLike<number>, width: number): Matrix =>
  Array.from({ length: values.length / width }, (_, row) => Array.from(values).slice(row * width, (row + 1) * width));
const transposed = (a: Matrix): Matrix => a[0].map((_, column) => a.map((row) => row[column]));
const times = (a: Matrix, b: Matrix): Matrix =>
  a.map((row) => b[0].map((_, j) => row.reduce((sum, x, k) => sum + x * b[k][j], 0)));
const plus = (a: Matrix, factor: number, b: Matrix): Matrix =>
  a.map((row, i) => row.map((x, j) => x + factor * b[i][j]));
const inverse = (a: Matrix): Matrix =>
  solve(
    a,
    a.map((row, i) => row.map((_, j) => Number(i === j))),
  );

async function analysis(filter: Filter, problem: AnalysisProblem, backend: Backend): Promise<Ensemble> {
  const { predictions, values, errorVariances } = problem;
  const ensemble = copyOf(problem.ensemble);
  await assimilate({
    ensemble,
    predictions,
    observations: { values, errorSds: errorVariances.map(Math.sqrt) },
    filter,
    backend,
  });
  return ensemble;
}

describe.each(allBackends)("%s", (_, backend) => {
  test("caps the variance at the target in the directions that exceed it, and leaves the others", async () => {
    // Four uncorrelated modes, from the contrasts of eight members. The last is observed; the others are mixed by `turn`.
    const variances = [9, 0.5, 3, 4];
    const turn = [
      [2, 2, 1],
      [-2, 1, 2],
      [1, -2, 2],
    ].map((row) => row.map((x) => x / 3));
    const mode = (j: number, k: number) =>
      Math.sqrt((variances[j] * 7) / 8) * (-1) ** [k, k >> 1, k >> 2, k ^ (k >> 1)][j];
    const ensemble = { members: 8, size: 4, values: new Float64Array(32) };
    for (let k = 0; k < 8; k++) {
      memberOf(ensemble, k).set([...times([[0, 1, 2].map((j) => mode(j, k))], turn)[0], mode(3, k)]);
    }
    const predictions = { members: 8, size: 1, values: Float64Array.from({ length: 8 }, (_, k) => mode(3, k)) };
    const problem = { ensemble, predictions, values: Float64Array.of(1), errorVariances: Float64Array.of(4) };
    const filter = vlkf({ pseudoObservations: [0, 1, 2], mean: 0, variance: 2 });
    const { covariance } = sampleGaussian(await analysis(filter, problem, backend));
    const limited = rowsOf(covariance, 4)
      .slice(0, 3)
      .map((row) => row.slice(0, 3));
    expectClose(times(times(turn, limited), transposed(turn)).flat(), [2, 0, 0, 0, 0.5, 0, 0, 0, 2], AGREEMENT);
    expect(covariance[15]).toBeCloseTo(2, 10);
  });

  test("is the ETKF, bit for bit, when no direction exceeds the target", async () => {
    const problem = noisyProblem(1, 9, 6, 4);
    const filter = vlkf({ pseudoObservations: "all", mean: 5, variance: 3 });
    expectSameBits(
      (await analysis(filter, problem, backend)).values,
      (await analysis(etkf(), problem, backend)).values,
    );
  });

  test.each([
    [6, 5, 0],
    [7, 4, 2],
    [40, 11, 55],
  ])("is the joint Kalman update for %d members, a dense operator and a full target", async (members, size, count) => {
    const problem = noisyProblem(2, members, size, count);
    const h = rowsOf(noise(3, 3 * size), size);
    const target = [
      [2, 1, 0],
      [1, 3, -1],
      [0, -1, 2],
    ].map((row) => row.map((x) => x * 1e-4));
    const mean = [0.3, -0.2, 0.1];
    // Every direction exceeds so small a target, and then R_w⁻¹ = A⁻¹ − (h P̂ hᵀ)⁻¹ as it stands.
    const real = denseKalman(problem);
    const cross = times(rowsOf(real.covariance, size), transposed(h));
    const errors = inverse(plus(inverse(target), -1, inverse(times(h, cross))));
    const gain = times(cross, inverse(plus(times(h, cross), 1, errors)));
    const innovation = plus(transposed([mean]), -1, times(h, transposed([real.mean])));

    const filter = vlkf({ pseudoObservations: h, mean, covariance: target });
    const actual = sampleGaussian(await analysis(filter, problem, backend));
    expectClose(actual.mean, plus(transposed([real.mean]), 1, times(gain, innovation)).flat(), AGREEMENT);
    expectClose(
      actual.covariance,
      plus(rowsOf(real.covariance, size), -1, times(gain, transposed(cross))).flat(),
      AGREEMENT,
    );
    expectClose(times(times(h, rowsOf(actual.covariance, size)), transposed(h)).flat(), target.flat(), AGREEMENT);
  });

  test.each([
    [2, 3],
    [5, 4100],
    [30, 7],
  ])("agrees with the reference for %d members of %d", async (members, size) => {
    const problem = noisyProblem(4, members, size, 3);
    const variance = noise(5, size).map((x) => ((0.1 + (x * x) / 2) * Math.max(size, members)) / members / 2);
    const filter = vlkf({ pseudoObservations: "all", mean: noise(6, size), variance });
    const actual = await analysis(filter, problem, backend);
    expectClose(actual.values, (await analysis(filter, problem, reference)).values, AGREEMENT);
    expect(actual.values).not.toEqual((await analysis(etkf(), problem, backend)).values);
  });

  test("gives a 4D companion the state's own update", async () => {
    const problem = noisyProblem(7, 6, 4, 4);
    const companion = copyOf(problem.ensemble);
    const filter = vlkf({ pseudoObservations: [1, 2], mean: 1, variance: 0.01 });
    await filter.analyze({ ...problem, companion }, createContext(backend, 1, 1));
    expectSameBits(companion.values, problem.ensemble.values);
  });
});

const target = { pseudoObservations: [0, 1], mean: 0 };
test.each<[VlkfOptions, RegExp]>([
  [{ mean: 0, variance: 1 }, /"unobserved" needs a network/],
  [target, /no model to give a climatology/],
  [{ pseudoObservations: "al" }, /unknown name "al"/],
  [{ pseudoObservations: [3] }, /element 3 is outside/],
  [{ pseudoObservations: [1, 1] }, /listed twice/],
  [{ pseudoObservations: [[1, 2]] }, /a row of 3 weights/],
  [{ ...target, variance: 0 }, /vlkf.variance/],
  [{ ...target, variance: [1, 1, 1] }, /one number or 2, got 3/],
  [{ ...target, variance: 1e-20 }, /too small/],
  [{ ...target, variance: 1, covariance: "climatology" }, /not both/],
  [{ ...target, variance: 1, climatology: { samples: 9 } }, /has no use/],
  [
    {
      ...target,
      covariance: [
        [1, 2],
        [2, 1],
      ],
    },
    /not positive definite/,
  ],
  [
    {
      ...target,
      covariance: [
        [1, 0.2],
        [0.1, 1],
      ],
    },
    /not symmetric/,
  ],
])("refuses %j", async (options, reason) => {
  await expect(async () => analysis(vlkf(options), noisyProblem(1, 4, 3, 2), reference)).rejects.toThrow(reason);
});
