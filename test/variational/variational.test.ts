import { describe, expect, it } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { emptyEnsemble, memberOf, singleMember } from "../../lib/core/ensemble.js";
import { unshared } from "../../lib/core/shared-work.js";
import { assimilate } from "../../lib/cycling/assimilate.js";
import { fourDVar } from "../../lib/methods/variational/four-d-var.js";
import { threeDVar } from "../../lib/methods/variational/three-d-var.js";
import { joinOperators } from "../../lib/observations/join.js";
import { copyOf, expectClose, expectSameBits, noise, noisyEnsemble } from "../support/arrays.js";
import { allBackends, nativeBackends } from "../support/backends.js";
import {
  denseCovariance,
  denseMap,
  denseOperator,
  kalmanGain,
  multiplyEach,
  noisyMatrix,
  plus,
  product,
  times,
  transposed,
} from "../support/dense-maps.js";

const [SIZE, COUNT] = [11, 7];
const root = noisyMatrix(1, SIZE, 9);
const B = product(root, transposed(root));
const H = noisyMatrix(2, COUNT, SIZE);
const values = noise(3, COUNT);
const errorVariances = noise(4, COUNT).map((value) => 1 + value / 2);
const gain = kalmanGain(B, H, errorVariances);
const exact = { covariance: denseCovariance(root), tolerance: 1e-13 };
const native = nativeBackends.at(-1)[1];
const context = createContext(native, 1, 1);
const setupWith = (model?) => ({ ...context, members: 1, size: SIZE, shared: unshared, model });
const inputOf = (ensemble, changes = {}) => ({
  ensemble,
  values,
  errorVariances,
  operator: denseOperator(H),
  ...changes,
});
const dot = (left, right) => times([[...left]], right)[0];

function once(ensemble, changes = {}) {
  const observations = { values, errorVariances };
  return assimilate({ ensemble, observations, operator: denseOperator(H), filter: threeDVar(exact), ...changes });
}

/** x + x³/5 of a single element, with its derivative. */
const bent = (x: number) => x + x ** 3 / 5;
function slopesAt(states) {
  const slopes = states.values.map((x) => 1 + 0.6 * x ** 2);
  return (input, output = input) => void output.values.set(input.values.map((value, k) => value * slopes[k]));
}

/** Of ½ (x − 1)² + ½ (4 − bent x)² / 0.5, by ternary search. */
function bentMinimum(): number {
  const cost = (x: number) => (x - 1) ** 2 + (4 - bent(x)) ** 2 / 0.5;
  let [low, high] = [0, 4];
  while (high - low > 1e-9) {
    const third = (high - low) / 3;
    if (cost(low + third) < cost(high - third)) high -= third;
    else low += third;
  }
  return low;
}
const scalar = { covariance: denseCovariance([[1]]), tolerance: 1e-12 };
const scalarObservation = { values: Float64Array.of(4), errorVariances: Float64Array.of(0.5) };

describe("3D-Var", () => {
  it.each(allBackends)("gives each member the Kalman analysis, on %s", async (_, backend) => {
    const background = noisyEnsemble(5, 3, SIZE);
    const ensemble = copyOf(background);
    await once(ensemble, { backend });
    for (const member of [0, 1, 2]) {
      const state = memberOf(background, member);
      expectClose(memberOf(ensemble, member), plus(state, times(gain, plus(values, times(H, state), -1))), 1e-11);
    }
  });

  it("takes its departures from given predictions, and reports the costs of theory", async () => {
    const [ensemble, predictions] = [noisyEnsemble(5, 1, SIZE), noisyEnsemble(6, 1, COUNT)];
    const departures = plus(values, predictions.values, -1);
    const increment = times(gain, departures);
    const expected = plus(ensemble.values, increment);
    const { estimates } = await once(ensemble, { predictions, filter: threeDVar({ ...exact, outerLoops: 2 }) });
    expectClose(ensemble.values, expected, 1e-11);
    const weighed = departures.map((value, index) => value / errorVariances[index]);
    expect(estimates.initialCost).toBeCloseTo(dot(weighed, departures) / 2, 10);
    expect(estimates.finalCost).toBeCloseTo(dot(weighed, plus(departures, times(H, increment), -1)) / 2, 10);
    expect(estimates.unconverged).toBe(0);
  });

  it("reports a minimization that was cut short", async () => {
    const { estimates } = await once(noisyEnsemble(5, 2, SIZE), { filter: threeDVar({ ...exact, maxIterations: 2 }) });
    expect(estimates).toMatchObject({ iterations: 2, unconverged: 1 });
    expect(estimates.gradientRatio).toBeGreaterThan(0.01);
  });

  it("freezes a converged member, so that it has the same bits alone", async () => {
    const solver = await threeDVar({ ...exact, tolerance: 0.1, outerLoops: 2 }).startSolver(setupWith());
    const [background, observed] = [noisyEnsemble(7, 6, SIZE), noisyEnsemble(8, 6, COUNT)];
    const together = copyOf(background);
    await solver.solve({ states: together, values: observed }, inputOf(background), context);
    const iterations = new Set();
    for (let member = 0; member < 6; member++) {
      const alone = {
        states: singleMember(memberOf(background, member)),
        values: singleMember(memberOf(observed, member)),
      };
      await solver.solve(alone, inputOf(background), createContext(native, 1, 2 + member));
      expectSameBits(alone.states.values, memberOf(together, member));
      iterations.add(solver.estimates().iterations);
    }
    expect(iterations.size).toBeGreaterThan(1);
  });

  it("reaches a nonlinear operator's minimum by outer loops", async () => {
    const operator = Object.assign((states) => ({ ...states, values: states.values.map(bent) }), {
      linearize: (states) => ({ apply: slopesAt(states), adjoint: slopesAt(states) }),
    });
    const errorAfter = async (outerLoops: number) => {
      const ensemble = singleMember(Float64Array.of(1));
      await threeDVar({ ...scalar, outerLoops }).analyze({ ensemble, operator, ...scalarObservation }, context);
      return Math.abs(ensemble.values[0] - bentMinimum());
    };
    expect(await errorAfter(1)).toBeGreaterThan(0.1);
    expect(await errorAfter(10)).toBeLessThan(1e-6);
  });

  it("gives HK, and samples the diagonal of HBHᵀ", async () => {
    const filter = await threeDVar({ ...exact, varianceSamples: 2000 }).start(setupWith());
    await filter.analyze(inputOf(noisyEnsemble(5, 2, SIZE)), context);
    const departures = noisyEnsemble(9, 4, COUNT);
    const influence = await filter.influence(departures, context);
    expectClose(influence.values, multiplyEach(product(H, gain), departures, emptyEnsemble(4, COUNT)).values, 1e-11);
    for (const [index, row] of H.entries()) {
      const ratio = filter.records().backgroundVariances[index] / dot(row, times(B, row));
      expect(Math.abs(ratio - 1)).toBeLessThan(4 * Math.sqrt(2 / 2000));
    }
  });

  it("leaves the background alone with no observations", async () => {
    const ensemble = noisyEnsemble(5, 1, SIZE);
    await once(ensemble, { observations: { values: new Float64Array(0), errorVariances: new Float64Array(0) } });
    expectSameBits(ensemble.values, noise(5, SIZE));
  });

  it("refuses what it cannot analyse, and a wrong adjoint", async () => {
    const refused = (changes, message: RegExp) =>
      expect(once(noisyEnsemble(5, 2, SIZE), changes)).rejects.toThrow(message);
    await refused({ operator: undefined, predictions: noisyEnsemble(6, 2, COUNT) }, /needs an "operator"/);
    await refused({ operator: (states) => denseOperator(H)(states) }, /no "linearize"/);
    const linearize = () => ({ ...denseMap(H), adjoint: denseMap(noisyMatrix(9, COUNT, SIZE)).adjoint });
    await refused({ operator: Object.assign(denseOperator(H), { linearize }) }, /not the transpose/);
    await refused({ filter: fourDVar(exact) }, /single analysis has no/);
    await expect(fourDVar(exact).start(setupWith({ name: "mine" }))).rejects.toThrow(/mine has no "linearize"/);
    expect(() => threeDVar({ ...exact, tolerance: 1 })).toThrow(/threeDVar.tolerance/);
  });
});

describe("4D-Var", () => {
  const steps = [0, 1, 2, 3].map((hour) =>
    noisyMatrix(10 + hour, SIZE, SIZE).map((row) => row.map((value) => value / 2)),
  );
  const model = {
    name: "linear",
    linearize(states, { startHours }) {
      const matrix = steps[startHours];
      multiplyEach(matrix, states, states);
      return {
        tangent: (batch) => void multiplyEach(matrix, batch, batch),
        adjoint: (batch) => void multiplyEach(transposed(matrix), batch, batch),
      };
    },
  };
  /** The observations at the end of each hour. The window also has a leg of no length, with the first. */
  const rowsAt = [[1, 2, 3], [], [4, 5, 6], []];
  const pick = (list, rows: number[]) => rows.map((row) => list[row]);
  const groups = (rows: number[]) => rows.map((row) => ({ operator: denseOperator([H[row]]), count: 1 }));
  const legs = [
    { startHours: 0, hours: 0, observed: groups([0]) },
    ...rowsAt.map((rows, startHours) => ({ startHours, hours: 1, observed: groups(rows) })),
  ];
  const forecast = (start, hours = 4) => steps.slice(0, hours).reduce((state, step) => times(step, state), [...start]);
  const hourOf = [0, 1, 1, 1, 3, 3, 3];
  const observe = (start) => H.map((row, index) => dot(row, forecast(start, hourOf[index])));
  const G = transposed(B.map((_, unit) => observe(B.map((__, element) => Number(element === unit)))));
  const smootherGain = kalmanGain(B, G, errorVariances);

  /** A sequential Kalman filter. At the end of the window it is the smoother. */
  function filtered(start) {
    let [mean, covariance] = [[...start], B];
    for (const [hour, rows] of [[0], ...rowsAt].entries()) {
      const step = steps[hour - 1];
      if (step) [mean, covariance] = [times(step, mean), product(product(step, covariance), transposed(step))];
      if (rows.length === 0) continue;
      const K = kalmanGain(covariance, pick(H, rows), pick(errorVariances, rows));
      mean = plus(mean, times(K, plus(pick(values, rows), times(pick(H, rows), mean), -1)));
      const removed = product(K, product(pick(H, rows), covariance));
      covariance = covariance.map((row, index) => plus(row, removed[index], -1));
    }
    return mean;
  }

  it.each(allBackends)("is the Kalman smoother of a linear model, on %s", async (_, backend) => {
    const starts = noisyEnsemble(5, 2, SIZE);
    const each = (read) => [0, 1].flatMap((member) => read(memberOf(starts, member)));
    const ensemble = { ...starts, values: Float64Array.from(each((start) => forecast(start))) };
    const filter = await fourDVar({ ...exact, outerLoops: 2 }).start(setupWith(model));
    await filter.analyze(inputOf(ensemble, { window: { legs, starts } }), createContext(backend, 1, 1));
    expectClose(ensemble.values, each(filtered), 1e-10);
    expectSameBits(starts.values, noise(5, 2 * SIZE));
    const departures = noisyEnsemble(9, 3, COUNT);
    const expected = multiplyEach(product(G, smootherGain), departures, emptyEnsemble(3, COUNT));
    expectClose((await filter.influence(departures, context)).values, expected.values, 1e-10);
  });

  it.each([false, true])("keeps a change made after the forecast, with offsets: %s", async (hasOffsets) => {
    const [starts, change] = [noisyEnsemble(5, 1, SIZE), noise(6, SIZE)];
    const background = plus(forecast(starts.values), change);
    const predictions = hasOffsets ? noise(7, COUNT) : plus(observe(starts.values), times(H, change));
    const companion = hasOffsets
      ? singleMember(Float64Array.from(plus(predictions, times(H, background), -1)))
      : undefined;
    const ensemble = singleMember(Float64Array.from(background));
    const operator = joinOperators(legs.flatMap(({ observed }) => observed));
    const filter = await fourDVar({ ...exact, outerLoops: 2 }).start(setupWith(model));
    await filter.analyze(inputOf(ensemble, { window: { legs, starts }, companion, operator }), context);
    const increment = times(smootherGain, plus(values, predictions, -1));
    expectClose(ensemble.values, plus(background, forecast(increment)), 1e-10);
    if (!companion) return;
    expectClose(plus(companion.values, times(H, ensemble.values)), plus(predictions, times(G, increment)), 1e-10);
  });

  it("reaches a nonlinear model's minimum by outer loops", async () => {
    const linearize = (states) => {
      const scale = slopesAt(states);
      states.values.set(states.values.map(bent));
      return { tangent: (batch) => scale(batch), adjoint: (batch) => scale(batch) };
    };
    const filter = await fourDVar({ ...scalar, outerLoops: 10 }).start(setupWith({ name: "bent", linearize }));
    const leg = { startHours: 0, hours: 1, observed: [{ operator: denseOperator([[1]]), count: 1 }] };
    const window = { legs: [leg], starts: singleMember(Float64Array.of(1)) };
    const ensemble = singleMember(Float64Array.of(bent(1)));
    await filter.analyze({ ensemble, window, ...scalarObservation }, context);
    expect(ensemble.values[0]).toBeCloseTo(bent(bentMinimum()), 5);
  });
});
