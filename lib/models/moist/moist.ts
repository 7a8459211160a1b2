import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type { Model } from "../../core/components/model.js";
import { refuse } from "../../core/errors.js";
import type { MoistParameters } from "../../core/kernels/moist.js";
import { parseOptions } from "../../core/options.js";
import { quadraticGrid, truncationSchema } from "../../grids/spectral-grid.js";
import { impliedTruncation } from "../../io/implied-truncation.js";
import type { NetcdfFile } from "../../io/netcdf/netcdf-file.js";
import { kineticEnergySpectrum } from "../kinetic-energy-spectrum.js";
import { moistModes } from "../normal-modes/moist-modes.js";
import { type StochasticOptions, stochasticSchema } from "../stochastic/schemes.js";
import { climateStart } from "./climate-start.js";
import { convertMoistStates } from "./convert.js";
import { diffusionRates } from "./diffusion.js";
import { layerThicknesses, levelsSchema, SEVEN_LEVELS, sigmaLevels } from "./levels.js";
import { paceForecast } from "./pacing.js";
import { type MoistPhysicsOptions, physicsParameters } from "./physics-options.js";
import { pressureLevelFields, pressureLevelsSchema } from "./pressure-levels.js";
import { dryEnergyNorm, moistState } from "./state.js";
import { withStochasticPhysics } from "./stochastic.js";
import { moistSurface, type OrographyOptions } from "./surface.js";

const SECONDS_PER_DAY = 86400;

export interface MoistOptions extends StochasticOptions {
  /** The triangular truncation. Default 30. */
  truncation?: number;
  /** σ at each level from the ground up, or a count of layers of equal mass. Default Li's seven. */
  levels?: number | readonly number[];
  /** Leapfrog steps a day. Default 36 at T30, in proportion to the truncation, and at least 28. */
  stepsPerDay?: number;
  /** The schemes and their parameters, or a dry model with Held–Suarez forcing or none. Default every scheme. */
  physics?: MoistPhysicsOptions;
  /** Default "earth", and "aquaplanet" for a dry model. */
  orography?: OrographyOptions;
  /** The power of ∇ in the horizontal diffusion. Default 8. */
  diffusionOrder?: 2 | 4 | 6 | 8;
  /** Its e-folding time at the truncation. Default 3. */
  diffusionHours?: number | false;
  /** The same for further ∇² diffusion on the highest level. Default 12, and false for a dry model. */
  topDiffusionHours?: number | false;
  /** How long a free run takes to reach the climate. Default 40, and 100 with Held–Suarez forcing. */
  spinupDays?: number;
  /** Falling pressures on which fields are derived. Default 925, 850, 700, 500, 300, 200 and 100. */
  pressureLevelsHpa?: readonly number[];
}

const hoursOrOff = z.union([z.number().min(1e-3), z.literal(false)], {
  error: "expected a positive number of hours, or false for no diffusion",
});

const moistSchema = z.strictObject({
  truncation: truncationSchema.default(30),
  levels: levelsSchema.default(SEVEN_LEVELS),
  // The Coriolis force is explicit, and unstable with a step of 1/f.
  stepsPerDay: z.int().min(16).max(100_000).optional(),
  // Each may be a name or settings, and is checked by its own module, which can then name the setting at fault.
  physics: z.unknown().optional(),
  orography: z.unknown().optional(),
  diffusionOrder: z.literal([2, 4, 6, 8]).default(8),
  diffusionHours: hoursOrOff.default(3),
  topDiffusionHours: hoursOrOff.optional(),
  spinupDays: z.int().min(0).max(100_000).optional(),
  pressureLevelsHpa: pressureLevelsSchema,
  ...stochasticSchema.shape,
});

type Settings = z.output<typeof moistSchema>;

/** A model made by `moist`. */
export interface MoistModel extends Model {
  readonly moist: MoistParameters;
}

/** The kernel parameters of a moist model; `user` names the component that cannot work with any other. */
export function moistParameters(model: Model, user: string): MoistParameters {
  if ("moist" in model) return (model as MoistModel).moist;
  refuse(`${user} needs a moist model, not ${model.name}`);
}

function moistOptionsFrom(file: NetcdfFile): MoistOptions {
  const truncation = impliedTruncation(file, "ps");
  // The default, T30, shares the grid of T31.
  return truncation === 31 ? {} : { truncation };
}

/** Odd, which allows the more accurate time filter. */
function stepsInSixHours(truncation: number): number {
  return Math.max(7, Math.ceil((9 * truncation) / 30)) | 1;
}

function kernelParameters(settings: Settings): MoistParameters {
  const grid = quadraticGrid(settings.truncation);
  const levels = sigmaLevels(settings.levels);
  const physics = physicsParameters(settings.physics);
  const isDry = physics.kind !== "full";
  const stepsPerDay = settings.stepsPerDay ?? 4 * stepsInSixHours(settings.truncation);
  // Every 6 h, so that a long forecast is the same model as a cycled one.
  const segmentSteps = Math.ceil(stepsPerDay / 4);
  const { orography = isDry ? "aquaplanet" : "earth", topDiffusionHours = isDry ? false : 12 } = settings;
  return {
    ...grid,
    ...levels,
    ...moistSurface(grid, orography),
    stepSeconds: SECONDS_PER_DAY / stepsPerDay,
    segmentSteps,
    filterStrength: 0.1,
    // Restarted after an even number of steps, the leapfrog blows up within months unless the filter is Asselin's own.
    filterShare: segmentSteps % 2 === 1 ? 0.53 : 1,
    diffusion: diffusionRates(grid.truncation, levels.sigma, { ...settings, topDiffusionHours }),
    physics,
  };
}

/** A spectral primitive-equation atmosphere on sigma levels, with simplified moist physics. */
export function moist(options: MoistOptions = {}): Model {
  const settings = parseOptions("moist", moistSchema, options);
  const parameters = kernelParameters(settings);
  const grid = quadraticGrid(settings.truncation);
  const levels = parameters.sigma.length;
  const name = `moist T${grid.truncation} L${levels}`;
  const stepHours = parameters.stepSeconds / 3600;
  const model: MoistModel = {
    name,
    ...moistState(parameters),
    moist: parameters,
    stepHours,
    norm: dryEnergyNorm(parameters),
    derived: pressureLevelFields(parameters, settings.pressureLevelsHpa),
    normalModes: moistModes(parameters),
    spectrum: kineticEnergySpectrum(grid, [...layerThicknesses(parameters)]),
    climate: {
      start: (random) => climateStart(parameters, random),
      spinupHours: 24 * (settings.spinupDays ?? (parameters.physics.kind === "held-suarez" ? 100 : 40)),
      spacingHours: 24 * 5,
    },
    magnitudeLimit: 1e6,
    concurrent: true,
    hasDailyCycle: true,
    forecast: async (ensemble, { backend, startHours, hours, signal }) => {
      const { paced, steps } = paceForecast(name, parameters, hours);
      await backend.moist.forecast(paced, ensemble, steps, { startHours }, signal);
    },
    convertFrom: async (other, source, target, context) =>
      convertMoistStates(moistParameters(other, `the truth of ${name}`), source, parameters, target, context),
    constrain: (ensemble, { backend, signal }) =>
      backend.moist.forecast(parameters, ensemble, 0, { startHours: 0 }, signal),
  };
  return withStochasticPhysics(model, parameters, settings);
}
configurable(moist, "in-process model", "moist", moistSchema, { optionsFrom: moistOptionsFrom });
