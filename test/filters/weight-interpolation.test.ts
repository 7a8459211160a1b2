import { expect, test } from "vitest";
import type { FilterInput } from "../../lib/core/components/filter.js";
import { createContext } from "../../lib/core/context.js";
import type { Backend } from "../../lib/core/kernels/backend.js";
import type { Geometry, Localization, Locations } from "../../lib/core/locations.js";
import { relativeDifference } from "../../lib/core/relative-difference.js";
import { coarseAxis } from "../../lib/grids/localization/coarse-axis.js";
import { gaspariCohn, gridBox, localize } from "../../lib/grids/localization/localization.js";
import { interpolatedLetkf } from "../../lib/grids/localization/weight-interpolation.js";
import { methodOf } from "../../lib/methods/define-method.js";
import { letkf } from "../../lib/methods/filters/square-root.js";
import { locationsOf, noisyProblem, scatteredLocations } from "../support/analyses.js";
import { copyOf } from "../support/arrays.js";
import { allBackends, reference } from "../support/backends.js";

const SPHERE: Geometry = { kind: "sphere" };
const RING: Geometry = { kind: "cartesian", periods: [7] };
const ring = locationsOf(RING, [[0], [1], [2], [3], [4], [5], [6]]);
const places = [60, 30, -30, -50].flatMap((lat) => [0, 72, 144, 216, 288].map((lon) => [lat, lon]));
const levels = locationsOf(SPHERE, [...places, ...places], [...places.map(() => 0), ...places.map(() => 1)]);
const wide = gaspariCohn({ cutoffKm: 12000, verticalCutoff: 1.5 });

function inputOn(stateLocations: Locations, fields = 2): FilterInput {
  const vertical = Float64Array.of(0, 1, 0, 1, 0.3, 0.8);
  const observationLocations = { ...scatteredLocations(5, stateLocations.geometry, 6), vertical };
  return { ...noisyProblem(1, 9, fields * stateLocations.count, 6), stateLocations, observationLocations };
}

async function analysis(backend: Backend, input: FilterInput, localization: Localization, weightStride?: number) {
  const ensemble = copyOf(input.ensemble);
  const started = await methodOf(letkf({ localization, weightStride })).start();
  await started.analyze({ ...input, ensemble }, createContext(backend, 1, 1));
  return ensemble.values;
}

test.each(allBackends)("%s: weights from every point give the plain LETKF", async (_, backend) => {
  const input = inputOn(levels, 11);
  const plain = await analysis(backend, input, wide);
  expect(await analysis(backend, input, wide, 1)).toEqual(plain);
  await interpolatedLetkf(input, localize(wide, input), 1, { backend });
  expect(relativeDifference(input.ensemble.values, plain)).toBeLessThan(1e-12);
});

// Each case: a point, and the share of each kept point in its weights.
const CASES: [string, Locations, Localization, number, Record<number, number>][] = [
  ["a ring", ring, gaspariCohn({ cutoff: 3 }), 1, { 0: 0.5, 2: 0.5 }],
  ["uneven rows, on the second level", levels, wide, 34, { 39: 0.75, 29: 0.25 }],
  ["the middle of a cell", levels, wide, 11, { 5: 0.125, 7: 0.125, 15: 0.375, 17: 0.375 }],
  ["a grid box", levels, gridBox({ halfWidth: 1, halfDepth: 0 }), 11, { 5: 0.25, 7: 0.25, 15: 0.25, 17: 0.25 }],
];

test.each(CASES)(
  "%s: a point gets the blend of its corners' analyses",
  async (_, state, localization, point, shares) => {
    const input = inputOn(state, 1);
    const { members, size, values } = input.ensemble;
    // With the same members everywhere, blending weights is blending analyses.
    for (let member = 0; member < members; member++)
      values.fill(values[member * size], member * size, (member + 1) * size);
    const plain = await analysis(reference, input, localization);
    for (const [, backend] of allBackends) {
      const result = await analysis(backend, input, localization, 2);
      for (let start = 0; start < values.length; start += size) {
        const blend = Object.entries(shares).reduce(
          (sum, [corner, share]) => sum + share * plain[start + Number(corner)],
          0,
        );
        expect(result[start + point]).toBeCloseTo(blend, 11);
      }
      expect(result[point]).not.toBeCloseTo(plain[point], 5);
    }
  },
);

test("a whole circle wraps round, and a region across longitude 0 does not", () => {
  const circle = coarseAxis([0, 90, 180, 270], 360, 2);
  expect(Object.fromEntries(circle.shares[circle.lineOf(-90)])).toEqual({ 2: 0.5, 0: 0.5 });
  const region = coarseAxis([-20, -10, 0, 10, 20], 360, 3);
  expect(region.shares[region.lineOf(20)]).toEqual([[4, 1]]);
  expect(region.shares[region.lineOf(0)].flatMap(([line, share]) => [line, Math.round(3 * share)])).toEqual([
    0, 1, 3, 2,
  ]);
});

test.each(allBackends)("%s: a cell that no observation reaches keeps its bits", async (_, backend) => {
  const input = { ...noisyProblem(1, 9, 7, 1), stateLocations: ring, observationLocations: locationsOf(RING, [[0]]) };
  const result = await analysis(backend, input, gaspariCohn({ cutoff: 1.5 }), 2);
  // The kept points are 0, 2, 4 and 6, and the observation reaches 0 and 6.
  const changed = Array.from(result.subarray(0, 7), (value, point) => value !== input.ensemble.values[point]);
  expect(changed).toEqual([true, true, false, false, false, true, true]);
});

test("in 4D, values at the observations get their own local analysis", async () => {
  const input = inputOn(levels);
  const companions = [copyOf(input.predictions), copyOf(input.predictions)];
  await analysis(reference, { ...input, companion: companions[0] }, wide);
  await analysis(reference, { ...input, companion: companions[1] }, wide, 2);
  expect(companions[1]).toEqual(companions[0]);
  expect(companions[1]).not.toEqual(input.predictions);
});

test.each([
  [scatteredLocations(1, SPHERE, 8), 2, "8 places do not fill the 8 × 8 grid"],
  [scatteredLocations(1, { kind: "custom", dimensions: 1, distance: () => 0 }, 8), 2, "custom geometry has none"],
  [ring, 7, "spans the whole grid"],
  [ring, 1.5, "weightStride"],
])("refuses what it cannot interpolate (%#)", async (state, stride, reason) => {
  const localization = gaspariCohn(state.geometry.kind === "sphere" ? { cutoffKm: 3000 } : { cutoff: 3 });
  const refusal = { code: "ENSDA_INVALID_ARGUMENT", message: expect.stringContaining(reason) };
  await expect(analysis(reference, inputOn(state), localization, stride)).rejects.toMatchObject(refusal);
});
