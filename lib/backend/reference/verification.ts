import type { Ensemble } from "../../core/ensemble.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { VerificationKernels } from "../../core/kernels/verification.js";
import { principalCombinations } from "./jacobi.js";
import { Pacer } from "./pacer.js";
import { perturbationsOf, readRow } from "./rows.js";

function checkComparison(ensemble: Ensemble, target: Float64Array, outputs: Record<string, Float64Array>): void {
  check.finiteEnsemble("ensemble", ensemble, { leastMembers: 2 });
  check.finiteDoubles("target", target, ensemble.size);
  for (const [name, output] of Object.entries(outputs)) check.doubles(name, output, ensemble.size);
}

/** One vector a member, scaled so that their Gram matrix is Xᵀ diag(|weights|) X / (members − 1). */
function weightedPerturbations(ensemble: Ensemble, weights: Float64Array): Float64Array[] {
  check.finiteEnsemble("ensemble", ensemble, { leastMembers: 2 });
  const { members, size } = ensemble;
  check.finiteDoubles("weights", weights, size);
  const scales = weights.map((weight) => Math.sqrt(Math.abs(weight) / (members - 1)));
  return perturbationsOf(ensemble).map((row) => row.map((value, element) => scales[element] * value));
}

export const verificationKernels: VerificationKernels = {
  async ranks(ensemble, target, below, ties) {
    checkComparison(ensemble, target, { below, ties });
    const row = new Float64Array(ensemble.members);
    for (let element = 0; element < ensemble.size; element++) {
      readRow(ensemble, element, row);
      below[element] = row.reduce((count, value) => count + Number(value < target[element]), 0);
      ties[element] = row.reduce((count, value) => count + Number(value === target[element]), 0);
    }
  },

  async distances(ensemble, target, toTarget, betweenMembers) {
    checkComparison(ensemble, target, { toTarget, betweenMembers });
    const { members } = ensemble;
    const row = new Float64Array(members);
    for (let element = 0; element < ensemble.size; element++) {
      readRow(ensemble, element, row);
      row.sort();
      toTarget[element] = row.reduce((sum, value) => sum + Math.abs(value - target[element]), 0) / members;
      // The gap above the lowest k members is crossed by k (K − k) pairs.
      let sum = 0;
      for (let k = 1; k < members; k++) sum += k * (members - k) * (row[k] - row[k - 1]);
      betweenMembers[element] = (2 * sum) / (members * (members - 1));
    }
  },

  async principalVariances(ensemble, weights, variances) {
    const vectors = weightedPerturbations(ensemble, weights);
    check.doubles("variances", variances, ensemble.members);
    const modes = await principalCombinations(vectors, new Pacer(undefined, { variances }));
    variances.set(modes.map(({ square }) => square));
  },

  async principalAxes(ensemble, weights, variances, axes) {
    const vectors = weightedPerturbations(ensemble, weights);
    const { members } = ensemble;
    check.doubles("variances", variances, members);
    check.doubles("axes", axes, members * members);
    const modes = await principalCombinations(vectors, new Pacer(undefined, { variances, axes }));
    axes.fill(0);
    for (const [mode, { square: variance, axis }] of modes.entries()) {
      variances[mode] = variance;
      if (variance <= 1e-12 * variances[0]) continue;
      const sign = Math.sign(axis.find((entry) => Math.abs(entry) > 0.1 / Math.sqrt(members)) ?? 1);
      for (let member = 0; member < members; member++) axes[mode * members + member] = sign * axis[member];
    }
  },
};
