import { describe, expect, test } from "vitest";
import type { Backend } from "../../lib/core/kernels/backend.js";
import type { LocalizationProblem } from "../../lib/core/kernels/filters.js";
import type { Geometry, Taper } from "../../lib/core/locations.js";
import { analyzed, locationsOf, noisyProblem } from "../support/analyses.js";
import { elementOf, expectClose, expectSameBits, meanOf } from "../support/arrays.js";
import { allBackends } from "../support/backends.js";

const LINE: Geometry = { kind: "cartesian", periods: [0] };
const SPHERE: Geometry = { kind: "sphere" };
const KM_A_DEGREE = (6371.22 * Math.PI) / 180;
/** Gaspari and Cohn's polynomial at 0, ¼, ½ and ¾ of the cutoff. */
const [CENTRE, QUARTER, HALF, THREE_QUARTERS] = [1, 263 / 384, 5 / 24, 19 / 1152];

const gaspariCohn = (cutoff: number): Taper => ({ kind: "gaspari-cohn", cutoff });
const onLine = (positions: number[], vertical?: number[]) =>
  locationsOf(
    LINE,
    positions.map((position) => [position]),
    vertical,
  );

/**
 * The weights of one observation, read back from an analysis. With every variance, covariance and innovation 1, the
 * EnSRF moves the mean by ρ / 2 and the LETKF by ρ / (1 + ρ).
 */
async function weightsSeen(backend: Backend, filter: "ensrf" | "letkf", localization: LocalizationProblem) {
  const size = localization.state.pointOfElement?.length ?? localization.state.count;
  const problem = {
    ensemble: { members: 3, size, values: Float64Array.from({ length: 3 * size }, (_, i) => Math.floor(i / size) - 1) },
    predictions: { members: 3, size: 1, values: Float64Array.of(-1, 0, 1) },
    values: Float64Array.of(1),
    errorVariances: Float64Array.of(1),
  };
  const analysis = await analyzed(backend, filter, problem, localization);
  const shifts = Array.from({ length: size }, (_, element) => meanOf(elementOf(analysis, element)));
  return shifts.map((shift) => (filter === "ensrf" ? 2 * shift : shift / (1 - shift)));
}

interface Case extends LocalizationProblem {
  readonly name: string;
  readonly weights: number[];
}

// biome-ignore format: a table
const CASES: Case[] = [
  { name: "Gaspari–Cohn", taper: gaspariCohn(4), observations: onLine([0]),
    state: onLine([0, 1, -2, 3, 4, -5]), weights: [CENTRE, QUARTER, HALF, THREE_QUARTERS, 0, 0] },
  { name: "a Gaussian, cutoff included", taper: { kind: "gaussian", cutoff: 4, sigma: 2 }, observations: onLine([0]),
    state: onLine([0, -2, 4, 4.001]), weights: [1, Math.exp(-0.5), Math.exp(-2), 0] },
  { name: "a box, edges included", taper: { kind: "box", cutoff: 6 }, observations: onLine([10]),
    state: onLine([3, 4, 10, 16, 17]), weights: [0, 1, 1, 1, 0] },
  { name: "a ring", taper: gaspariCohn(4), observations: locationsOf({ kind: "cartesian", periods: [40] }, [[39]]),
    state: locationsOf({ kind: "cartesian", periods: [40] }, [[0], [1], [36], [-1], [82], [19]]),
    weights: [QUARTER, HALF, THREE_QUARTERS, CENTRE, THREE_QUARTERS, 0] },
  { name: "a ring shorter than the cutoff", taper: gaspariCohn(8), observations: locationsOf({ kind: "cartesian", periods: [8] }, [[0]]),
    state: locationsOf({ kind: "cartesian", periods: [8] }, [[0], [6], [4]]), weights: [CENTRE, QUARTER, HALF] },
  { name: "a channel", taper: gaspariCohn(10), observations: locationsOf({ kind: "cartesian", periods: [20, 0] }, [[1, 1]]),
    state: locationsOf({ kind: "cartesian", periods: [20, 0] }, [[18, 5], [5, 18]]), weights: [HALF, 0] },
  { name: "the date line", taper: gaspariCohn(4 * KM_A_DEGREE), observations: locationsOf(SPHERE, [[0, 179]]),
    state: locationsOf(SPHERE, [[0, -180], [0, -179], [0, 182], [-2, -181], [0, 0]]),
    weights: [QUARTER, HALF, THREE_QUARTERS, HALF, 0] },
  { name: "an observation at a pole", taper: gaspariCohn(40 * KM_A_DEGREE), observations: locationsOf(SPHERE, [[-90, 12]]),
    state: locationsOf(SPHERE, [[-90, 200], [-80, 0], [-70, -100], [90, 12]]), weights: [CENTRE, QUARTER, HALF, 0] },
  { name: "a path over a pole", taper: gaspariCohn(40 * KM_A_DEGREE), observations: locationsOf(SPHERE, [[80, 30]]),
    state: locationsOf(SPHERE, [[90, 0], [80, 210], [70, -150]]), weights: [QUARTER, HALF, THREE_QUARTERS] },
  { name: "a cutoff beyond the antipode", taper: gaspariCohn(360 * KM_A_DEGREE), observations: locationsOf(SPHERE, [[0, 0]]),
    state: locationsOf(SPHERE, [[0, 0], [37, 90], [0, 180]]), weights: [CENTRE, QUARTER, HALF] },
  { name: "a cutoff of metres", taper: gaspariCohn(4e-4 * KM_A_DEGREE), observations: locationsOf(SPHERE, [[0, 0]]),
    state: locationsOf(SPHERE, [[0, 0], [1e-4, 0], [0, -2e-4]]), weights: [CENTRE, QUARTER, HALF] },
  { name: "a vertical taper", taper: gaspariCohn(4), verticalTaper: gaspariCohn(2), observations: onLine([0], [5]),
    state: onLine([0, 1, 1, 0], [5.5, 4, Number.NaN, 8]), weights: [QUARTER, QUARTER * HALF, QUARTER, 0] },
  { name: "an observation of every height", taper: gaspariCohn(4), verticalTaper: gaspariCohn(2),
    observations: onLine([0], [Number.NaN]), state: onLine([0, 2], [1, 50]), weights: [CENTRE, HALF] },
  { name: "heights with no vertical taper", taper: gaspariCohn(4), observations: onLine([0], [0]),
    state: onLine([0, 2], [1, 50]), weights: [CENTRE, HALF] },
  { name: "elements that share points", taper: gaspariCohn(4), observations: onLine([0]),
    state: { ...onLine([2, 0, 1, 9]), pointOfElement: Int32Array.of(2, 0, 3, 0, 2) }, weights: [QUARTER, HALF, 0, HALF, QUARTER] },
];

describe.each(allBackends)("%s", (_, backend) => {
  describe.each(["ensrf", "letkf"] as const)("%s", (filter) => {
    test.each(CASES)("weighs by the closed form: $name", async ({ name, weights, ...localization }) => {
      expectClose(await weightsSeen(backend, filter, localization), weights, 1e-11, name);
    });

    test("keeps the bits of elements out of reach", async () => {
      const problem = noisyProblem(1, 7, 6, 2);
      problem.ensemble.values[1] = -0;
      const localization = { taper: gaspariCohn(3), state: onLine([0, 9, 1]), observations: onLine([0, 2]) };
      const analysis = await analyzed(backend, filter, problem, localization);
      for (const far of [1, 4]) expectSameBits(elementOf(analysis, far), elementOf(problem.ensemble, far));
      for (const near of [0, 2, 3, 5]) expect(analysis.values[near]).not.toBe(problem.ensemble.values[near]);
    });

    test("follows a new taper on locations that it has seen", async () => {
      const places = { state: onLine([1, 2, 6]), observations: onLine([0]) };
      expectClose(await weightsSeen(backend, filter, { ...places, taper: gaspariCohn(4) }), [QUARTER, HALF, 0], 1e-11);
      expectClose(
        await weightsSeen(backend, filter, { ...places, taper: { kind: "box", cutoff: 7 } }),
        [1, 1, 1],
        1e-11,
      );
    });
  });

  test("the EnSRF updates later predictions as it would the state at their places", async () => {
    const { ensemble, values, errorVariances } = noisyProblem(2, 7, 3, 3);
    const positions = [0, 1, 3];
    const shared = { taper: gaspariCohn(4), state: onLine(positions) };
    let expected = ensemble;
    for (const [index, position] of positions.entries()) {
      const single = {
        ensemble: expected,
        predictions: { members: 7, size: 1, values: elementOf(expected, index) },
        values: values.slice(index, index + 1),
        errorVariances: errorVariances.slice(index, index + 1),
      };
      expected = await analyzed(backend, "ensrf", single, { ...shared, observations: onLine([position]) });
    }
    const together = { ensemble, predictions: ensemble, values, errorVariances };
    const actual = await analyzed(backend, "ensrf", together, { ...shared, observations: onLine(positions) });
    expectClose(actual.values, expected.values, 1e-13);
  });

  test("the LETKF at a point is the ETKF with error variances divided by the weights", async () => {
    const problem = noisyProblem(3, 7, 4, 4);
    const localization = { taper: gaspariCohn(4), state: onLine([0]), observations: onLine([0, 1, -2, 3]) };
    const weights = [CENTRE, QUARTER, HALF, THREE_QUARTERS];
    const errorVariances = problem.errorVariances.map((variance, index) => variance / weights[index]);
    const expected = await analyzed(backend, "etkf", { ...problem, errorVariances });
    expectClose((await analyzed(backend, "letkf", problem, localization)).values, expected.values, 1e-12);
  });
});
