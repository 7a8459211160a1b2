/** What a state of the moist model is made of: u, v, T and q on each level from the ground up, then surface pressure. */

import type { Norm, StateVariable } from "../../core/components/model.js";
import { gaussianLatitudes } from "../../core/gaussian-grid.js";
import { GAS_CONSTANT, HEAT_CAPACITY, REFERENCE_KELVIN } from "../../core/kernels/moist.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import type { StateLocations } from "../../core/locations.js";
import type { StateLayout } from "../../core/state/layout.js";
import { areaWeights, gridLocations } from "../../grids/spectral-grid.js";
import { layerThicknesses, type SigmaLevels } from "./levels.js";

export type MoistGrid = SpectralGrid & SigmaLevels;

export const REFERENCE_PASCALS = 1e5;

export const LEVEL_FIELDS = [
  { name: "u", units: "m/s", fileUnits: "m s-1", standardName: "eastward_wind" },
  { name: "v", units: "m/s", fileUnits: "m s-1", standardName: "northward_wind" },
  { name: "t", units: "K", fileUnits: "K", standardName: "air_temperature" },
  { name: "q", units: "kg/kg", fileUnits: "kg kg-1", standardName: "specific_humidity" },
];

export function stateSize({ latitudes, longitudes, sigma }: MoistGrid): number {
  return (LEVEL_FIELDS.length * sigma.length + 1) * latitudes * longitudes;
}

/** Views of a state's fields. All but `ps` hold level after level. */
export function fieldsOf(grid: MoistGrid, state: Float64Array): Record<"u" | "v" | "t" | "q" | "ps", Float64Array> {
  const size = grid.sigma.length * grid.latitudes * grid.longitudes;
  const [u, v, t, q] = LEVEL_FIELDS.map((_, field) => state.subarray(field * size, (field + 1) * size));
  return { u, v, t, q, ps: state.subarray(LEVEL_FIELDS.length * size) };
}

/** 1000 σ, with as many decimals as tell the levels apart. */
function levelLabels(sigma: Float64Array): string[] {
  for (let decimals = 0; decimals < 12; decimals++) {
    const labels = Array.from(sigma, (each) => (1000 * each).toFixed(decimals));
    if (new Set(labels).size === labels.length) return labels;
  }
  return Array.from(sigma, (each) => String(1000 * each));
}

/** One for each field and level, such as `u950` for u at σ = 0.95. */
export function stateVariables({ latitudes, longitudes, sigma }: MoistGrid): StateVariable[] {
  const size = latitudes * longitudes;
  const labels = levelLabels(sigma);
  const aloft = LEVEL_FIELDS.flatMap(({ name, units }) => labels.map((label) => ({ name: name + label, units })));
  return [...aloft, { name: "ps", units: "Pa" }].map((field, index) => ({ ...field, offset: index * size, size }));
}

/** A point for each grid point and level, at the height ln σ. Surface pressure shares the lowest level's. */
export function stateLocations(grid: MoistGrid): StateLocations {
  const surface = gridLocations(grid);
  const count = grid.sigma.length * surface.count;
  const coordinates = new Float64Array(2 * count);
  const vertical = new Float64Array(count);
  for (const [level, sigma] of grid.sigma.entries()) {
    coordinates.set(surface.coordinates, 2 * level * surface.count);
    vertical.fill(Math.log(sigma), level * surface.count, (level + 1) * surface.count);
  }
  const pointOfElement = new Int32Array(stateSize(grid)).map((_, element) => element % count);
  return { geometry: surface.geometry, count, coordinates, vertical, pointOfElement };
}

/** The area mean of ½ Σ Δσ (u² + v² + cₚ T² / T_ref) + ½ R T_ref (pₛ / 1000 hPa)². Humidity has no weight. */
export function dryEnergyNorm(grid: MoistGrid): Norm {
  const areas = areaWeights(grid);
  const thicknesses = [...layerThicknesses(grid)];
  const factors = [1, 1, HEAT_CAPACITY / REFERENCE_KELVIN, 0].flatMap((each) => thicknesses.map((mass) => each * mass));
  factors.push((GAS_CONSTANT * REFERENCE_KELVIN) / REFERENCE_PASCALS ** 2);
  const weights = new Float64Array(stateSize(grid));
  for (const [field, factor] of factors.entries()) {
    for (let point = 0; point < areas.length; point++)
      weights[field * areas.length + point] = 0.5 * factor * areas[point];
  }
  return { weights, units: "m/s" };
}

export function fileLayout({ latitudes, longitudes, sigma }: MoistGrid): StateLayout {
  const north = [...gaussianLatitudes(latitudes).degrees];
  const east = Array.from({ length: longitudes }, (_, column) => (360 * column) / longitudes);
  const aloft = ["level", "lat", "lon"];
  return {
    dimensions: [
      {
        name: "level",
        length: sigma.length,
        values: [...sigma],
        units: "1",
        standardName: "atmosphere_sigma_coordinate",
      },
      { name: "lat", length: latitudes, values: north, units: "degrees_north", standardName: "latitude" },
      { name: "lon", length: longitudes, values: east, units: "degrees_east", standardName: "longitude" },
    ],
    variables: [
      ...LEVEL_FIELDS.map(({ name, fileUnits, standardName }) => ({
        name,
        dimensions: aloft,
        units: fileUnits,
        standardName,
      })),
      { name: "ps", dimensions: ["lat", "lon"], units: "Pa", standardName: "surface_air_pressure" },
    ],
  };
}
