import { z } from "zod";
import { addMultiple } from "../../core/arithmetic.js";
import { configurable } from "../../core/components/configurable.js";
import { constrain } from "../../core/components/start-model.js";
import type { Treatment, TreatmentInstance, TreatmentSetup } from "../../core/components/treatment.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { fillMoments } from "../../core/moments.js";
import { parseOptions } from "../../core/options.js";
import { savedArrays } from "../../core/saving/saved-arrays.js";
import { defineTreatment } from "../define-treatment.js";
import { checkRegularInterval, normFunction, persistenceSchema, scale, workEnsemble } from "./common.js";

export interface DeeDaSilvaOptions {
  /** α: the covariance of the bias's error is α times the background's. The larger, the faster and noisier. */
  alpha: number;
  /** μ: the share of the bias that is kept from one cycle to the next. Default 1. */
  persistence?: number;
  /** Takes the bias's update from the state's increment, and saves an analysis. For α ≪ 1. Default false. */
  simplified?: boolean;
}

const deeDaSilvaSchema = z
  .strictObject({
    alpha: z.number().min(0),
    persistence: persistenceSchema,
    simplified: z.boolean().default(false),
  })
  .refine(({ alpha, simplified }) => !simplified || alpha <= 1, {
    error: "expected an alpha of at most 1 in the simplified form, which would add more than the whole increment",
  });

const NAME = "dee-da-silva";

/** Measures how an analysis moves the ensemble mean. */
function meanIncrement({ size }: TreatmentSetup) {
  const [before, increment, variance] = Array.from({ length: 3 }, () => new Float64Array(size));
  return {
    from: (background: Ensemble, { backend }: Context) => fillMoments(backend, background, before, variance),
    /** The next call overwrites the result. */
    async to(analysis: Ensemble, { backend }: Context): Promise<Float64Array> {
      await fillMoments(backend, analysis, increment, variance);
      addMultiple(increment, -1, before);
      return increment;
    },
  };
}

/**
 * bᵃ = bᶠ − K_b d, after which the filter analyses xᶠ − bᵃ. K_b = α PHᵀ [(1 + α) HPHᵀ + R]⁻¹ is α / (1 + α) times the
 * gain for R / (1 + α), so the run's own filter gives K_b d, localized as the state's increment is.
 */
function twoStages(alpha: number, bias: Float64Array, setup: TreatmentSetup): TreatmentInstance {
  const trial = workEnsemble(setup);
  const increment = meanIncrement(setup);
  const share = alpha / (1 + alpha);
  return {
    async beforeFilter(step) {
      await increment.from(step.ensemble, step);
      await step.backend.ensembles.copy(step.ensemble, trial);
      const errorVariances = step.observations.errorVariances.map((variance) => variance / (1 + alpha));
      await step.analyzeCopy(trial, errorVariances);
      // What the model cannot hold, no observation would ever take out of the bias again.
      await constrain(setup.model, trial, step);
      const change = await increment.to(trial, step);
      addMultiple(bias, -share, change);
      addMultiple(step.ensemble.values, share, change);
    },
  };
}

/** bᵃ = bᶠ − α × the filter's increment to xᶠ − bᶠ. */
function oneStage(alpha: number, bias: Float64Array, setup: TreatmentSetup): TreatmentInstance {
  const increment = meanIncrement(setup);
  return {
    async aroundFilter(step) {
      await increment.from(step.ensemble, step);
      return { learn: async () => addMultiple(bias, -alpha, await increment.to(step.ensemble, step)) };
    },
  };
}

/** Dee & da Silva's (1998) estimate of the forecast's bias, which is subtracted from every member. */
export function deeDaSilva(options: DeeDaSilvaOptions): Treatment {
  const { alpha, persistence, simplified } = parseOptions("deeDaSilva", deeDaSilvaSchema, options);
  return defineTreatment({
    name: NAME,
    needs: { ensemble: false },
    start(setup) {
      checkRegularInterval(NAME, setup);
      const bias = new Float64Array(setup.size);
      const norm = normFunction(setup);
      return {
        afterForecast({ ensemble }) {
          scale(bias, persistence);
          addMultiple(ensemble.values, -1, bias);
        },
        ...(simplified ? oneStage : twoStages)(alpha, bias, setup),
        estimates: () => ({ biasNorm: norm(bias) }),
        fields: () => ({ bias: bias.slice() }),
        ...savedArrays(NAME, { bias }),
      };
    },
  });
}
configurable(deeDaSilva, "treatment", "dee-da-silva", deeDaSilvaSchema);
