import { describe, expect, test } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { emptyEnsemble, memberOf } from "../../lib/core/ensemble.js";
import { unshared } from "../../lib/core/shared-work.js";
import { fastestGrowth } from "../../lib/diagnostics/energy-growth.js";
import { ensembleAxes } from "../../lib/methods/rescaling/axes.js";
import { etkfRescaling } from "../../lib/methods/rescaling/etkf-rescaling.js";
import { adaptiveFactor, inflationFactorSchema } from "../../lib/methods/rescaling/inflation-factor.js";
import { copyOf, elementOf, expectClose, meanOf, noise, noisyEnsemble } from "../support/arrays.js";
import { allBackends, nativeBackends, reference } from "../support/backends.js";
import { denseKalman, sampleGaussian, solve } from "../support/dense-kalman.js";

const [MEMBERS, SIZE] = [5, 9];
const native = nativeBackends[0][1];
const range = (length) => Array.from({ length }, (_, index) => index);
const transposed = (matrix) => matrix[0].map((_, column) => matrix.map((row) => row[column]));
const times = (left, right) =>
  left.map((row) => right[0].map((_, column) => row.reduce((sum, value, k) => sum + value * right[k][column], 0)));
const diagonal = (values) =>
  Array.from(values, (value, row) => range(values.length).map((k) => (k === row ? value : 0)));

/** X, with an element in each row and a member in each column. */
function perturbationsOf(ensemble) {
  const rows = range(ensemble.size).map((element) => elementOf(ensemble, element));
  return rows.map((row) => Array.from(row, (value) => value - meanOf(row)));
}

/** Xᵀ W X / (K − 1). */
const gramOf = (x, weights) => times(transposed(x), times(diagonal(weights.map((w) => w / (x[0].length - 1))), x));

/** The leading eigenpairs of a matrix with real, distinct eigenvalues, by repeated squaring and, if symmetric, deflation. */
function eigenpairs(matrix, count) {
  const values: number[] = [];
  const vectors: number[][] = [];
  let rest = matrix;
  while (values.length < count) {
    let power = rest;
    for (let step = 0; step < 14; step++) {
      const size = Math.hypot(...power.flat());
      power = times(power, power).map((row) => row.map((value) => value / size ** 2));
    }
    const column = transposed(power)[0];
    const vector = column.map((value) => value / Math.hypot(...column));
    // The sign that the kernels choose.
    const sign = Math.sign(vector.find((value) => Math.abs(value) > 0.1 / Math.sqrt(vector.length)));
    const [[value]] = times(times([vector], rest), transposed([vector]));
    values.push(value);
    vectors.push(vector.map((entry) => sign * entry));
    rest = rest.map((row, i) => row.map((entry, j) => entry - value * vector[i] * vector[j]));
  }
  return { values, vectors: transposed(vectors) };
}

/** One analysis of the first `count` elements, about a stand-in that adds 3 to the control and has a diagonal B. */
async function rescale(options, { backend = native, count = 7, cycle = 1, setup = {}, input = {} } = {}) {
  const context = createContext(backend, 1, cycle);
  const operator = (states) => ({
    members: states.members,
    size: count,
    values: states.values.filter((_, index) => index % SIZE < count),
  });
  const drawn = emptyEnsemble(MEMBERS, SIZE);
  const apply = (controls, states) => {
    drawn.values.set(controls.values.map((value, index) => value * (1 + (index % SIZE) / 4)));
    states.values.set(drawn.values);
  };
  const solver = {
    estimates: () => ({}),
    root: { controlSize: SIZE, apply },
    solve: async ({ states }) => states.values.set(states.values.map((value) => value + 3)),
  };
  const filter = etkfRescaling({ analysis: { startSolver: async () => solver }, ...options });
  const started = await filter.start({ ...context, members: MEMBERS, size: SIZE, shared: unshared, ...setup });
  const [forecast, first] = [noisyEnsemble(1, MEMBERS, SIZE), noisyEnsemble(2, 1, SIZE)];
  const [ensemble, control] = [copyOf(forecast), copyOf(first)];
  const errorVariances = noise(3, count).map((value) => 0.1 + 0.05 * value);
  const problem = { ensemble: forecast, predictions: operator(forecast), values: noise(4, count), errorVariances };
  await started.analyze({ ...problem, ensemble, control, operator, ...input }, context);
  const axesOf = (states) => {
    const precisions = errorVariances.map((variance) => 1 / variance);
    return eigenpairs(gramOf(perturbationsOf(operator(states)), precisions), MEMBERS - 1);
  };
  return { ensemble, control, first, problem, drawn, axesOf, estimates: started.estimates() };
}

const mixed = (states, from, factors, to) =>
  times(perturbationsOf(states), times(times(from.vectors, diagonal(factors)), transposed(to.vectors)));

describe.each(allBackends)("%s", (_, backend) => {
  test.each([7, 2])("%i observations give Π² times the Kalman covariance for κR, about the control", async (count) => {
    const { ensemble, first, problem } = await rescale({ fixedInflation: 3, kappa: 2.5 }, { backend, count });
    const kalman = denseKalman({ ...problem, errorVariances: problem.errorVariances.map((value) => 2.5 * value) });
    const { mean, covariance } = sampleGaussian(ensemble);
    expectClose(
      covariance,
      kalman.covariance.map((value) => 9 * value),
      1e-12,
    );
    expectClose(
      mean,
      first.values.map((value) => value + 3),
      1e-13,
    );
  });

  test.each([0.4, undefined])("the merge with γ = %s is equation 19", async (scale) => {
    const options = { fixedInflation: 2.2, staticMerge: { keep: [0.95, 0.8], scale } };
    const { ensemble, problem, drawn, axesOf, estimates } = await rescale(options, { backend });
    const [c, cy] = [axesOf(problem.ensemble), axesOf(drawn)];
    const plain = c.values.map((value) => 2.2 / Math.sqrt(1 + value));
    const a = [0.95, 0.9, 0.85, 0.8].map((share, j) => Math.min(share, 1 / plain[j]));
    expect([a[0] === 0.95, a[3] < 0.8]).toEqual([true, true]);
    const gamma = estimates.staticScale;
    const own = mixed(
      problem.ensemble,
      c,
      plain.map((factor, j) => factor * a[j]),
      c,
    ).flat();
    const added = mixed(
      drawn,
      cy,
      a.map((share) => gamma * Math.sqrt(1 - share ** 2)),
      c,
    ).flat();
    expectClose(
      perturbationsOf(ensemble).flat(),
      own.map((value, index) => value + added[index]),
      1e-10,
    );
    const lost = a.reduce((sum, share, j) => sum + (1 - share ** 2) * plain[j] ** 2 * c.values[j], 0);
    const offered = a.reduce((sum, share, j) => sum + (1 - share ** 2) * cy.values[j], 0);
    expect(gamma).toBeCloseTo(scale ?? Math.sqrt(lost / offered), 10);
  });

  test("the fastest growth is the largest eigenvalue of A⁻¹B", async () => {
    const context = createContext(backend, 1, 1);
    const weights = noise(5, SIZE).map((value) => 1.2 + value);
    const states = [noisyEnsemble(6, MEMBERS, SIZE), noisyEnsemble(7, MEMBERS, SIZE)];
    // All but one of the perturbations span the same space as all of them.
    const [a, b] = states.map((each) =>
      gramOf(
        perturbationsOf(each).map((row) => row.slice(1)),
        weights,
      ),
    );
    const [initial, evolved] = await Promise.all(states.map((each) => ensembleAxes(each, weights, context)));
    expectClose([await fastestGrowth(initial, evolved, context)], eigenpairs(solve(a, b), 1).values, 1e-10);
  });
});

test("the transform is the symmetric one, and 4D offsets go through it", async () => {
  const before = noisyEnsemble(8, MEMBERS, 7);
  const [companion, controlOffsets] = [copyOf(before), noisyEnsemble(9, 1, 7)];
  const { ensemble, problem, axesOf } = await rescale({ fixedInflation: 2 }, { input: { companion, controlOffsets } });
  const c = axesOf(problem.ensemble);
  const factors = c.values.map((value) => 2 / Math.sqrt(1 + value));
  expectClose(perturbationsOf(ensemble).flat(), mixed(problem.ensemble, c, factors, c).flat(), 1e-10);
  expectClose(perturbationsOf(companion).flat(), mixed(before, c, factors, c).flat(), 1e-10);
  expectClose(sampleGaussian(companion).mean, controlOffsets.values, 1e-13);
});

test("with too few observations to rank the directions, the merge stays centred and the backends agree", async () => {
  const options = { fixedInflation: 1.5, staticMerge: {} };
  const [ours, theirs] = await Promise.all(
    [native, reference].map((backend) => rescale(options, { backend, count: 2 })),
  );
  expectClose(sampleGaussian(ours.ensemble).mean, ours.control.values, 1e-13);
  expectClose(ours.ensemble.values, theirs.ensemble.values, 1e-10);
});

test("with no observations the members are only recentred", async () => {
  const { ensemble, first, problem } = await rescale({ fixedInflation: 20, staticMerge: {} }, { count: 0 });
  expectClose(perturbationsOf(ensemble).flat(), perturbationsOf(problem.ensemble).flat(), 1e-14);
  expectClose(sampleGaussian(ensemble).mean, first.values, 1e-14);
});

describe("the inflation factor", () => {
  function history(options, steps) {
    const factor = adaptiveFactor(inflationFactorSchema.parse(options));
    return steps.map(([squaredInnovations, trace, count = 10]) => {
      factor.learn(squaredInnovations, trace, count);
      return factor.value;
    });
  }

  test("takes α from the innovations of the control's background, at their own times", async () => {
    const controlOffsets = noisyEnsemble(9, 1, 7);
    const inflation = { initial: 2, timeFilter: false, largestChange: 100 };
    const { first, problem, axesOf, estimates } = await rescale({ inflation }, { input: { controlOffsets } });
    const departures = problem.values.map((value, at) => value - first.values[at] - controlOffsets.values[at]);
    const excess = departures.reduce((sum, value, at) => sum + value ** 2 / problem.errorVariances[at], -7);
    const trace = axesOf(problem.ensemble).values.reduce((sum, value) => sum + value);
    expect(estimates.rescalingFactor).toBeCloseTo(2 * Math.sqrt(excess / trace), 10);
  });

  test("follows equation 20", () => {
    // √α is 1.5, 1 and 0.8: 10 + 0.3 × 5, then 11.5 − 0.3 × 1.5, then 11.05 − 0.3 × 2.21 + 0.3 × 0.45.
    expectClose(
      history({ initial: 10 }, [
        [19, 4],
        [15, 5],
        [26, 25],
      ]),
      [11.5, 11.05, 10.522],
      1e-14,
    );
  });

  test("is bounded, pooled, kept with no spread, and can follow the count", () => {
    expect(
      history({ timeFilter: false }, [
        [3, 1],
        [1e6, 1],
        [50, 0],
      ]),
    ).toEqual([0.5, 1, 1]);
    expect(
      history({ timeFilter: false, everyCycles: 2 }, [
        [8, 1],
        [21, 3],
        [99, 1],
      ]),
    ).toEqual([1, 1.5, 1.5]);
    expect(
      history({ followCount: true }, [
        [11, 1, 10],
        [44, 4, 40],
      ]),
    ).toEqual([1, 2]);
  });
});

describe("the blend", () => {
  const bank = noisyEnsemble(10, 2 * MEMBERS, SIZE);
  const samples = range(bank.members).map((member) => memberOf(bank, member));
  const variables = [
    { name: "low", offset: 0, size: 7 },
    { name: "high", offset: 7, size: 2 },
  ];
  const locations = {
    geometry: { kind: "cartesian", periods: [0] },
    count: SIZE,
    coordinates: Float64Array.from(range(SIZE)),
  };
  const setup = { model: { variables }, locations };
  const zones = [{ ramp: { coordinate: "x", from: 4, to: 1 } }, { variables: ["high"], weight: 0.1 }];
  const field = [0, 0, 0.2, 0.6, 0.8, 0.8, 0.8, 0.1, 0.1];

  test.each([
    ["one weight", {}, range(SIZE).fill(0.8)],
    ["a field", { weight: field }, field],
    ["a source of a field", { weight: { collect: () => ({ values: Float64Array.from(field) }) } }, field],
    ["zones", { zones }, field],
  ])("is equation 21 with %s", async (_, options, beta) => {
    const blend = { samples, scale: 2, order: "sequence", ...options };
    const { ensemble, control } = await rescale({ fixedInflation: 2, blend }, { cycle: 2, setup });
    const plain = perturbationsOf((await rescale({ fixedInflation: 2 })).ensemble);
    const external = perturbationsOf({ members: MEMBERS, size: SIZE, values: bank.values.subarray(MEMBERS * SIZE) });
    const expected = plain.flatMap((row, i) => row.map((x, k) => beta[i] * x + (1 - beta[i]) * 2 * external[i][k]));
    expectClose(perturbationsOf(ensemble).flat(), expected, 1e-13);
    expectClose(sampleGaussian(ensemble).mean, control.values, 1e-13);
  });

  test.each([
    [{ blend: { samples, order: "sequence" } }, /cycle 3 needs 15 samples, but there are 10/],
    [{ blend: { samples: samples.slice(0, 3) } }, /5 members need as many/],
    [{ blend: { samples, weight: 1.2 } }, /weight from 0 to 1/],
    [{ blend: { samples, weight: [1, 1] } }, /one state of 9; got 2/],
    [{ blend: { samples, zones: [{ variables: ["hihg"] }] } }, /unknown variable "hihg"/],
    [{ blend: { samples, zones: [{ ramp: { coordinate: "latitude", from: 0, to: 1 } }] } }, /coordinates are x/],
    [{ blend: { samples, zones: [{ ramp: { coordinate: "x", from: 20, to: 30 } }] } }, /no element/],
    [{ staticMerge: { keep: [1, 1, 1] } }, /each of the 4 directions/],
    [{ inflation: { timeFilter: 0 } }, /or false for no filter/],
    [{ inflation: {}, fixedInflation: 2 }, /not both/],
  ])("bad options are refused: %#", async (options, message) => {
    await expect(rescale(options, { cycle: 3, setup })).rejects.toThrow(message);
  });
});
