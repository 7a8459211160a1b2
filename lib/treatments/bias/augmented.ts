import { z } from "zod";
import { addMultiple } from "../../core/arithmetic.js";
import { configurable } from "../../core/components/configurable.js";
import { constrain } from "../../core/components/start-model.js";
import type {
  AnalysisStep,
  Estimates,
  FollowUp,
  Treatment,
  TreatmentInstance,
  TreatmentSetup,
} from "../../core/components/treatment.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { memberOf } from "../../core/ensemble.js";
import { parseOptions } from "../../core/options.js";
import { addPerturbations } from "../../core/perturbations.js";
import type { SavedState } from "../../core/saving/savable.js";
import { restoreArrays, saveArrays } from "../../core/saving/saved-arrays.js";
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

class BiasEnsemble implements TreatmentInstance {
  /** Each member's bias. The filter updates it with the state. */
  readonly carried: Ensemble;
  readonly beforeForecast?: TreatmentInstance["beforeForecast"];
  readonly #work: Ensemble;
  readonly #norm: (state: Float64Array) => number;

  constructor(
    private readonly settings: z.output<typeof augmentedBiasSchema>,
    private readonly setup: TreatmentSetup,
  ) {
    if (settings.form === "forecast") checkRegularInterval(`${NAME} in the forecast form`, setup);
    else this.beforeForecast = (step) => this.#toModelStates(step.ensemble, step);
    this.carried = workEnsemble(setup);
    this.#work = workEnsemble(setup);
    this.#norm = normFunction(setup);
  }

  async afterForecast(step: AnalysisStep): Promise<void> {
    scale(this.carried.values, this.settings.persistence);
    if (step.observations.values.length > 0) await this.#topUpSpread(step);
    addMultiple(step.ensemble.values, -1, this.carried.values);
  }

  aroundFilter(step: AnalysisStep): FollowUp | undefined {
    return this.setup.model?.constrain && { learn: () => this.#constrainBiases(step) };
  }

  /** x + b is a state of the model. What the model cannot hold, no observation would ever take out of b again. */
  async #constrainBiases(step: AnalysisStep): Promise<void> {
    await step.backend.ensembles.copy(step.ensemble, this.#work);
    await this.#toModelStates(this.#work, step);
    addMultiple(this.#work.values, -1, step.ensemble.values);
    await step.backend.ensembles.copy(this.#work, this.carried);
  }

  estimates(): Estimates {
    return { [this.settings.form === "forecast" ? "biasNorm" : "displacementNorm"]: this.#norm(this.#mean()) };
  }

  fields(): Record<string, Float64Array> {
    return { bias: this.#mean() };
  }

  save(): SavedState {
    return saveArrays(this.#arrays);
  }

  restore(state: SavedState): void {
    restoreArrays(NAME, state, this.#arrays);
  }

  /** Named by the form, since one form's biases mean nothing to the other. */
  get #arrays(): SavedState {
    return { [this.settings.form === "forecast" ? "biases" : "displacements"]: this.carried.values };
  }

  async #toModelStates(states: Ensemble, context: Context): Promise<void> {
    addMultiple(states.values, 1, this.carried.values);
    await constrain(this.setup.model, states, context);
  }

  /**
   * Every analysis narrows the biases, which have no dynamics to widen them again. The noise is the forecast's own
   * perturbations, mixed at random: it has the state's units and correlations, and belongs to no member.
   */
  async #topUpSpread(step: AnalysisStep): Promise<void> {
    const { backend, ensemble, random, signal } = step;
    const { members, size } = ensemble;
    const { form, spread = DEFAULT_SPREAD[form] } = this.settings;
    const [mean, forecastVariance, biasVariance, factors] = Array.from({ length: 4 }, () => new Float64Array(size));
    await backend.ensembles.moments(ensemble, mean, forecastVariance);
    await backend.ensembles.moments(this.carried, mean, biasVariance);
    for (let element = 0; element < size; element++) {
      const lacking = spread ** 2 - biasVariance[element] / forecastVariance[element];
      if (lacking > 0) factors[element] = Math.sqrt(lacking);
    }
    const noise = this.#work;
    await backend.ensembles.copy(ensemble, noise);
    await backend.updates.rotatePerturbations(noise, random("noise").normals(members * (members - 1)), signal);
    await backend.ensembles.scalePerturbations(noise, factors);
    await addPerturbations(this.carried, noise, step);
  }

  #mean(): Float64Array {
    const { members, size } = this.carried;
    const mean = new Float64Array(size);
    for (let member = 0; member < members; member++) addMultiple(mean, 1, memberOf(this.carried, member));
    scale(mean, 1 / members);
    return mean;
  }
}

/** State augmentation (Baek et al. 2006): each member has a bias, which the filter analyses with its state. */
export function augmentedBias(options: AugmentedBiasOptions = {}): Treatment {
  const settings = parseOptions("augmentedBias", augmentedBiasSchema, options);
  return defineTreatment({ name: NAME, start: (setup) => new BiasEnsemble(settings, setup) });
}
configurable(augmentedBias, "treatment", "augmented-bias", augmentedBiasSchema);
