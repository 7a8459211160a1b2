/** What a state of the moist model is made of: u, v, T and q on each level from the ground up, then surface pressure. */

import type { DescribedState, Norm } from "../../core/components/model.js";
import { GAS_CONSTANT, HEAT_CAPACITY, REFERENCE_KELVIN } from "../../core/kernels/moist.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { weightedAreas } from "../../grids/area-weights.js";
import { describeState } from "../../grids/describe-state.js";
import { layerThicknesses, type SigmaLevels } from "./levels.js";

export type MoistGrid = SpectralGrid & SigmaLevels;

export const REFERENCE_PASCALS = 1e5;

export const LEVEL_FIELDS = [
  { name: "u", units: "m s-1", standardName: "eastward_wind" },
  { name: "v", units: "m s-1", standardName: "northward_wind" },
  { name: "t", units: "K", standardName: "air_temperature" },
  { name: "q", units: "kg kg-1", standardName: "specific_humidity" },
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

export function moistState({ truncation, sigma }: MoistGrid): DescribedState {
  const grid = { truncation };
  const vertical = { values: sigma, surfacePressure: "ps" };
  return describeState([
    ...LEVEL_FIELDS.map((field) => ({ ...field, grid, vertical })),
    { name: "ps", units: "Pa", standardName: "surface_air_pressure", grid },
  ]);
}

/** The area mean of ½ Σ Δσ (u² + v² + cₚ T² / T_ref) + ½ R T_ref (pₛ / 1000 hPa)². Humidity has no weight. */
export function dryEnergyNorm(grid: MoistGrid): Norm {
  const thicknesses = [...layerThicknesses(grid)];
  const factors = [1, 1, HEAT_CAPACITY / REFERENCE_KELVIN, 0].flatMap((each) => thicknesses.map((mass) => each * mass));
  factors.push((GAS_CONSTANT * REFERENCE_KELVIN) / REFERENCE_PASCALS ** 2);
  const halves = factors.map((factor) => 0.5 * factor);
  return { weights: weightedAreas(grid, halves), units: "m/s" };
}
