import { type Ensemble, memberOf } from "../../core/ensemble.js";
import { refuseLength } from "../../core/errors.js";
import { checkEnsemble, checkFiniteEnsemble } from "../../core/kernels/argument-checks.js";
import type { HybridKernels } from "../../core/kernels/hybrid.js";
import { Pacer } from "./pacer.js";

function pointsOf(fields: Ensemble, perturbations: Ensemble): number {
  const points = fields.size / perturbations.members;
  if (Number.isInteger(points) && perturbations.size % points === 0) return points;
  refuseLength("fields must hold a field for each perturbation, of a length that divides the state's");
}

export const hybridKernels: HybridKernels = {
  async modulate(perturbations, fields, increments, signal) {
    checkFiniteEnsemble("perturbations", perturbations);
    checkFiniteEnsemble("fields", fields);
    checkFiniteEnsemble("increments", increments, { members: fields.members, size: perturbations.size });
    const points = pointsOf(fields, perturbations);
    const pacer = new Pacer(signal, {
      perturbations: perturbations.values,
      fields: fields.values,
      increments: increments.values,
    });
    for (let member = 0; member < fields.members; member++) {
      if (pacer.due) await pacer.pause();
      const [weights, increment] = [memberOf(fields, member), memberOf(increments, member)];
      for (let index = 0; index < perturbations.members; index++) {
        const perturbation = memberOf(perturbations, index);
        for (let element = 0; element < increment.length; element++) {
          increment[element] += perturbation[element] * weights[index * points + (element % points)];
        }
      }
    }
  },

  async demodulate(perturbations, sensitivities, fields, signal) {
    checkFiniteEnsemble("perturbations", perturbations);
    checkFiniteEnsemble("sensitivities", sensitivities, { size: perturbations.size });
    checkEnsemble("fields", fields, { members: sensitivities.members });
    const points = pointsOf(fields, perturbations);
    const pacer = new Pacer(signal, {
      perturbations: perturbations.values,
      sensitivities: sensitivities.values,
      fields: fields.values,
    });
    for (let member = 0; member < fields.members; member++) {
      if (pacer.due) await pacer.pause();
      const [weights, sensitivity] = [memberOf(fields, member).fill(0), memberOf(sensitivities, member)];
      for (let index = 0; index < perturbations.members; index++) {
        const perturbation = memberOf(perturbations, index);
        for (let element = 0; element < sensitivity.length; element++) {
          weights[index * points + (element % points)] += perturbation[element] * sensitivity[element];
        }
      }
    }
  },
};
