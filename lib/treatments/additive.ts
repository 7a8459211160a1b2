import { z } from "zod";
import { componentOption, configurable } from "../core/components/configurable.js";
import { hookAt, type Stage, type Treatment } from "../core/components/treatment.js";
import type { Context } from "../core/context.js";
import type { Ensemble } from "../core/ensemble.js";
import { refuse } from "../core/errors.js";
import { parseOptions } from "../core/options.js";
import { defineTreatment } from "./define-treatment.js";
import { evolvedNoise } from "./evolved-noise.js";
import { stageSchema } from "./multiplicative.js";
import { collectSamples, type SampleSource, samplesSchema } from "./samples.js";

export interface AdditiveOptions {
  /** `truncationError()`, `modelDifferences()`, or your own states, at least as many as there are members. */
  samples: SampleSource | readonly Float64Array[];
  /** Multiplies the samples. Default 1. */
  scale?: number;
  /** Default "analysis". */
  on?: Stage;
  /** Adds the samples to the previous analysis mean and forecasts them first, which costs a second forecast. */
  evolved?: boolean;
}

const additiveSchema = z.strictObject({
  samples: componentOption("samples", samplesSchema("additive", "truncationError()")),
  scale: z.number().min(0).default(1),
  on: stageSchema,
  evolved: z.boolean().optional(),
});

/** A different sample for each member. Member k's pick depends on earlier members only, so not on the ensemble size. */
export function pickSamples(members: number, available: number, context: Context): Int32Array {
  const picks = new Set<number>();
  for (let member = 0; member < members; member++) {
    const random = context.random("sample", member);
    while (picks.size === member) picks.add(random.integer(available));
  }
  return Int32Array.from(picks);
}

/** Adds a random sample to each member. The picks are centred, so the ensemble mean stays. */
export function additive(options: AdditiveOptions): Treatment {
  const { samples: source, scale, on, evolved } = parseOptions("additive", additiveSchema, options);
  return defineTreatment({
    name: "additive",
    async start(setup) {
      const { model, members } = setup;
      if (evolved && !model) refuse('additive: "evolved" needs a forecast model, and a single analysis has none');
      const samples = await collectSamples("additive", source, setup);
      const perturb = (ensemble: Ensemble, context: Context) => {
        const picks = pickSamples(members, samples.members, context);
        return context.backend.ensembles.addCentredSamples(ensemble, samples, picks, scale);
      };
      // At scale 0 there is nothing to evolve, and the members keep their bits.
      if (evolved && model && scale > 0) return evolvedNoise(model, members, on, perturb);
      return hookAt(on, (step) => perturb(step.ensemble, step));
    },
  });
}
configurable(additive, "treatment", "additive", additiveSchema);
