import { z } from "zod";
import { constrain } from "../../core/components/start-model.js";
import type { ForecastCorrector, Treatment, TreatmentSetup } from "../../core/components/treatment.js";
import { refuse } from "../../core/errors.js";
import { parseOptions } from "../../core/options.js";
import { savedArrays } from "../../core/saving/saved-arrays.js";
import { defineTreatment } from "../define-treatment.js";
import { type Correction, correctionSchema, subtractError } from "./correction.js";
import {
  checkSameModel,
  checkSameSettings,
  isSameInterval,
  type TrainingOptions,
  train,
  trainingSchema,
} from "./train.js";
import { NAME, type TrainingSetup } from "./training-sources.js";

export interface LowDimensionalCorrectionOptions extends TrainingOptions {
  /** One that is already trained, instead of the training options. */
  correction?: Correction;
  /** Accepts it although the model's forecasts have changed since, as by stochastic physics. Default false. */
  allowOtherSettings?: boolean;
}

/** A treatment made by `lowDimensionalCorrection`. */
export interface CorrectionTreatment extends Treatment {
  /** Absent if it was given a trained correction. */
  train?(setup: TreatmentSetup): Promise<Correction>;
}

export const lowDimensionalCorrectionSchema = trainingSchema.extend({
  correction: correctionSchema.optional(),
  allowOtherSettings: z.boolean().optional(),
});

function cycledSetup(setup: TreatmentSetup): TrainingSetup {
  const { model, intervalHours } = setup;
  if (!model) refuse(`${NAME}: it corrects forecasts, and a single analysis makes none: use correctedModel`);
  if (intervalHours === undefined) refuse(`${NAME}: it needs evenly spaced analyses: set analysisEveryHours`);
  return { ...setup, model, intervalHours };
}

async function checkSuits(correction: Correction, allowOtherSettings: boolean, setup: TrainingSetup): Promise<void> {
  checkSameModel(correction, setup.model);
  if (!isSameInterval(correction.intervalHours, setup.intervalHours)) {
    refuse(
      `${NAME}: it was trained on ${correction.intervalHours} h forecasts, but the analyses are ${setup.intervalHours} h apart`,
    );
  }
  if (!allowOtherSettings) await checkSameSettings(correction, setup.model, setup);
}

/** The method of Danforth et al. (2007): takes a trained mean, diurnal and state-dependent error from every forecast. */
export function lowDimensionalCorrection(options: LowDimensionalCorrectionOptions = {}): Treatment {
  const settings = parseOptions("lowDimensionalCorrection", lowDimensionalCorrectionSchema, options);
  const { correction: given, allowOtherSettings, ...training } = settings;
  const [unused] = Object.entries(training).filter(([, value]) => value !== undefined);
  if (given && unused) refuse(`${NAME}: "${unused[0]}" is for training, and this correction is already trained`);
  if (!given && allowOtherSettings !== undefined)
    refuse(`${NAME}: "allowOtherSettings" is for a correction that is already trained`);
  const treatment = defineTreatment({
    name: NAME,
    needs: { ensemble: false },
    async start(anySetup) {
      const setup = cycledSetup(anySetup);
      if (given) await checkSuits(given, allowOtherSettings ?? false, setup);
      const correction = given ?? (await train(training, setup));
      const bias = correction.mean.slice();
      async function correct(step: Parameters<ForecastCorrector>[0]): Promise<Float64Array> {
        const error = await subtractError(correction, step.ensemble, step, step);
        // Localized patterns need not be states that the model can hold.
        await constrain(setup.model, step.ensemble, step);
        return error;
      }
      return {
        afterForecast: async (step) => bias.set(await correct(step)),
        async afterFreeForecast(step) {
          await correct(step);
        },
        fields: () => ({ bias: bias.slice() }),
        ...savedArrays(NAME, { bias }),
      };
    },
  });
  const trainer: Pick<CorrectionTreatment, "train"> = { train: async (setup) => train(training, cycledSetup(setup)) };
  return given ? treatment : { ...treatment, ...trainer };
}
