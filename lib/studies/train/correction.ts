import { createContext, scopedContext } from "../../core/context.js";
import { refuse } from "../../core/errors.js";
import { treatmentSetupOf } from "../../cycling/assimilation-run.js";
import { sourceOf } from "../../cycling/cycles.js";
import { type Experiment, resolveExperiment } from "../../cycling/experiment.js";
import type { Correction } from "../../treatments/low-dimensional/correction.js";
import { TREATMENT_NAME } from "../../treatments/low-dimensional/training-sources.js";
import { type CorrectionTreatment, lowDimensionalCorrection } from "../../treatments/low-dimensional/treatment.js";

/**
 * The correction that an experiment's `lowDimensionalCorrection` would train, or a default one if it has none.
 * Nothing is scored, so all of a record of observations may be trained on.
 */
export async function trainCorrection(experiment: Experiment): Promise<Correction> {
  const resolved = resolveExperiment(experiment);
  const { backend, seed, signal, filter, treatments } = resolved;
  const listed = treatments.filter(({ name }) => name === TREATMENT_NAME);
  if (listed.length > 1) refuse(`the experiment has ${listed.length} of ${TREATMENT_NAME}: keep the one to train`);
  const treatment: CorrectionTreatment = listed[0] ?? lowDimensionalCorrection();
  const train =
    treatment.train ??
    refuse("the experiment has a correction that is already trained: give it training options instead");
  const context = createContext(backend, seed, 0, signal);
  const setup = treatmentSetupOf({ ...resolved, spinup: Number.POSITIVE_INFINITY }, sourceOf(resolved), context);
  // The streams that the treatment has in a run.
  return train({ ...setup, ...scopedContext(context, `${TREATMENT_NAME} 0`), localization: filter.localization });
}
