import { addMultiple } from "../core/arithmetic.js";
import type { ObservationOperator } from "../core/components/observations.js";
import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble } from "../core/ensemble.js";
import { refuse } from "../core/errors.js";
import { predict } from "../observations/predict.js";

/** Keeps an ensemble's predictions of the observations in step with it, while treatments and the filter change it. */
export interface Predictor {
  predict(): Promise<Ensemble>;
  scalePerturbations(factor: number): Promise<void>;
  /** The part of the predictions that the operator does not give. The filter must update it as it does the state. */
  readonly offsets?: Ensemble;
  /** Predicts the same observations from any states at the ensemble's time. */
  readonly operator?: ObservationOperator;
}

/** For observations made at the ensemble's own time. */
export function operatorPredictor(
  ensemble: Ensemble,
  operator: ObservationOperator,
  count: number,
  context: Context,
): Predictor {
  return {
    predict: async () =>
      count === 0 ? emptyEnsemble(ensemble.members, 0) : predict(operator, ensemble, count, context),
    operator,
    scalePerturbations: (factor) => context.backend.ensembles.scalePerturbations(ensemble, factor),
  };
}

/**
 * For predictions Y made at other times. Each member keeps its offset Y − H(x), so a change to x carries over to Y as
 * if it had persisted through the window. Scaling the perturbations scales the offsets' too.
 */
export async function offsetPredictor(present: Predictor, predictions: Ensemble, context: Context): Promise<Predictor> {
  const offsets = { ...predictions, values: predictions.values.slice() };
  addMultiple(offsets.values, -1, (await present.predict()).values);
  return {
    offsets,
    operator: present.operator,
    async predict() {
      const sum = { ...offsets, values: offsets.values.slice() };
      addMultiple(sum.values, 1, (await present.predict()).values);
      return sum;
    },
    async scalePerturbations(factor) {
      await present.scalePerturbations(factor);
      await context.backend.ensembles.scalePerturbations(offsets, factor);
    },
  };
}

/** Tells whether an ensemble has changed, without the memory of a copy. */
function fingerprint({ values }: Ensemble): number {
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  let hash = 0;
  for (let index = 0; index < words.length; index++) {
    hash = Math.imul(hash ^ words[index], 0x5bd1e995);
    hash ^= hash >>> 15;
  }
  return hash;
}

/** For predictions with no operator. They can follow a scaling of the perturbations, and no other change. */
export function fixedPredictor(ensemble: Ensemble, given: Ensemble, { backend }: Context): Predictor {
  const predictions = { ...given, values: given.values.slice() };
  let expected = fingerprint(ensemble);
  return {
    async predict() {
      if (fingerprint(ensemble) === expected) return predictions;
      refuse(
        'a treatment needs predictions of an ensemble that has changed, and "predictions" can follow only a scaling ' +
          'of the background: give an "operator" too',
      );
    },
    async scalePerturbations(factor) {
      const isInStep = fingerprint(ensemble) === expected;
      await backend.ensembles.scalePerturbations(ensemble, factor);
      if (!isInStep) return;
      await backend.ensembles.scalePerturbations(predictions, factor);
      expected = fingerprint(ensemble);
    },
  };
}
