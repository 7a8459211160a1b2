/** The diagonal of H K: how far the analysis of each observation follows that observation. */

import type { EnsembleGain } from "../core/components/diagnostic.js";
import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../core/ensemble.js";
import { linearAlgebra } from "../core/linear-algebra.js";
import { matrix } from "../core/matrix.js";
import { momentsOf } from "../core/moments.js";

/** H K times each member. */
export type Influence = (departures: Ensemble, context: Context) => Promise<Ensemble>;

/**
 * For K = Xᵇ Yᵀ (Y Yᵀ + R)⁻¹. With S = R^(−½) Y turned to its principal axes s, which are orthogonal, R^(−½) H K R^½ is
 * Σ s sᵀ / (1 + |s|²).
 */
export async function kalmanSensitivities(predictions: Ensemble, errorVariances: Float64Array, context: Context) {
  const { members, size, values } = predictions;
  const { mean } = await momentsOf(predictions, context.backend);
  const scales = errorVariances.map((variance) => 1 / Math.sqrt((members - 1) * variance));
  const scaled = matrix(members, size, (member, at) => (values[member * size + at] - mean[at]) * scales[at]);
  const { values: lengths, right } = await linearAlgebra(context).svd(scaled);
  const diagonal = new Float64Array(size);
  for (const [axis, length] of lengths.entries()) {
    for (let at = 0; at < size; at++)
      diagonal[at] += (length * right.values[axis * size + at]) ** 2 / (1 + length ** 2);
  }
  return diagonal;
}

/** Vectors z whose z zᵀ sum to I: exactly, if there are enough for unit vectors, or else on average, as random signs. */
function probesFor(size: number, count: number, context: Context): Ensemble {
  const probes = emptyEnsemble(Math.min(size, count), size);
  for (let probe = 0; probe < probes.members; probe++) {
    const [vector, random] = [memberOf(probes, probe), context.random("influence probes", probe)];
    if (count >= size) vector[probe] = 1;
    else for (let at = 0; at < size; at++) vector[at] = (random.uniform() < 0.5 ? -1 : 1) / Math.sqrt(count);
  }
  return probes;
}

/** Σ z ∘ (R^(−½) H K R^½ z) over the probes z. The scaling keeps the diagonal, and spares small units the noise of large. */
export async function probedSensitivities(
  influence: Influence,
  errorVariances: Float64Array,
  count: number,
  context: Context,
): Promise<Float64Array> {
  const size = errorVariances.length;
  const probes = probesFor(size, count, context);
  const departures = { ...probes, values: probes.values.map((z, at) => z * Math.sqrt(errorVariances[at % size])) };
  const responses = await influence(departures, context);
  const diagonal = new Float64Array(size);
  for (const [at, z] of probes.values.entries()) {
    diagonal[at % size] += (z * responses.values[at]) / Math.sqrt(errorVariances[at % size]);
  }
  return diagonal;
}

/** A filter's own response to a change in the observed values, with whatever localization it applies. */
export function reanalysisInfluence({ reanalyze }: EnsembleGain, observed: Float64Array): Influence {
  return async (departures) => {
    const unchanged = await reanalyze(observed);
    const responses = emptyEnsemble(departures.members, departures.size);
    for (let probe = 0; probe < departures.members; probe++) {
      const changed = await reanalyze(memberOf(departures, probe).map((departure, at) => observed[at] + departure));
      memberOf(responses, probe).set(changed.map((value, at) => value - unchanged[at]));
    }
    return responses;
  };
}
