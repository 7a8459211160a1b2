/** The types whose config is not the options of a public function: most name a file where the library takes objects. */

import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type { Model } from "../../core/components/model.js";
import { memberOf, sharedEnsemble } from "../../core/ensemble.js";
import { refuse, refuseConfig } from "../../core/errors.js";
import { readCovariance } from "../../covariance/covariance-file.js";
import { varianceFactorSchema } from "../../covariance/roots.js";
import { storedCovariance } from "../../covariance/stored.js";
import { localizationSchema } from "../../grids/localization/localization.js";
import { readStateSeries } from "../../io/state-series.js";
import { ensrf } from "../../methods/filters/square-root.js";
import * as errorSamples from "../../methods/variational/training/error-samples.js";
import { reanalysis, reanalysisSchema } from "../../models/reanalysis/reanalysis.js";
import { readCorrection } from "../../treatments/low-dimensional/correction-file.js";
import { trainingSchema } from "../../treatments/low-dimensional/train.js";
import { referenceStates, type TrainingSetup } from "../../treatments/low-dimensional/training-sources.js";
import { lowDimensionalCorrection } from "../../treatments/low-dimensional/treatment.js";
import { rtps, rtpsSchema } from "../../treatments/multiplicative.js";

const file = z.string().min(1);

export function reanalysisTruth(options: z.output<typeof reanalysisSchema>) {
  return (model: Model) => reanalysis({ ...options, model });
}
configurable(reanalysisTruth, "truth", "reanalysis", reanalysisSchema);

/** A config tunes the training run's EnSRF and RTPS, where the library takes any filter and treatments. */
const runShape = { localization: localizationSchema.optional(), rtpsAlpha: rtpsSchema.shape.alpha.optional() };

function tunedRun(type: string, make: typeof errorSamples.ensembleRun, schema: typeof errorSamples.trainingRunSchema) {
  const tunedSchema = schema.omit({ filter: true, treatments: true }).extend(runShape);
  const tuned = (settings: z.output<typeof tunedSchema>): errorSamples.ErrorSamples => {
    const { localization, rtpsAlpha, ...options } = settings;
    const treatments = rtpsAlpha === undefined ? undefined : [rtps({ alpha: rtpsAlpha })];
    return {
      ...make({ ...options, filter: localization && ensrf({ localization }), treatments }),
      key: [type, settings],
    };
  };
  configurable(tuned, "error samples", type, tunedSchema);
  return tuned;
}
export const ensembleRun = tunedRun("ensemble-run", errorSamples.ensembleRun, errorSamples.trainingRunSchema);
export const forecastDifferences = tunedRun(
  "forecast-differences",
  errorSamples.forecastDifferences,
  errorSamples.forecastDifferencesSchema,
);

/** The file is read once the model is known, since its layout tells how. */
export function ensembleFile({ file }: { file: string }): errorSamples.ErrorSamples {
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
configurable(ensembleFile, "error samples", "ensemble-file", z.strictObject({ file }));

const covarianceFileSchema = z.strictObject({ file, varianceFactor: varianceFactorSchema.default(1) });

export async function covarianceFile({ file, varianceFactor }: z.output<typeof covarianceFileSchema>) {
  return storedCovariance({ estimate: await readCovariance(file), varianceFactor });
}
configurable(covarianceFile, "covariance", "file", covarianceFileSchema);

const referenceFileSchema = z.strictObject({
  file,
  intervalHours: z.number().positive().optional(),
  startHours: z.number().optional(),
});

/** The file is read once the model is known, since its layout tells how. */
export function referenceFile({ file, ...given }: z.output<typeof referenceFileSchema>) {
  return ({ model }: TrainingSetup) => {
    const { states, intervalHours = given.intervalHours, hourOfDay } = readStateSeries(file, model, 3);
    if (intervalHours === undefined) refuseConfig(`${file} has no dates, so set "intervalHours" beside it`);
    if (intervalHours !== (given.intervalHours ?? intervalHours)) {
      refuseConfig(`${file}: its dates are ${intervalHours} h apart, but intervalHours is ${given.intervalHours}`);
    }
    return referenceStates({ states, intervalHours, startHours: given.startHours ?? hourOfDay });
  };
}
configurable(referenceFile, "training source", "reference-states", referenceFileSchema);

const correctionSchema = trainingSchema.extend({ file: file.optional(), allowOtherSettings: z.boolean().optional() });

export async function correction({ file, ...options }: z.output<typeof correctionSchema>) {
  return lowDimensionalCorrection({ ...options, correction: file === undefined ? file : await readCorrection(file) });
}
configurable(correction, "treatment", "low-dimensional-correction", correctionSchema);
