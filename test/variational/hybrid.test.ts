import { describe, expect, it } from "vitest";
import { createContext } from "../../lib/core/context.js";
import { emptyEnsemble } from "../../lib/core/ensemble.js";
import { gridLocations } from "../../lib/grids/spectral-grid.js";
import { assimilate, box, direct, ensrf, etkf, fourDVar, gaspariCohn, hybrid, threeDVar } from "../../lib/index.js";
import { HybridRoot, taperRootFor } from "../../lib/methods/variational/hybrid/hybrid-root.js";
import { locationsOf } from "../support/analyses.js";
import { copyOf, expectClose, meanOf, noise, noisyEnsemble } from "../support/arrays.js";
import { nativeBackends, reference } from "../support/backends.js";
import { covariances, elementsOf, solve } from "../support/dense-kalman.js";
import { recordCycles } from "../support/experiments.js";

const native = nativeBackends[nativeBackends.length - 1][1];
const [MEMBERS, SIZE, CUTOFF] = [5, 12, 5];
const range = (count) => Array.from({ length: count }, (_, index) => index);
const dot = (left, right) => left.reduce((sum, value, index) => sum + value * right[index], 0);
const transpose = (rows) => rows[0].map((_, column) => rows.map((row) => row[column]));
const times = (left, right) => left.map((row) => transpose(right).map((column) => dot(row, column)));
const meanState = (ensemble) => elementsOf(ensemble).map(meanOf);
const perturbationsOf = (ensemble) => ensemble.values.map((value, at) => value - meanState(ensemble)[at % SIZE]);

/** Gaspari & Cohn's polynomials. */
function taper(distance, cutoff) {
  const z = (2 * distance) / cutoff;
  if (z <= 1) return -(z ** 5) / 4 + z ** 4 / 2 + (5 * z ** 3) / 8 - (5 * z ** 2) / 3 + 1;
  return z >= 2 ? 0 : z ** 5 / 12 - z ** 4 / 2 + (5 * z ** 3) / 8 + (5 * z ** 2) / 3 - 5 * z + 4 - 2 / (3 * z);
}

function matrixMap(rows) {
  const multiply = (matrix) => (input, output) => {
    const vectors = range(input.members).map((k) => input.values.slice(k * input.size, (k + 1) * input.size));
    output.values.set(vectors.flatMap((vector) => matrix.map((row) => dot(row, vector))));
  };
  return { apply: multiply(rows), adjoint: multiply(transpose(rows)) };
}

const randomMatrix = (seed, rows, columns) => range(rows).map((row) => [...noise(seed + row, columns)]);
const U = randomMatrix(100, SIZE, 7);
const H = randomMatrix(200, 4, SIZE);
const covariance = { name: "dense", start: () => ({ controlSize: 7, ...matrixMap(U) }) };
const converged = { covariance, tolerance: 1e-12 };
const observe = (states) => {
  const predictions = emptyEnsemble(states.members, H.length);
  matrixMap(H).apply(states, predictions);
  return predictions;
};
const operator = Object.assign(observe, { linearize: () => matrixMap(H) });
const observations = { values: noise(3, 4), errorVariances: Float64Array.of(0.5, 0.2, 1, 0.3) };
const background = noisyEnsemble(1, MEMBERS, SIZE);

const line = (period, count) =>
  locationsOf(
    { kind: "cartesian", periods: [period] },
    range(count).map((x) => [x]),
  );
const ringDistance = (i, j) => Math.min(Math.abs(i - j), SIZE - Math.abs(i - j));
const PLACES = {
  "a ring": { locations: line(SIZE, SIZE), distance: ringDistance },
  "two fields on a line": { locations: line(0, 6), distance: (i, j) => Math.abs((i % 6) - (j % 6)) },
  "interleaved fields": {
    locations: { ...line(0, 6), pointOfElement: Int32Array.from(range(SIZE), (element) => element >> 1) },
    distance: (i, j) => Math.abs((i >> 1) - (j >> 1)),
  },
};

function hybridMatrix(ensemble, staticWeight, ensembleWeight, distance) {
  const P = covariances(elementsOf(ensemble), elementsOf(ensemble));
  return times(U, transpose(U)).map((row, i) =>
    row.map((b, j) => staticWeight * b + ensembleWeight * taper(distance(i, j), CUTOFF) * P[i][j]),
  );
}

function kalmanMean(mean, B, G, { values, errorVariances }) {
  const cross = times(B, transpose(G));
  const total = times(G, cross).map((row, i) => row.map((value, j) => value + (i === j ? errorVariances[i] : 0)));
  const weights = solve(
    total,
    G.map((row, i) => [values[i] - dot(row, mean)]),
  ).flat();
  return mean.map((value, i) => value + dot(cross[i], weights));
}

async function analysed(filter, locations?, backend = native) {
  const ensemble = copyOf(background);
  await assimilate({ ensemble, locations, observations, operator, filter, backend });
  return ensemble;
}

const hybridOf = (options) => hybrid({ analysis: threeDVar(converged), perturbations: etkf(), ...options });
const localization = gaspariCohn({ cutoff: CUTOFF });

describe("the hybrid analysis", () => {
  it.each(Object.keys(PLACES))("is the Kalman update by βs² B + βe² L∘P, for %s", async (name) => {
    const { locations, distance } = PLACES[name];
    const expected = kalmanMean(meanState(background), hybridMatrix(background, 0.4, 0.7, distance), H, observations);
    for (const backend of [native, reference]) {
      const filter = hybridOf({ localization, staticWeight: 0.4, ensembleWeight: 0.7 });
      expectClose(meanState(await analysed(filter, locations, backend)), expected, 1e-10);
    }
  });

  it("is 3D-Var at weight 0, with the ensemble filter's perturbations", async () => {
    const result = await analysed(hybridOf({ ensembleWeight: 0 }));
    expectClose(meanState(result), meanState(await analysed(threeDVar(converged))), 1e-10);
    expectClose(perturbationsOf(result), perturbationsOf(await analysed(etkf())), 1e-12);
  });

  it("is the ETKF at weight 1 with no localization", async () => {
    expectClose((await analysed(hybridOf({ ensembleWeight: 1 }))).values, (await analysed(etkf())).values, 1e-10);
  });

  it("is the Kalman smoother with 4D-Var, with P from the start of the window", async () => {
    const M = randomMatrix(300, SIZE, SIZE).map((row) => row.map((value) => value / 2));
    const inPlace = (multiply) => (states) => multiply(copyOf(states), states);
    const [forecast, adjoint] = [matrixMap(M).apply, matrixMap(M).adjoint].map(inPlace);
    const linearize = (states) => {
      forecast(states);
      return { tangent: forecast, adjoint };
    };
    const [cycle] = await recordCycles({
      model: { name: "linear", size: SIZE, locations: PLACES["a ring"].locations, forecast, linearize },
      observations: direct({ everyHours: 1, errorSd: 0.5 }),
      analysisEveryHours: 2,
      initialEnsemble: background,
      initialTruth: noise(9, SIZE),
      filter: hybrid({ analysis: fourDVar(converged), perturbations: ensrf({ localization }) }),
      members: MEMBERS,
      cycles: 1,
    });
    const twice = times(M, M);
    const B = hybridMatrix(background, 0.5, 0.5, ringDistance);
    const start = kalmanMean(meanState(background), B, [...M, ...twice], cycle.observations);
    expectClose(
      meanState(cycle.ensemble),
      twice.map((row) => dot(row, start)),
      1e-9,
    );
    expectClose(
      cycle.posterior.mean,
      [...M, ...twice].map((row) => dot(row, start)),
      1e-9,
    );
  });

  it("refuses what has no meaning", async () => {
    expect(() => hybridOf({ localization: box({ cutoff: 2 }) })).toThrow(/no square root/);
    expect(() => hybridOf({ ensembleWeight: 0, staticWeight: 0 })).toThrow(/both be 0/);
    expect(() => hybridOf({ analysis: etkf() })).toThrow(/variational filter/);
    await expect(analysed(hybridOf({ localization }))).rejects.toThrow(/locations of the state/);
    await expect(analysed(hybridOf({ localization }), line(0, 5))).rejects.toThrow(/5 points/);
  });
});

describe("the hybrid root", () => {
  const context = createContext(native, 1, 1);
  const sphere = gridLocations({ truncation: 15, latitudes: 24, longitudes: 48 });
  const CASES = {
    sphere: [sphere, gaspariCohn({ cutoffKm: 7000 })],
    ring: [line(101, 101), localization],
    dense: [line(0, 20), localization],
  };
  const taperOf = (name, size) => taperRootFor(CASES[name][1], { ...context, size, locations: CASES[name][0] });

  it.each(Object.keys(CASES))("passes the dot-product test: %s", async (name) => {
    const size = 2 * CASES[name][0].count;
    const staticRoot = { controlSize: 3, ...matrixMap(transpose(randomMatrix(5, 3, size))) };
    const root = new HybridRoot(
      staticRoot,
      await taperOf(name, size),
      { staticWeight: 0.3, ensembleWeight: 0.7 },
      { members: 3, size },
    );
    await root.setEnsemble(noisyEnsemble(1, 3, size), emptyEnsemble(1, size), context);
    const [control, sensitivity] = [noisyEnsemble(2, 2, root.controlSize), noisyEnsemble(3, 2, size)];
    const [increment, gradient] = [copyOf(sensitivity), copyOf(control)];
    await root.apply(control, increment, context);
    await root.adjoint(sensitivity, gradient, context);
    expectClose([dot(increment.values, sensitivity.values)], [dot(control.values, gradient.values)], 1e-12);
  });

  const greatCircleKm = (first, second) => {
    const [lat1, lon1, lat2, lon2] = [2 * first, 2 * first + 1, 2 * second, 2 * second + 1].map(
      (at) => (sphere.coordinates[at] * Math.PI) / 180,
    );
    return (
      6371.22 *
      Math.acos(Math.min(1, Math.sin(lat1) * Math.sin(lat2) + Math.cos(lat1) * Math.cos(lat2) * Math.cos(lon1 - lon2)))
    );
  };

  it.each([
    ["sphere", 300, (point) => taper(greatCircleKm(300, point), 7000), 2e-3],
    ["ring", 50, (point) => taper(Math.abs(point - 50), CUTOFF), 1e-4],
  ])("squares to the taper, with a unit diagonal: %s", async (name, centre, expected, tolerance) => {
    const { count } = CASES[name][0];
    const root = await taperOf(name, count);
    const [field, control] = [emptyEnsemble(1, count), emptyEnsemble(1, root.controlSize)];
    field.values[centre] = 1;
    await root.adjoint(field, control, context);
    await root.apply(control, field, context);
    expect(field.values[centre]).toBeCloseTo(1, 12);
    expectClose(field.values, range(count).map(expected), tolerance);
  });
});
