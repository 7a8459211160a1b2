import { type Ensemble, memberOf } from "../../core/ensemble.js";
import { refuseLength } from "../../core/errors.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { HybridKernels } from "../../core/kernels/hybrid.js";
import { Pacer } from "./pacer.js";
import { split } from "./sphere.js";

/** Gives `visit` each perturbation and its field of weights, for each member of `fields`. */
async function eachField(
  ensembles: { perturbations: Ensemble; fields: Ensemble } & Record<string, Ensemble>,
  signal: AbortSignal | undefined,
  visit: (member: number, perturbation: Float64Array, weights: Float64Array) => void,
): Promise<void> {
  const { perturbations, fields } = ensembles;
  const points = fields.size / perturbations.members;
  if (!Number.isInteger(points) || perturbations.size % points !== 0) {
    refuseLength("fields must hold a field for each perturbation, of a length that divides the state's");
  }
  await new Pacer(signal, ensembles).each(fields.members, (member) => {
    for (const [index, weights] of split(memberOf(fields, member), perturbations.members).entries()) {
      visit(member, memberOf(perturbations, index), weights);
    }
  });
}

export const hybridKernels: HybridKernels = {
  async modulate(perturbations, fields, increments, signal) {
    check.finiteEnsemble("perturbations", perturbations);
    check.finiteEnsemble("fields", fields);
    check.finiteEnsemble("increments", increments, { members: fields.members, size: perturbations.size });
    await eachField({ perturbations, fields, increments }, signal, (member, perturbation, weights) => {
      const increment = memberOf(increments, member);
      for (let at = 0; at < increment.length; at++) increment[at] += perturbation[at] * weights[at % weights.length];
    });
  },

  async demodulate(perturbations, sensitivities, fields, signal) {
    check.finiteEnsemble("perturbations", perturbations);
    check.finiteEnsemble("sensitivities", sensitivities, { size: perturbations.size });
    check.ensemble("fields", fields, { members: sensitivities.members });
    await eachField({ perturbations, sensitivities, fields }, signal, (member, perturbation, weights) => {
      const given = memberOf(sensitivities, member);
      weights.fill(0);
      for (let at = 0; at < given.length; at++) weights[at % weights.length] += perturbation[at] * given[at];
    });
  },
};
