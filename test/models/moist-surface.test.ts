import { describe, expect, it } from "vitest";
import { GRAVITY } from "../../lib/core/kernels/moist.js";
import { areaWeights, gridLocations, quadraticGrid } from "../../lib/grids/spectral-grid.js";
import { earthRelief } from "../../lib/models/moist/relief.js";
import { moistSurface, surfaceOf } from "../../lib/models/moist/surface.js";
import { expectClose } from "../support/arrays.js";

const RADIANS = Math.PI / 180;
const relief = earthRelief();
const cellAt = (latitude: number, longitude: number) =>
  360 * Math.floor(90 - latitude) + Math.floor((longitude + 360) % 360);

describe("the relief table", () => {
  it.each([
    ["Tibet", 33.5, 87.5, 1, 4700, 5400],
    ["the Altiplano", -19.5, -67.5, 1, 3500, 4200],
    ["Greenland's ice", 72.5, -38.5, 1, 2900, 3300],
    ["the ice at the south pole", -89.5, 0.5, 1, 2700, 2950],
    ["the Ross ice shelf", -81.5, -175.5, 1, 0, 150],
    ["the Qattara depression", 29.5, 27.5, 1, -75, 75],
    ["the plain north of the Caspian", 47.5, 49.5, 1, -25, 0],
    ["the Caspian", 41.5, 51.5, 0, 0, 0],
    ["the Black Sea", 43.5, 34.5, 0, 0, 0],
    ["the Pacific", 0.5, -150.5, 0, 0, 0],
  ])("knows %s", (_, latitude, longitude, land, lowest, highest) => {
    const cell = cellAt(latitude, longitude);
    expect(Math.round(relief.landFraction[cell])).toBe(land);
    expect(relief.heightMetres[cell]).toBeGreaterThanOrEqual(lowest);
    expect(relief.heightMetres[cell]).toBeLessThanOrEqual(highest);
  });
});

describe("the moist model's surface", () => {
  const grid = quadraticGrid(10);

  it("puts a known hill in its place, smoothed and scaled as stated, and drops what is too fine", () => {
    const hill = (latitude: number, longitude: number) =>
      Math.sin(latitude) * Math.cos(latitude) ** 7 * Math.cos(7 * longitude + 1);
    const tableOf = (value: typeof hill) =>
      relief.heightMetres.map((_, cell) =>
        value(RADIANS * (89.5 - Math.floor(cell / 360)), RADIANS * ((cell % 360) + 0.5)),
      );
    // Wavenumber 31 would alias to 1 on these 32 longitudes.
    const heightMetres = tableOf((lat, lon) => hill(lat, lon) + Math.cos(lat) ** 31 * Math.cos(31 * lon));
    const landFraction = tableOf((_, lon) => (1 + Math.sin(lon)) / 2);
    const surface = surfaceOf({ heightMetres, landFraction }, grid, { smoothing: 2, scale: 0.5 });
    const { count, coordinates } = gridLocations(grid);
    const onGrid = (value: typeof hill) =>
      Float64Array.from({ length: count }, (_, at) =>
        value(RADIANS * coordinates[2 * at], RADIANS * coordinates[2 * at + 1]),
      );
    const factor = GRAVITY * 0.5 * Math.exp(-2 * ((8 * 9) / (10 * 11)) ** 2);
    expectClose(
      surface.surfaceGeopotential,
      onGrid((lat, lon) => factor * hill(lat, lon)),
      1e-4,
    );
    const boxFactor = Math.sin(Math.PI / 32) / (Math.PI / 32);
    expectClose(
      surface.landFraction,
      onGrid((_, lon) => (1 + boxFactor * Math.sin(lon)) / 2),
      2e-4,
    );
  });

  it.each([5, 30])("has the earth's 29% of land and 235 m of mean height at T%i", (truncation) => {
    const { surfaceGeopotential, landFraction } = moistSurface(quadraticGrid(truncation));
    const areas = areaWeights(quadraticGrid(truncation));
    const mean = (field: Float64Array) => areas.reduce((sum, area, point) => sum + area * field[point], 0);
    expect(mean(landFraction)).toBeCloseTo(0.29, 2);
    expect(Math.abs(mean(surfaceGeopotential) / GRAVITY - 235)).toBeLessThan(10);
    expect([Math.min(...landFraction) >= 0, Math.max(...landFraction) <= 1]).toEqual([true, true]);
  });

  it("can be an aquaplanet, and names a bad option", () => {
    const { surfaceGeopotential, landFraction } = moistSurface(grid, "aquaplanet");
    expect(Math.hypot(...surfaceGeopotential, ...landFraction)).toBe(0);
    expect(() => moistSurface(grid, "mars")).toThrow(/moist.orography.*aquaplanet/);
    expect(() => moistSurface(grid, { smoothing: -1 })).toThrow(/moist.orography.smoothing/);
  });
});
