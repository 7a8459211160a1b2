import { z } from "zod";
import type { DerivedFields } from "../../core/components/model.js";
import { GAS_CONSTANT, GRAVITY, type MoistParameters } from "../../core/kernels/moist.js";
import { sizeOfFields } from "../../core/state/fields.js";
import { layoutOfFields, variablesOfFields } from "../../core/state/views.js";
import { areasOfFields } from "../../grids/area-weights.js";
import { placeFields } from "../../grids/describe-state.js";
import { LEVEL_FIELDS } from "./state.js";

/** The standard atmosphere's. */
const LAPSE_KELVIN_PER_METRE = 0.0065;

const FIELDS = [...LEVEL_FIELDS, { name: "z", units: "m", standardName: "geopotential_height" }];

export const pressureLevelsSchema = z
  .array(z.number().min(1).max(1100))
  .min(1)
  .max(100)
  .refine((levels) => levels.every((level, at) => at === 0 || level < levels[at - 1]), {
    error: "expected falling pressures",
  })
  .default([925, 850, 700, 500, 300, 200, 100]);

/** u, v, T, q and height on pressure levels, scored under names such as "z500hPa". */
export function pressureLevelFields(parameters: MoistParameters, levelsHpa: readonly number[]): DerivedFields {
  const problem = {
    sigma: parameters.sigma,
    halfSigma: parameters.halfSigma,
    surfaceHeights: parameters.surfaceGeopotential.map((geopotential) => geopotential / GRAVITY),
    pressuresPa: Float64Array.from(levelsHpa, (level) => 100 * level),
    metresPerKelvin: GAS_CONSTANT / GRAVITY,
    lapseKelvinPerMetre: LAPSE_KELVIN_PER_METRE,
  };
  const grid = { truncation: parameters.truncation };
  const vertical = { name: "pressure", values: levelsHpa, units: "hPa" };
  const fields = placeFields(FIELDS.map((field) => ({ ...field, grid, vertical })));
  return {
    layout: layoutOfFields(fields),
    variables: variablesOfFields(fields, "hPa"),
    weights: areasOfFields(parameters, sizeOfFields(fields)),
    compute: (states, fields, { backend, signal }) =>
      backend.pressureLevels.interpolate(problem, states, fields, signal),
  };
}
