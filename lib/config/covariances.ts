/** The static covariances that a config can name. */

import { z } from "zod";
import { type Covariance, covarianceSchema as covarianceObjectSchema } from "../core/components/covariance.js";
import { memberOf, sharedEnsemble } from "../core/ensemble.js";
import { refuse } from "../core/errors.js";
import { readCovariance } from "../covariance/covariance-file.js";
import { varianceFactorSchema } from "../covariance/roots.js";
import { storedCovariance } from "../covariance/stored.js";
import { readStateSeries } from "../io/state-series.js";
import { ensrf } from "../methods/filters/square-root.js";
import {
  type ErrorSamples,
  ensembleRun,
  type ForecastDifferenceOptions,
  forecastDifferences,
  forecastDifferencesSchema,
  trainingRunSchema,
} from "../methods/variational/training/error-samples.js";
import {
  climatologicalCovariance,
  climatologicalSchema,
  trainedCovariance,
  trainedSchema,
} from "../methods/variational/training/trained.js";
import { rtps, rtpsSchema } from "../treatments/multiplicative.js";
import { modelDifferences, sampleSchema, truncationError, truthDifferences } from "../treatments/samples.js";
import { type ComponentConfig, ComponentKind, componentType } from "./component.js";
import { localizations } from "./localizations.js";
import { moduleType } from "./user-module.js";

const localization = localizations.schema.optional();
const builtLocalization = (config?: ComponentConfig) => config && localizations.build(config);

/** A config tunes the training run's EnSRF and RTPS, where the library takes any filter and treatments. */
const runShape = { localization, rtpsAlpha: rtpsSchema.shape.alpha.optional() };
const objects = { filter: true, treatments: true } as const;

function runFrom(name: string, make: (options: ForecastDifferenceOptions) => ErrorSamples) {
  return async (config: { localization?: ComponentConfig; rtpsAlpha?: number }): Promise<ErrorSamples> => {
    const { localization, rtpsAlpha, ...options } = config;
    const filter = localization && ensrf({ localization: await builtLocalization(localization) });
    const treatments = rtpsAlpha === undefined ? undefined : [rtps({ alpha: rtpsAlpha })];
    return { ...make({ ...options, filter, treatments }), key: [name, config] };
  };
}

/** The file is read once the model is known, since its layout tells how. */
function ensembleFile({ file }: { file: string }): ErrorSamples {
  return {
    collect({ model }) {
      const { states } = readStateSeries(
        file,
        model ?? refuse("covariance: reading an ensemble needs a model's layout"),
        2,
      );
      const samples = sharedEnsemble(states.length, states[0].length);
      for (const [member, state] of states.entries()) memberOf(samples, member).set(state);
      return samples;
    },
  };
}

const errorSamples = new ComponentKind<ErrorSamples>({
  "ensemble-run": componentType(trainingRunSchema.omit(objects).extend(runShape), runFrom("ensemble", ensembleRun)),
  "forecast-differences": componentType(
    forecastDifferencesSchema.omit(objects).extend(runShape),
    runFrom("differences", forecastDifferences),
  ),
  "ensemble-file": componentType(z.strictObject({ file: z.string().min(1) }), ensembleFile),
  "truncation-error": componentType(sampleSchema, truncationError),
  "model-differences": componentType(sampleSchema, modelDifferences),
  "truth-differences": componentType(sampleSchema, truthDifferences),
});

export const covariances = new ComponentKind<Covariance>({
  trained: componentType(
    trainedSchema.extend({ samples: errorSamples.schema.optional(), localization }),
    async (options) =>
      trainedCovariance({
        ...options,
        samples: options.samples && (await errorSamples.build(options.samples)),
        localization: await builtLocalization(options.localization),
      }),
  ),
  climatological: componentType(climatologicalSchema.extend({ localization }), async (options) =>
    climatologicalCovariance({ ...options, localization: await builtLocalization(options.localization) }),
  ),
  file: componentType(
    z.strictObject({ file: z.string().min(1), varianceFactor: varianceFactorSchema.default(1) }),
    async ({ file, varianceFactor }) => storedCovariance({ estimate: await readCovariance(file), varianceFactor }),
  ),
  module: moduleType(covarianceObjectSchema),
});

/** Where a config takes a covariance, it is trained unless it says otherwise. */
export const covarianceSchema = covariances.schema.prefault({ type: "trained" });
