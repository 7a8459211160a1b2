import { describe, expect, test } from "vitest";
import { createContext } from "../../../lib/core/context.js";
import { emptyEnsemble, memberOf } from "../../../lib/core/ensemble.js";
import { cartesianLocations } from "../../../lib/index.js";
import { coupledModes } from "../../../lib/treatments/low-dimensional/coupled-modes.js";
import { fitCorrection } from "../../../lib/treatments/low-dimensional/fit.js";
import { scatteredLocations } from "../../support/analyses.js";
import { AGREEMENT, copyOf, covarianceOf, elementOf, expectClose, noise, noisyEnsemble } from "../../support/arrays.js";
import { allBackends, nativeBackends, reference } from "../../support/backends.js";
import { context, dot } from "./support.js";

const [POINTS, SIZE, SAMPLES, SIGMA] = [24, 48, 30, 1.5];
const ring = cartesianLocations({ x: Array.from({ length: POINTS }, (_, point) => point), periods: [POINTS] });
const localization = { taper: { kind: "gaussian", sigma: SIGMA, cutoff: 4.5 }, state: ring, observations: ring };
const weights = noise(3, SIZE).map((value) => 1 + value / 2);
const [errors, forecasts] = [1, 2].map((seed) => noisyEnsemble(seed, SAMPLES, SIZE));

function taper(row: number, column: number): number {
  const gap = Math.abs((row % POINTS) - (column % POINTS));
  const distance = Math.min(gap, POINTS - gap);
  return distance > 4.5 ? 0 : Math.exp(-((distance / SIGMA) ** 2) / 2);
}

const denseMatrix = (entry) =>
  Array.from({ length: SIZE }, (_, row) =>
    Array.from({ length: SIZE }, (_, column) => Math.sqrt(weights[row] * weights[column]) * entry(row, column)),
  );

/** Power iteration with deflation on the whole matrix. */
function denseSvd(given: number[][], count: number) {
  let matrix = given;
  return Array.from({ length: count }, (_, mode) => {
    const columns = matrix.map((_, column) => matrix.map((row) => row[column]));
    let [left, right, value] = [[], [...noise(mode, SIZE)], 0];
    for (let step = 0; step < 800; step++) {
      left = matrix.map((row) => dot(row, right));
      value = Math.hypot(...left);
      left = left.map((entry) => entry / value);
      right = columns.map((column) => dot(column, left));
      value = Math.hypot(...right);
      right = right.map((entry) => entry / value);
    }
    matrix = matrix.map((row, i) => row.map((entry, j) => entry - value * left[i] * right[j]));
    return { left, right, value };
  });
}

describe.each([
  ["localized", localization, taper],
  ["global", undefined, () => 1],
])("%s modes", (_, localization, taper) => {
  const expected = denseSvd(
    denseMatrix((i, j) => (taper(i, j) * dot(elementOf(errors, i), elementOf(forecasts, j))) / (SAMPLES - 1)),
    3,
  );
  test.each([allBackends[0], allBackends.at(-1)])("match a dense SVD on %s", async (_, backend) => {
    const covariance = { left: errors, right: forecasts, weights, localization };
    const modes = await coupledModes(covariance, { count: 3, iterations: 12 }, createContext(backend, 1, 0));
    expectClose(
      modes.singularValues,
      expected.map(({ value }) => value),
      AGREEMENT,
    );
    for (const [mode, { left, right }] of expected.entries()) {
      const sign = Math.sign(dot(right, memberOf(modes.predictors, mode)));
      expectClose(
        memberOf(modes.predictors, mode),
        right.map((value, i) => sign * value * Math.sqrt(weights[i])),
        1e-7,
      );
      expectClose(
        memberOf(modes.patterns, mode),
        left.map((value, i) => (sign * value) / Math.sqrt(weights[i])),
        1e-7,
      );
    }
  });
});

const PLAN = { intervalHours: 6, weights, diurnalModes: 0, stateModes: 3, iterations: 12, localization };
const fitted = (changes, using = context, given = errors) =>
  fitCorrection({ errors: copyOf(given), forecasts: copyOf(forecasts), firstHours: 6 }, { ...PLAN, ...changes }, using);

test("Li's slopes are the dense singular values over the variance of the amplitudes", async () => {
  const matrix = denseMatrix((i, j) => taper(i, j) * covarianceOf(elementOf(errors, i), elementOf(forecasts, j)));
  const slopes = denseSvd(matrix, 3).map(({ right, value }) => {
    const predictor = right.map((entry, i) => entry * Math.sqrt(weights[i]));
    const amplitudes = new Float64Array(SAMPLES).map((_, sample) => dot(predictor, memberOf(forecasts, sample)));
    return value / covarianceOf(amplitudes, amplitudes);
  });
  expectClose((await fitted({ fit: "li" })).stateSlopes, slopes, 1e-7);
});

test("least squares finds the rate of a uniform damping in every mode, where λ / var s does not", async () => {
  const damped = { ...forecasts, values: forecasts.values.map((value) => 0.3 * value) };
  expectClose((await fitted({ fit: "least-squares" }, context, damped)).stateSlopes, [0.3, 0.3, 0.3], 1e-7);
  expect((await fitted({ fit: "li" }, context, damped)).stateSlopes[0]).toBeLessThan(0.27);
});

test("the backends fit the same correction", async () => {
  const changes = { fit: "least-squares", diurnalModes: 2, iterations: 3 };
  const [expected, found] = [await fitted(changes, createContext(reference, 99, 0)), await fitted(changes)];
  for (const [name, values] of Object.entries(expected)) expectClose(found[name], values, AGREEMENT, name);
});

test("localized products agree with the reference for uneven points and heights", async () => {
  const points = { ...scatteredLocations(4, { kind: "sphere" }, 61), vertical: noise(5, 61) };
  const pointOfElement = Int32Array.from({ length: 301 }, (_, element) => (element * element) % 61);
  const tapers = {
    taper: { kind: "gaspari-cohn", cutoff: 16_000 },
    verticalTaper: { kind: "gaspari-cohn", cutoff: 2 },
  };
  const problem = { ...tapers, state: { ...points, pointOfElement }, observations: points };
  const samples = { left: noisyEnsemble(1, 7, 301), right: noisyEnsemble(2, 7, 301) };
  const productsBy = async ({ modes }) => {
    const products = emptyEnsemble(3, 301);
    await modes.localizedProducts(samples, problem, noisyEnsemble(3, 3, 301), products);
    return products.values;
  };
  const expected = await productsBy(reference);
  for (const [name, backend] of nativeBackends) expectClose(await productsBy(backend), expected, AGREEMENT, name);
});
