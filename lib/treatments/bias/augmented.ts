import { z } from "zod";
import { addMultiple } from "../../core/arithmetic.js";
import { configurable } from "../../core/components/configurable.js";
import { constrain } from "../../core/components/start-model.js";
import type { AnalysisStep, Treatment, TreatmentInstance, TreatmentSetup } from "../../core/components/treatment.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, memberOf } from "../../core/ensemble.js";
import { parseOptions } from "../../core/options.js";
import { addPerturbations } from "../../core/perturbations.js";
import { savedArrays } from "../../core/saving/saved-arrays.js";
import { defineTreatment } from "../define-treatment.js";
import { checkRegularInterval, normFunction, persistenceSchema, scale, workEnsemble } from "./common.js";

export interface AugmentedBiasOptions {
  /**
   * "forecast" (the default): each forecast adds an error b, so x ← M(x) − b. "observation": the model's attractor is
   * displaced by b, so the model runs from x + b and x ← M(x + b) − b. Either way the ensemble holds x.
   */
  form?: "forecast" | "observation";
  /** Noise holds the biases' spread at this share of the forecast's, or more. Default 0.03, or 0.2 for "observation". */
  spread?: number;
  /** μ: the share of the bias that is kept from one cycle to the next. Default 1. */
  persistence?: number;
}

const augmentedBiasSchema = z.strictObject({
  form: z.enum(["forecast", "observation"]).default("forecast"),
  spread: z.number().positive().max(1).optional(),
  persistence: persistenceSchema,
});

const NAME = "augmented-bias";

/** An error in every forecast builds up over cycles and a displacement does not, so the first needs less spread. */
const DEFAULT_SPREAD = { forecast: 0.03, observation: 0.2 };

/**
 * Every analysis narrows the biases, which have no dynamics to widen them again. The noise is the forecast's own
 * perturbations, mixed at random: it has the state's units and correlations, and belongs to no member.
 */
async function topUpSpread(biases: Ensemble, spread: number, noise: Ensemble, step: AnalysisStep): Promise<void> {
  const { backend, ensemble, random, signal } = step;
  const { members, size } = ensemble;
  const [mean, forecastVariance, biasVariance, factors] = Array.from({ length: 4 }, () => new Float64Array(size));
  await backend.ensembles.moments(ensemble, mean, forecastVariance);
  await backend.ensembles.moments(biases, mean, biasVariance);
  for (let element = 0; element < size; element++) {
    const lacking = spread ** 2 - biasVariance[element] / forecastVariance[element];
    if (lacking > 0) factors[element] = Math.sqrt(lacking);
  }
  await backend.ensembles.copy(ensemble, noise);
  await backend.updates.rotatePerturbations(noise, random("noise").normals(members * (members - 1)), signal);
  await backend.ensembles.scalePerturbations(noise, factors);
  await addPerturbations(biases, noise, step);
}

function meanBias(biases: Ensemble): Float64Array {
  const mean = new Float64Array(biases.size);
  for (let member = 0; member < biases.members; member++) addMultiple(mean, 1, memberOf(biases, member));
  scale(mean, 1 / biases.members);
  return mean;
}

function start(settings: z.output<typeof augmentedBiasSchema>, setup: TreatmentSetup): TreatmentInstance {
  const { form, persistence, spread = DEFAULT_SPREAD[form] } = settings;
  const isOfForecast = form === "forecast";
  if (isOfForecast) checkRegularInterval(`${NAME} in the forecast form`, setup);
  const [biases, work] = [workEnsemble(setup), workEnsemble(setup)];
  const norm = normFunction(setup);

  async function toModelStates(states: Ensemble, context: Context): Promise<void> {
    addMultiple(states.values, 1, biases.values);
    await constrain(setup.model, states, context);
  }

  /** x + b is a state of the model. What the model cannot hold, no observation would ever take out of b again. */
  async function constrainBiases(step: AnalysisStep): Promise<void> {
    await step.backend.ensembles.copy(step.ensemble, work);
    await toModelStates(work, step);
    addMultiple(work.values, -1, step.ensemble.values);
    await step.backend.ensembles.copy(work, biases);
  }

  return {
    carried: biases,
    beforeForecast: isOfForecast ? undefined : (step) => toModelStates(step.ensemble, step),
    async afterForecast(step) {
      scale(biases.values, persistence);
      if (step.observations.values.length > 0) await topUpSpread(biases, spread, work, step);
      addMultiple(step.ensemble.values, -1, biases.values);
    },
    aroundFilter: () => setup.model?.constrain && { learn: constrainBiases },
    estimates: () => ({ [isOfForecast ? "biasNorm" : "displacementNorm"]: norm(meanBias(biases)) }),
    fields: () => ({ bias: meanBias(biases) }),
    // Named by the form, since one form's biases mean nothing to the other.
    ...savedArrays(NAME, { [isOfForecast ? "biases" : "displacements"]: biases.values }),
  };
}

/** State augmentation (Baek et al. 2006): each member has a bias, which the filter analyses with its state. */
export function augmentedBias(options: AugmentedBiasOptions = {}): Treatment {
  const settings = parseOptions("augmentedBias", augmentedBiasSchema, options);
  return defineTreatment({ name: NAME, start: (setup) => start(settings, setup) });
}
configurable(augmentedBias, "treatment", "augmented-bias", augmentedBiasSchema);
