import { describe, expect, test } from "vitest";
import { gridBox, localize } from "../../lib/grids/localization/localization.js";
import { cartesianLocations, denkf, sphereLocations } from "../../lib/index.js";
import { analyzed } from "../support/analyses.js";
import { elementOf, expectClose, meanOf } from "../support/arrays.js";
import { allBackends } from "../support/backends.js";

const LATITUDES = [70, 45, 10, -10, -45, -70];
const HEIGHTS = [-0.05, -0.2, -1];
const COLUMNS = 8;
const cells = HEIGHTS.flatMap((_, level) =>
  LATITUDES.flatMap((_, row) => Array.from({ length: COLUMNS }, (_, column) => ({ level, row, column }))),
);
const stateLocations = sphereLocations({
  lat: cells.map(({ row }) => LATITUDES[row]),
  lon: cells.map(({ column }) => 45 * column - 170),
  vertical: cells.map(({ level }) => HEIGHTS[level]),
});

/** With every variance, covariance and innovation 1, the EnSRF moves the mean by ρ / 2 and the LETKF by ρ / (1 + ρ). */
async function weightsSeen(backend, filter, options, [lat, lon, height]) {
  const size = cells.length;
  const problem = {
    ensemble: { members: 3, size, values: new Float64Array(3 * size).map((_, i) => Math.floor(i / size) - 1) },
    predictions: { members: 3, size: 1, values: Float64Array.of(-1, 0, 1) },
    values: Float64Array.of(1),
    errorVariances: Float64Array.of(1),
  };
  const observationLocations = sphereLocations({ lat: [lat], lon: [lon], vertical: [height] });
  const localization = localize(gridBox(options), { stateLocations, observationLocations });
  const analysis = await analyzed(backend, filter, problem, localization);
  const shifts = cells.map((_, element) => meanOf(elementOf(analysis, element)));
  return shifts.map((shift) => (filter === "ensrf" ? 2 * shift : shift / (1 - shift)));
}

const gaussian = (rows: number, columns: number) => Math.exp(-(rows ** 2 + columns ** 2) / (2 * 1.5 ** 2));

// biome-ignore format: a table
const CASES = [
  { name: "keeps its corners, wraps in longitude and ends at the pole", options: { halfWidth: 1 }, at: [70, -170, -1],
    weight: ({ row, column }) => Number(row <= 1 && [7, 0, 1].includes(column)) },
  { name: "weighs by distance in grid points, on the nearest level alone", options: { halfWidth: 2, sigma: 1.5, halfDepth: 0 }, at: [10, 10, -0.5],
    weight: ({ level, row, column }) => (level === 1 && row <= 4 && column >= 2 && column <= 6 ? gaussian(row - 2, column - 4) : 0) },
  { name: "places a station between points, at every level", options: { halfWidth: 1, sigma: 1.5, halfDepth: 0 }, at: [27.5, 1.25, Number.NaN],
    weight: ({ row, column }) => ([1, 2].includes(row) && [3, 4].includes(column) ? gaussian(row - 1.5, column - 171.25 / 45) : 0) },
  { name: "counts levels, however they are spaced", options: { halfWidth: 8, halfDepth: 1 }, at: [0, 0, -1],
    weight: ({ level }) => Number(level >= 1) },
];

describe.each(allBackends)("gridBox, %s", (_, backend) => {
  test.each(CASES)("$name", async ({ options, at, weight }) => {
    for (const filter of ["ensrf", "letkf"]) {
      expectClose(await weightsSeen(backend, filter, options, at), cells.map(weight), 1e-12);
    }
  });

  test("a square taper is refused on the sphere", async () => {
    const ensemble = { members: 2, size: 1, values: Float64Array.of(0, 1) };
    const problem = { ensemble, predictions: ensemble, values: Float64Array.of(1), errorVariances: Float64Array.of(1) };
    const point = sphereLocations({ lat: [0], lon: [0] });
    const localization = { taper: gridBox({ halfWidth: 1 }).taper, state: point, observations: point };
    await expect(analyzed(backend, "letkf", problem, localization)).rejects.toThrow(/can be square/);
  });
});

test.each([
  [cartesianLocations({ x: [0, 1] }), /not on the sphere/],
  [sphereLocations({ lat: [0, 0, 0], lon: [0, 10, 20] }), /not evenly spaced over 360°/],
  [sphereLocations({ lat: [0, 10], lon: [0, 180] }), /do not fill 2 rows of 2/],
])("gridBox refuses a state that is not on a global grid (%#)", (points, message) => {
  const input = { stateLocations: points, observationLocations: points };
  expect(() => localize(gridBox({ halfWidth: 1 }), input)).toThrow(message);
});

test("a filter that needs a correlation refuses a grid box, even with a Gaussian inside", () => {
  expect(() => denkf({ localization: gridBox({ halfWidth: 3, sigma: 1.5 }) })).toThrow(/not a correlation/);
});
