import type { Covariance } from "../../core/components/covariance.js";
import { createContext, scopedContext } from "../../core/context.js";
import { objectWith, parseOptions } from "../../core/options.js";
import type { CovarianceEstimate } from "../../covariance/estimate.js";
import { treatmentSetupOf } from "../../cycling/assimilation-run.js";
import { sourceOf } from "../../cycling/cycles.js";
import { type Experiment, resolveExperiment } from "../../cycling/experiment.js";
import { type TrainableCovariance, trainedCovariance } from "../../methods/variational/training/trained.js";

const trainableSchema = objectWith<TrainableCovariance>("a trained or a climatological covariance", "train");

/**
 * What the covariance would estimate as the filter of this experiment started. Nothing is scored, so all of a record of
 * observations may be trained on.
 */
export async function trainCovariance(
  experiment: Experiment,
  covariance: Covariance = trainedCovariance(),
): Promise<CovarianceEstimate> {
  const trainable = parseOptions("trainCovariance.covariance", trainableSchema, covariance);
  const resolved = resolveExperiment(experiment);
  const context = createContext(resolved.backend, resolved.seed, 0, resolved.signal);
  const setup = treatmentSetupOf({ ...resolved, spinup: Number.POSITIVE_INFINITY }, sourceOf(resolved), context);
  // The streams that the filter has in a run.
  return trainable.train({ ...setup, ...scopedContext(context, "filter") });
}
