import type { Model, ModelSetup } from "../../core/components/model.js";
import { refuse } from "../../core/errors.js";
import type { MoistParameters } from "../../core/kernels/moist.js";
import { forecastAfresh, isStochastic, type StochasticSettings, startSchemes } from "../stochastic/schemes.js";
import { paceForecast } from "./pacing.js";

/** Either scheme would silently do nothing without what it feeds on. */
function checkSchemes({ physics, diffusion, truncation }: MoistParameters, { skeb, sppt }: StochasticSettings): void {
  if (sppt?.sd && physics.kind === "none") refuse('moist.sppt: it perturbs the physics, but physics is "none"');
  if (skeb?.amplitude && diffusion.vorticity[truncation] === 0) {
    refuse("moist.skeb: it returns the energy that diffusion removes, but diffusionHours is false");
  }
}

/** The model with SKEB and SPPT, or itself where both are absent or zero. */
export function withStochasticPhysics(model: Model, parameters: MoistParameters, settings: StochasticSettings): Model {
  if (!isStochastic(settings)) return model;
  checkSchemes(parameters, settings);
  const start = (setup: ModelSetup) =>
    startSchemes(parameters, settings, setup, async (ensemble, { backend, hours, startHours, signal }, forcingOn) => {
      const { paced, steps } = paceForecast(model.name, parameters, hours);
      await backend.moist.forecast(paced, ensemble, steps, { startHours, ...forcingOn(paced) }, signal);
    });
  return { ...model, forecast: forecastAfresh(start), start, deterministic: model };
}
