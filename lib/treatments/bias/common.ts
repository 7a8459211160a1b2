/** What the bias estimators share. A bias is the model minus the truth, so it is subtracted. */

import { z } from "zod";
import { normOf } from "../../core/components/model.js";
import type { TreatmentSetup } from "../../core/components/treatment.js";
import { type Ensemble, emptyEnsemble, sharedEnsemble } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";

export const persistenceSchema = z.number().min(0).max(1).default(1);

export function scale(values: Float64Array, factor: number): void {
  if (factor === 1) return;
  for (let index = 0; index < values.length; index++) values[index] *= factor;
}

/** Shared memory pays only in a run, which allocates it once. */
export function workEnsemble({ members, size, model }: TreatmentSetup): Ensemble {
  return (model ? sharedEnsemble : emptyEnsemble)(members, size);
}

/** The size of a state in the model's norm, or its root mean square where there is no model. */
export function normFunction({ model, size }: TreatmentSetup): (state: Float64Array) => number {
  const weights = model && normOf(model).weights;
  return (state) => {
    let sum = 0;
    for (let index = 0; index < size; index++) sum += (weights?.[index] ?? 1 / size) * state[index] ** 2;
    return Math.sqrt(sum);
  };
}

export function checkRegularInterval(owner: string, { model, intervalHours }: TreatmentSetup): void {
  if (!model || intervalHours !== undefined) return;
  refuse(
    `${owner} estimates the bias of forecasts of one length, so it needs evenly spaced analyses: ` +
      'give the experiment "analysisEveryHours"',
  );
}
