import { describe, expect, it } from "vitest";
import type { HorizontalGrid } from "../../lib/core/state/fields.js";
import { expectClose, noise } from "../support/arrays.js";
import { curvilinear, fieldOn, interpolated, type Report, rectilinear, steps } from "../support/gridded.js";

const RADIANS = Math.PI / 180;
const vectorOf = (lat: number, lon: number) => [
  Math.cos(lat * RADIANS) * Math.cos(lon * RADIANS),
  Math.cos(lat * RADIANS) * Math.sin(lon * RADIANS),
  Math.sin(lat * RADIANS),
];
const placeOf = ([x, y, z]: number[]): [number, number] => [
  Math.atan2(z, Math.hypot(x, y)) / RADIANS,
  Math.atan2(y, x) / RADIANS,
];
const smooth = (lat: number, lon: number) => vectorOf(lat, lon).reduce((sum, part, axis) => sum + (axis + 1) * part, 0);
const signed = (lon: number) => ((lon + 540) % 360) - 180;

function on(grid: HorizontalGrid, truth: (lat: number, lon: number) => number, reports: readonly Report[]): number[] {
  return interpolated(fieldOn(grid), truth, reports) as number[];
}

const random = noise(1, 600);
const EVERYWHERE: Report[] = [
  ...steps(0, 2, 300).map((at): Report => [90 * random[at], 360 * random[at + 1]]),
  ...[-90, -89, 0, 89, 90].flatMap((lat) => [-180, -1e-15, 0, 179.9, 180, 360].map((lon): Report => [lat, lon])),
];

describe("rectilinear grids", () => {
  it.each([
    ["signed", [-20, -7, 0, 3, 15]],
    ["0 to 360", [340, 353, 0, 3, 15]],
    ["sorted after conversion", [0, 3, 15, 340, 353]],
    ["westward", [15, 3, 0, -7, -20]],
  ])("reproduce a bilinear field on an irregular region across longitude 0: %s", (_name, longitudes) => {
    const truth = (lat: number, lon: number) => 2 + lat - 3 * signed(lon) + 0.1 * lat * signed(lon);
    const grid = rectilinear([60, 52, 50, 41], longitudes);
    const inside: Report[] = [
      [41, -20],
      [60, 15],
      [55, 359],
      [45.5, 1],
      [51, -10],
    ];
    expectClose(
      on(grid, truth, inside),
      inside.map(([lat, lon]) => truth(lat, lon)),
      1e-13,
    );
    const outside: Report[] = [
      [50, 15.01],
      [50, 339.99],
      [50, 180],
      [60.01, 0],
      [90, 0],
    ];
    expect(on(grid, truth, outside)).toEqual(outside.map(() => "outside-grid"));
  });

  it("cross the date line, and do not wrap when a column is missing", () => {
    const east = (_lat: number, lon: number) => (lon + 360) % 360;
    expect(
      on(rectilinear([0, 10], [170, 175, -175, -170]), east, [
        [5, -180],
        [5, 180],
        [5, 0],
      ]),
    ).toEqual([180, 180, "outside-grid"]);
    expect(on(rectilinear([0, 10], steps(0, 10, 35)), east, [[5, 350]])).toEqual(["outside-grid"]);
  });

  const gaussian = [-73.7992, -52.8129, -31.7041, -10.5699, 10.5699, 31.7041, 52.8129, 73.7992];
  it.each([
    ["regular", steps(-90, 15, 13)],
    ["Gaussian", gaussian],
  ])("use every observation on a %s globe, however it is stored", (_name, latitudes) => {
    const expected = on(rectilinear(latitudes, steps(0, 15, 24)), smooth, EVERYWHERE);
    expectClose(
      expected,
      EVERYWHERE.map(([lat, lon]) => smooth(lat, lon)),
      0.04,
    );
    const flipped = latitudes.slice().reverse();
    for (const longitudes of [
      steps(-180, 15, 24),
      steps(0, 15, 25),
      steps(180, -15, 25),
      steps(0, 15, 24).map(signed),
    ]) {
      expectClose(on(rectilinear(flipped, longitudes), smooth, EVERYWHERE), expected, 1e-13);
      const transposed = curvilinear(longitudes.length, flipped.length, (row, column) => [
        flipped[column],
        longitudes[row],
      ]);
      expectClose(on(transposed, smooth, EVERYWHERE), expected, 1e-13);
    }
  });

  it("give a pole the mean of the last row, but only on a grid that nears it", () => {
    const mean = 3 * Math.sin(73.7992 * RADIANS);
    expectClose(
      on(rectilinear(gaussian, steps(0, 15, 25)), smooth, [
        [90, 0],
        [90, 77],
        [-90, 5],
      ]),
      [mean, mean, -mean],
      1e-13,
    );
    expect(on(rectilinear(steps(-60, 10, 13), steps(0, 15, 24)), smooth, [[61, 0]])).toEqual(["outside-grid"]);
  });

  it("take single-precision coordinates at their word, at edges and beside masked cells", () => {
    const grid = rectilinear(Float32Array.of(10.1, 10.2, 10.3), Float32Array.of(350.1, 350.2, 350.3));
    const field = fieldOn(grid, { masked: Uint8Array.of(0, 1, 1, 1, 0, 1, 1, 1, 0) });
    const reports: Report[] = [
      [10.1, 350.1],
      [10.2, -9.8],
      [10.3, 350.3],
      [10.201, 350.2],
    ];
    expect(interpolated(field, () => 1, reports)).toEqual([1, 1, 1, "masked"]);
  });
});

describe("curvilinear grids", () => {
  it.each([
    ["a pole", (a: number, b: number) => [a, b, 1]],
    ["the date line", (a: number, b: number) => [-1, a, b]],
  ])("invert the blend of a cell's corners over %s", (_name, toSpace) => {
    const grid = curvilinear(9, 12, (row, column) =>
      placeOf(toSpace(0.05 * (column - 5) + 0.002 * (row - 4) ** 2, 0.04 * (row - 4) * (1 + column / 20))),
    );
    const node = (point: number) => vectorOf(grid.latitudes[point], grid.longitudes[point]);
    const cases = steps(0, 1, 88).map((cell) => {
      const first = Math.floor(cell / 11) * 12 + (cell % 11);
      const [s, t] = cell % 4 === 0 ? [0, 0] : [Math.abs(random[cell]), Math.abs(random[cell + 88])];
      const corners = [first, first + 1, first + 12, first + 13].map(node);
      const weights = [(1 - s) * (1 - t), s * (1 - t), (1 - s) * t, s * t];
      return [0, 1, 2].map((axis) => corners.reduce((sum, corner, at) => sum + weights[at] * corner[axis], 0));
    });
    expectClose(
      on(grid, smooth, cases.map(placeOf)),
      cases.map(([x, y, z]) => x + 2 * y + 3 * z),
      1e-12,
    );
    const outside = [toSpace(0.5, 0), toSpace(0, 0).map((part) => -part)].map(placeOf);
    expect(on(grid, smooth, outside)).toEqual(["outside-grid", "outside-grid"]);
  });

  const rotated = (lat: number, lon: number) => {
    const [x, y, z] = vectorOf(lat, lon);
    return placeOf([0.8 * x + 0.6 * z, y, 0.8 * z - 0.6 * x]);
  };
  it.each([
    ["with", -90, 19],
    ["without", -85, 18],
  ])("close a rotated globe %s rows at its poles, however it is stored", (_name, first, rows) => {
    const at = (row: number, column: number) => rotated(first + 10 * row, 10 * column);
    const reports = [...EVERYWHERE, ...[90, 88, -87, -90].flatMap((lat) => [3, 355].map((lon) => rotated(lat, lon)))];
    const expected = on(curvilinear(rows, 36, at), smooth, reports);
    expectClose(
      expected,
      reports.map(([lat, lon]) => smooth(lat, lon)),
      0.01,
    );
    for (const grid of [
      curvilinear(36, rows, (row, column) => at(column, row)),
      curvilinear(rows, 37, (row, column) => at(rows - 1 - row, 7 - column)),
      curvilinear(rows, 38, at),
    ]) {
      expectClose(on(grid, smooth, reports), expected, 1e-12);
    }
  });

  it("close the fold of a tripolar grid", () => {
    // Confocal ellipses round a slit through the pole.
    const grid = curvilinear(8, 40, (row, column) => {
      const [radius, angle] = [0.1 * (7.5 - row), (column + 0.5) * 9 * RADIANS];
      return placeOf([0.4 * Math.cosh(radius) * Math.cos(angle), 0.4 * Math.sinh(radius) * Math.sin(angle), 1]);
    });
    const slit = steps(-0.4, 0.05, 17).map((x) => placeOf([x, 0, 1]));
    expectClose(
      on(grid, smooth, slit),
      slit.map(([lat, lon]) => smooth(lat, lon)),
      1e-3,
    );
    expect(on(grid, smooth, [[0, 0]])).toEqual(["outside-grid"]);
  });
});
