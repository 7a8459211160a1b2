import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type { DescribedState, Model, Norm } from "../../core/components/model.js";
import { refuse } from "../../core/errors.js";
import type { TwoLevelParameters } from "../../core/kernels/two-level.js";
import { parseOptions } from "../../core/options.js";
import { weightedAreas } from "../../grids/area-weights.js";
import { describeState } from "../../grids/describe-state.js";
import { quadraticGrid, truncationSchema } from "../../grids/spectral-grid.js";
import { impliedTruncation } from "../../io/implied-truncation.js";
import type { NetcdfFile } from "../../io/netcdf/netcdf-file.js";
import { kineticEnergySpectrum } from "../kinetic-energy-spectrum.js";
import { twoLevelModes } from "../normal-modes/two-level-modes.js";
import { wholeSteps } from "../steps.js";
import { twoLevelClimate } from "./climate.js";
import { forcedForecast, linearizer, physicsSchema, type TwoLevelPhysicsOptions } from "./physics.js";

const SECONDS_PER_HOUR = 3600;
const SECONDS_PER_DAY = 86400;
const KAPPA = 287 / 1004;
/** Δπ, the difference in the Exner function between 750 and 250 hPa, in J/(kg K). */
const EXNER_DIFFERENCE = 1004 * (0.75 ** KAPPA - 0.25 ** KAPPA);

export interface TwoLevelOptions extends TwoLevelPhysicsOptions {
  /** The triangular truncation. Default 31. */
  truncation?: number;
  /** RK4 steps a day. Default 18 at T31 and 30 at T42; in proportion to the truncation beyond. */
  stepsPerDay?: number;
  /** The e-folding time of ∇⁸ diffusion at the truncation. Default 3 up to T31, 6 above. */
  diffusionHours?: number;
  /** The e-folding time of drag on the 750 hPa wind. Default 4. */
  dragDays?: number;
  /** The e-folding time of θ towards radiative equilibrium. Default 20. */
  relaxationDays?: number;
  /** Default 10. */
  staticStabilityKelvin?: number;
  /** The equator-to-pole difference of equilibrium θ. Default 80. */
  equilibriumContrastKelvin?: number;
  /** How long a free run takes to reach the climate. Default 150. */
  spinupDays?: number;
  /**
   * The equatorial wind aloft from which a free run starts. Default "easterly". From "westerly", some seeds reach a
   * second, superrotating climate that is far more predictable.
   */
  initialWind?: "easterly" | "westerly";
}

const twoLevelSchema = z.strictObject({
  truncation: truncationSchema.default(31),
  stepsPerDay: z.int().min(1).max(100_000).optional(),
  diffusionHours: z.number().positive().optional(),
  dragDays: z.number().positive().default(4),
  relaxationDays: z.number().positive().default(20),
  staticStabilityKelvin: z.number().positive().default(10),
  equilibriumContrastKelvin: z.number().min(0).default(80),
  spinupDays: z.int().min(0).max(100_000).default(150),
  initialWind: z.enum(["easterly", "westerly"]).optional(),
  ...physicsSchema.shape,
});

/** A model made by `twoLevel`. */
export interface TwoLevelModel extends Model {
  readonly twoLevel: TwoLevelParameters;
}

/** The kernel parameters of a two-level model; `user` names the component that cannot work with any other. */
export function twoLevelParameters(model: Model, user: string): TwoLevelParameters {
  if ("twoLevel" in model) return (model as TwoLevelModel).twoLevel;
  refuse(`${user} needs a two-level model, not ${model.name}`);
}

export const twoLevelOptionsFrom = (file: NetcdfFile) => ({ truncation: impliedTruncation(file, "theta") });

/** The paper's 18 at T31 and 30 at T42, scaled for the Courant number, and even so that 12 h is whole steps. */
function defaultStepsPerDay(truncation: number): number {
  return truncation <= 31 ? 18 : 2 * Math.ceil((15 * truncation) / 42);
}

/** The area mean of ½|v₁|² + ½|v₂|² + (Δπ/S) θ² (Whitaker & Hamill, equation 5). */
function energyNorm(parameters: TwoLevelParameters): Norm {
  const factors = [0.5, 0.5, 0.5, 0.5, EXNER_DIFFERENCE / parameters.staticStabilityKelvin];
  return { weights: weightedAreas(parameters, factors), units: "m/s" };
}

function twoLevelState(truncation: number): DescribedState {
  const grid = { truncation };
  const wind = { grid, vertical: { values: [750, 250], units: "hPa" }, units: "m s-1" };
  const fields = [
    { name: "u", standardName: "eastward_wind", ...wind },
    { name: "v", standardName: "northward_wind", ...wind },
    { name: "theta", units: "K", grid },
  ];
  return describeState(fields, { wholeColumns: true });
}

/** The two-level primitive-equation model on the sphere of Whitaker & Hamill, after Lee & Held (1993). */
export function twoLevel(options: TwoLevelOptions = {}): Model {
  const settings = parseOptions("twoLevel", twoLevelSchema, options);
  const { truncation } = settings;
  const parameters: TwoLevelParameters = {
    ...quadraticGrid(truncation),
    stepSeconds: SECONDS_PER_DAY / (settings.stepsPerDay ?? defaultStepsPerDay(truncation)),
    diffusionSeconds: SECONDS_PER_HOUR * (settings.diffusionHours ?? (truncation <= 31 ? 3 : 6)),
    dragSeconds: SECONDS_PER_DAY * settings.dragDays,
    relaxationSeconds: SECONDS_PER_DAY * settings.relaxationDays,
    staticStabilityKelvin: settings.staticStabilityKelvin,
    equilibriumContrastKelvin: settings.equilibriumContrastKelvin,
  };
  const name = `two-level T${truncation}`;
  const stepHours = parameters.stepSeconds / SECONDS_PER_HOUR;
  const model: TwoLevelModel = {
    name,
    ...twoLevelState(truncation),
    twoLevel: parameters,
    stepHours,
    norm: energyNorm(parameters),
    normalModes: twoLevelModes(parameters, EXNER_DIFFERENCE),
    spectrum: kineticEnergySpectrum(parameters),
    climate: twoLevelClimate(parameters, settings),
    magnitudeLimit: 1e4,
    concurrent: true,
    forecast: async (ensemble, { backend, hours, signal }) =>
      backend.twoLevel.forecast(parameters, ensemble, wholeSteps(name, hours, stepHours), signal),
    linearize: linearizer(name, parameters, settings),
    constrain: (ensemble, { backend, signal }) => backend.twoLevel.forecast(parameters, ensemble, 0, signal),
    convertFrom: async (other, source, target, { backend, signal }) =>
      backend.twoLevel.regrid(twoLevelParameters(other, `the truth of ${name}`), source, parameters, target, signal),
  };
  const deterministic = { ...model, ...forcedForecast(name, parameters, { heatingError: settings.heatingError }) };
  const forced = forcedForecast(name, parameters, settings);
  return forced.start ? { ...model, ...forced, deterministic } : deterministic;
}
configurable(twoLevel, "in-process model", "two-level", twoLevelSchema, { optionsFrom: twoLevelOptionsFrom });
