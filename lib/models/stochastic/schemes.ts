/** SKEB and SPPT as options of a spectral model, and the patterns that a run keeps for them. */

import { z } from "zod";
import type { ForecastContext, Model, ModelRun, ModelSetup } from "../../core/components/model.js";
import type { Ensemble } from "../../core/ensemble.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import type { RandomForcing, ScaledPatterns } from "../../core/kernels/stochastic.js";
import {
  degreeDeviations,
  lengthKmSchema,
  type PatternScales,
  startPatterns,
  timeHoursSchema,
} from "./spherical-patterns.js";

/** By default the streamfunction pattern is white, with a time scale of 6 h. */
export interface SkebOptions extends Partial<PatternScales> {
  /** Its square is the nominal ratio of the energy put in to the energy that diffusion removes. Default 1. */
  amplitude?: number;
}

/** By default the pattern's scales are 500 km and 6 h. */
export interface SpptOptions extends Partial<PatternScales> {
  /** The pattern's standard deviation, before it is clipped at ±1. Default 0.5. */
  sd?: number;
}

export interface StochasticOptions {
  /** Stochastic kinetic-energy backscatter. */
  skeb?: SkebOptions;
  /** Stochastically perturbed tendencies of the model's physics. */
  sppt?: SpptOptions;
}

export const stochasticSchema = z.strictObject({
  skeb: z
    .strictObject({
      amplitude: z.number().min(0).default(1),
      lengthKm: lengthKmSchema.default(0),
      timeHours: timeHoursSchema.default(6),
    })
    .optional(),
  sppt: z
    .strictObject({
      sd: z.number().min(0).default(0.5),
      lengthKm: lengthKmSchema.default(500),
      timeHours: timeHoursSchema.default(6),
    })
    .optional(),
});

export type StochasticSettings = z.output<typeof stochasticSchema>;

type SteppedGrid = SpectralGrid & { readonly stepSeconds: number };

/**
 * An acceleration of mean square A² that is held for steps Δt with correlation ρ feeds kinetic energy at the rate
 * A² Δt (1 + ρ) / 2(1 − ρ). This scale makes that amplitude² times a uniform dissipation rate.
 */
function backscatterScale(skeb: NonNullable<StochasticSettings["skeb"]>, grid: SteppedGrid): number {
  const deviations = degreeDeviations(grid.truncation, skeb.lengthKm);
  const squaredGradient = deviations.reduce((sum, deviation, n) => sum + (2 * n + 1) * n * (n + 1) * deviation ** 2, 0);
  const memorySeconds = grid.stepSeconds / (2 * Math.tanh(grid.stepSeconds / (2 * 3600 * skeb.timeHours)));
  return skeb.amplitude / Math.sqrt(squaredGradient * memorySeconds);
}

export function isStochastic({ skeb, sppt }: StochasticSettings): boolean {
  return Boolean(skeb?.amplitude || sppt?.sd);
}

/** `forcingOn` serves one call of a forecast kernel, which advances the patterns and may have a time step of its own. */
type ForcedForecast = (
  ensemble: Ensemble,
  context: ForecastContext,
  forcingOn: (stepped: SteppedGrid) => RandomForcing,
) => Promise<void>;

/** Draws the patterns of each scheme whose amplitude is not zero. */
export async function startSchemes(
  grid: SteppedGrid,
  { skeb, sppt }: StochasticSettings,
  setup: ModelSetup,
  forecast: ForcedForecast,
): Promise<ModelRun> {
  const start = async (name: string, scales: PatternScales, scaleOn: (stepped: SteppedGrid) => number) => {
    return { name, scaleOn, patterns: await startPatterns(name, grid, scales, setup) };
  };
  const running = await Promise.all([
    ...(skeb?.amplitude ? [start("skeb", skeb, (stepped) => backscatterScale(skeb, stepped))] : []),
    ...(sppt?.sd ? [start("sppt", sppt, () => sppt.sd)] : []),
  ]);
  return {
    forecast: (ensemble, context) =>
      forecast(ensemble, context, (stepped) => {
        const forcing: Record<string, ScaledPatterns> = {};
        for (const { name, scaleOn, patterns } of running) {
          forcing[name] = { scale: scaleOn(stepped), patterns: patterns.forSteps(stepped.stepSeconds / 3600, context) };
        }
        return forcing;
      }),
    save: () => Object.fromEntries(running.map(({ name, patterns }) => [name, patterns.save()])),
    restore(state) {
      for (const { name, patterns } of running) patterns.restore(state[name]);
    },
  };
}

/** A forecast outside any run has no patterns to continue, so it draws its own. */
export function forecastAfresh(start: (setup: ModelSetup) => Promise<ModelRun>): Model["forecast"] {
  return async (ensemble, context) =>
    (await start({ ...context, members: ensemble.members })).forecast(ensemble, context);
}
