import type { Ensemble } from "./ensemble.js";
import type { Backend } from "./kernels/backend.js";

/** Fills the mean and the variance of each element. One state is its own mean, and has no spread. */
export async function fillMoments(
  backend: Backend,
  ensemble: Ensemble,
  mean: Float64Array,
  variance: Float64Array,
): Promise<void> {
  if (ensemble.members > 1) return backend.ensembles.moments(ensemble, mean, variance);
  mean.set(ensemble.values);
  variance.fill(0);
}

export async function meanOf(ensemble: Ensemble, { backend }: { readonly backend: Backend }): Promise<Float64Array> {
  const mean = new Float64Array(ensemble.size);
  await fillMoments(backend, ensemble, mean, new Float64Array(ensemble.size));
  return mean;
}

/** The ensemble's mean and variance of its predictions, for each observation. */
export interface PredictedMoments {
  readonly mean: Float64Array;
  /** NaN for one state, which says nothing of its own uncertainty. */
  readonly variance: Float64Array;
}

export async function momentsOf(predictions: Ensemble, backend: Backend): Promise<PredictedMoments> {
  if (predictions.members === 1)
    return { mean: predictions.values.slice(), variance: new Float64Array(predictions.size).fill(Number.NaN) };
  const moments = { mean: new Float64Array(predictions.size), variance: new Float64Array(predictions.size) };
  if (predictions.size > 0) await backend.ensembles.moments(predictions, moments.mean, moments.variance);
  return moments;
}
