import { describe, expect, it } from "vitest";
import { gaussianInterpolation } from "../../lib/grids/gaussian-interpolation.js";
import { gridLocations, quadraticGrid } from "../../lib/grids/spectral-grid.js";

const grid = quadraticGrid(31);
const { coordinates } = gridLocations(grid);
const radians = Math.PI / 180;

function interpolate(field, station) {
  const { columns, weights } = gaussianInterpolation(grid, [station], 1);
  return weights.reduce(
    (sum, weight, at) => sum + weight * field(coordinates[2 * columns[at]], coordinates[2 * columns[at] + 1]),
    0,
  );
}

describe("interpolation from a Gaussian grid", () => {
  it.each([
    [21, 64],
    [31, 96],
    [42, 128],
    [85, 256],
    [170, 512],
  ])("gives T%i its usual %i longitudes", (truncation, longitudes) => {
    expect(quadraticGrid(truncation)).toEqual({ truncation, latitudes: longitudes / 2, longitudes });
  });

  it("is exact for a bilinear field", () => {
    const field = (lat, lon) => 3 + lat - 2 * lon + 0.01 * lat * lon;
    expect(interpolate(field, { lat: -33.3, lon: 151.2 })).toBeCloseTo(field(-33.3, 151.2), 10);
  });

  it.each([
    [10, 359],
    [10, -1],
    [10, -1e-15],
    [-40, 180],
    [-40, -180],
    [88.5, 70],
    [-89, 200],
    [90, 12],
    [-90, 0],
  ])("is second-order accurate at %d, %d", (lat, lon) => {
    const field = (y, x) => Math.sin(y * radians) + Math.cos(y * radians) * Math.sin((x + 30) * radians);
    expect(Math.abs(interpolate(field, { lat, lon }) - field(lat, lon))).toBeLessThan((3.75 * radians) ** 2 / 2);
  });

  it("gives the pole one value whatever its longitude", () => {
    const field = (lat, lon) => lat + Math.cos(lon * radians);
    expect(interpolate(field, { lat: 90, lon: 0 })).toBeCloseTo(interpolate(field, { lat: 90, lon: 180 }), 12);
  });
});
