import type { z } from "zod";
import type { Model, ModelRun, ModelSetup } from "../../core/components/model.js";
import type { TwoLevelParameters } from "../../core/kernels/two-level.js";
import { checkTrajectoriesFit, linearForecastOf } from "../linear-forecast.js";
import { wholeSteps } from "../steps.js";
import {
  forecastAfresh,
  isStochastic,
  type StochasticOptions,
  startSchemes,
  stochasticSchema,
} from "../stochastic/schemes.js";
import { type HeatingErrorOptions, hasHeatingError, heatingErrorSchema, startHeating } from "./heating.js";

export interface TwoLevelPhysicsOptions extends StochasticOptions {
  /** A known heating, for a truth that the forecast model lacks. */
  heatingError?: HeatingErrorOptions;
}

export const physicsSchema = stochasticSchema.extend({ heatingError: heatingErrorSchema.optional() });

type Physics = z.output<typeof physicsSchema>;

/** What replaces the plain model's forecast: nothing where every option is absent or zero. */
export function forcedForecast(
  modelName: string,
  parameters: TwoLevelParameters,
  physics: Physics,
): Partial<Pick<Model, "forecast" | "start">> {
  const { heatingError } = physics;
  if (!isStochastic(physics) && !hasHeatingError(heatingError)) return {};
  const start = async (setup: ModelSetup): Promise<ModelRun> => {
    const heatingAt = heatingError && (await startHeating(parameters, heatingError, setup));
    return startSchemes(parameters, physics, setup, async (ensemble, context, forcingOn) => {
      const steps = wholeSteps(modelName, context.hours, parameters.stepSeconds / 3600);
      const forcing = { ...forcingOn(parameters), heating: heatingAt?.(context.startHours) };
      await context.backend.stochastic.forecastTwoLevel(parameters, forcing, ensemble, steps, context.signal);
    });
  };
  const forecast = forecastAfresh(start);
  return isStochastic(physics) ? { forecast, start } : { forecast };
}

/** Of the forecast with any imposed heating, and no random forcing. */
export function linearizer(
  modelName: string,
  parameters: TwoLevelParameters,
  { heatingError }: Physics,
): Model["linearize"] {
  const { truncation, stepSeconds } = parameters;
  return async (states, context) => {
    const steps = wholeSteps(modelName, context.hours, stepSeconds / 3600);
    // Four spectra, each with the transforms' one extra degree.
    checkTrajectoriesFit(states, steps, 4 * (truncation + 1) * (truncation + 4));
    const isHeated = heatingError !== undefined && hasHeatingError(heatingError);
    const heating = isHeated ? (await startHeating(parameters, heatingError, context))(context.startHours) : undefined;
    return linearForecastOf(await context.backend.linear.twoLevel(parameters, heating, states, steps, context.signal));
  };
}
