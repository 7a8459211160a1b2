import type { Covariance } from "../core/components/covariance.js";
import { createContext, scopedContext } from "../core/context.js";
import { refuse } from "../core/errors.js";
import { objectWith, parseOptions } from "../core/options.js";
import type { CovarianceEstimate } from "../covariance/estimate.js";
import { treatmentSetupOf } from "../cycling/assimilation-run.js";
import { type Experiment, type ResolvedExperiment, resolveExperiment } from "../cycling/experiment.js";
import { sourceOf } from "../cycling/sources/source-of.js";
import { type TrainableCovariance, trainedCovariance } from "../methods/variational/training/trained.js";
import type { Correction } from "../treatments/low-dimensional/correction.js";
import { NAME as TREATMENT_NAME } from "../treatments/low-dimensional/training-sources.js";
import { type CorrectionTreatment, lowDimensionalCorrection } from "../treatments/low-dimensional/treatment.js";

/** What a treatment or a filter is given in a run. Nothing is scored, so all of a record may be trained on. */
function setupFor(scope: string, resolved: ResolvedExperiment) {
  const context = createContext(resolved.backend, resolved.seed, 0, resolved.signal);
  const setup = treatmentSetupOf({ ...resolved, spinup: Number.POSITIVE_INFINITY }, sourceOf(resolved), context);
  return { ...setup, ...scopedContext(context, scope) };
}

/** The correction that an experiment's `lowDimensionalCorrection` would train, or a default one if it has none. */
export async function trainCorrection(experiment: Experiment): Promise<Correction> {
  const resolved = resolveExperiment(experiment);
  const listed = resolved.treatments.filter(({ name }) => name === TREATMENT_NAME);
  if (listed.length > 1) refuse(`the experiment has ${listed.length} of ${TREATMENT_NAME}: keep the one to train`);
  const { train }: CorrectionTreatment = listed[0] ?? lowDimensionalCorrection();
  if (!train) refuse("the experiment has a correction that is already trained: give it training options instead");
  return train({ ...setupFor(`${TREATMENT_NAME} 0`, resolved), localization: resolved.filter.localization });
}

const trainableSchema = objectWith<TrainableCovariance>("a trained or a climatological covariance", "train");

/** What the covariance would estimate as the filter of this experiment started. */
export async function trainCovariance(
  experiment: Experiment,
  covariance: Covariance = trainedCovariance(),
): Promise<CovarianceEstimate> {
  const trainable = parseOptions("trainCovariance.covariance", trainableSchema, covariance);
  return trainable.train(setupFor("filter", resolveExperiment(experiment)));
}
