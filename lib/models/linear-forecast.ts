import type { LinearForecast } from "../core/components/model.js";
import { checkEnsembleFits, type Ensemble } from "../core/ensemble.js";
import type { ForecastDerivative } from "../core/kernels/linear.js";

/** RK4 takes the tendency at four states in each step. */
const STATES_PER_STEP = 4;

/** Refuses, before anything is allocated, trajectories whose states of `size` values this machine cannot hold. */
export function checkTrajectoriesFit({ members }: Ensemble, steps: number, size: number): void {
  checkEnsembleFits(STATES_PER_STEP * steps * members, size);
}

export function linearForecastOf(derivative: ForecastDerivative): LinearForecast {
  return {
    tangent: (perturbations, { signal }) => derivative.tangent(perturbations, signal),
    adjoint: (sensitivities, { signal }) => derivative.adjoint(sensitivities, signal),
  };
}

/** Forecasts that follow one another. */
export function linearForecastsInTurn(parts: readonly LinearForecast[]): LinearForecast {
  return {
    async tangent(perturbations, context) {
      for (const part of parts) await part.tangent(perturbations, context);
    },
    async adjoint(sensitivities, context) {
      for (const part of parts.toReversed()) await part.adjoint(sensitivities, context);
    },
  };
}
