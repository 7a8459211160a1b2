import { checkBounded } from "../core/blow-up.js";
import type { Model } from "../core/components/model.js";
import { forecastOnce } from "../core/components/start-model.js";
import { hookAt, type Stage, type TreatmentInstance } from "../core/components/treatment.js";
import { type Context, scopedContext } from "../core/context.js";
import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import { refuseLength } from "../core/errors.js";
import { addPerturbations, fillMembers } from "../core/perturbations.js";

/** Every member gets the same random numbers, so that a stochastic model's own noise leaves with the mean. */
function withCommonNoise(context: Context, scope: string): Context {
  const scoped = scopedContext(context, scope);
  return { ...scoped, random: (purpose) => scoped.random(purpose, 0) };
}

async function evolve(model: Model, states: Ensemble, startHours: number, hours: number, step: Context) {
  const context = withCommonNoise(step, "evolved");
  await model.constrain?.(states, context);
  if (hours === 0) return;
  await forecastOnce(model, states, { ...context, startHours, hours });
  await checkBounded(model, states, "forecast", context);
}

/**
 * Hamill & Whitaker's (2010) noise: `perturb` is applied to copies of the previous analysis mean, which are forecast to
 * the present. Their departures from their own mean are added to the members.
 */
export function evolvedNoise(
  model: Model,
  members: number,
  stage: Stage,
  perturb: (states: Ensemble, context: Context) => Promise<void>,
): TreatmentInstance {
  const states = sharedEnsemble(members, model.size);
  const mean = new Float64Array(model.size);
  const variance = new Float64Array(model.size);
  let previousHours = 0;
  return {
    beforeForecast: ({ backend, ensemble }) => backend.ensembles.moments(ensemble, mean, variance),
    ...hookAt(stage, async (step) => {
      fillMembers(states, mean);
      await perturb(states, step);
      await evolve(model, states, previousHours, step.timeHours - previousHours, step);
      await addPerturbations(step.ensemble, states, step);
      previousHours = step.timeHours;
    }),
    save: () => ({ previousHours: Float64Array.of(previousHours) }),
    restore(state) {
      if (state.previousHours?.length !== 1) {
        refuseLength("additive: the saved state lacks the time of the last analysis");
      }
      [previousHours] = state.previousHours;
    },
  };
}
