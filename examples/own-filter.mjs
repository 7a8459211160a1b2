// A new filter: the deterministic EnKF of Sakov & Oke (2008), solved place by place in the space of the members.
// In a config: "filter": { "type": "module", "path": "own-filter.mjs", "options": { "cutoffKm": 3000 } }
import { gaspariCohn } from "ensda";
import { defineMethod, linearAlgebra, localWeights, matrix, meanOf } from "ensda/extend";

const at = ({ size, values }, member, index) => values[member * size + index];

export default function localDenkf(options = {}) {
  const localization = Object.keys(options).length > 0 ? gaspariCohn(options) : undefined;

  async function analyze(input, context) {
    const { ensemble, predictions, values, errorVariances } = input;
    const { members } = ensemble;
    const { multiply, solvePositiveDefinite } = linearAlgebra(context);
    const [mean, predicted] = [await meanOf(ensemble, context), await meanOf(predictions, context)];
    for (const { elements, observations, weights } of await localWeights(localization, input, context)) {
      // A row for each member k, in units of the observations' errors, which grow with distance.
      const scales = observations.map((o, j) => Math.sqrt(weights[j] / errorVariances[o] / (members - 1)));
      const scaled = (entry) => matrix(members, scales.length, (k, j) => scales[j] * entry(k, observations[j]));
      const S = scaled((k, o) => at(predictions, k, o) - predicted[o]);
      // The mean gets the whole gain, and the perturbations half of it.
      const D = scaled((k, o) => values[o] - (predicted[o] + at(predictions, k, o)) / 2);
      const X = matrix(members, elements.length, (k, i) => at(ensemble, k, elements[i]) - mean[elements[i]]);
      // The increments are Wᵀ X, where (I + S Sᵀ) W = S Dᵀ.
      const C = await multiply(S, S, "ABt");
      for (let k = 0; k < members; k++) C.values[k * members + k] += 1;
      const increments = await multiply(await solvePositiveDefinite(C, await multiply(S, D, "ABt")), X, "AtB");
      for (let k = 0; k < members; k++) {
        for (const [i, element] of elements.entries())
          ensemble.values[k * ensemble.size + element] += at(increments, k, i);
      }
    }
  }

  return defineMethod({ name: "local-denkf", localization, start: () => ({ analyze }) });
}
