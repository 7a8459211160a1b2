import { type Ensemble, memberOf } from "../../core/ensemble.js";
import { EnsdaError } from "../../core/errors.js";
import { checkNoOverflow } from "../../core/kernels/analysis-checks.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { UpdateKernels } from "../../core/kernels/updates.js";
import { NEGLIGIBLE_SQUARE, orthogonalizeRows } from "./jacobi.js";
import { Pacer } from "./pacer.js";
import { dot, perturbationsOf } from "./rows.js";

const LARGEST_EIGENVALUE = 1e13;

/** One-sided Jacobi. Once the members' perturbations are orthogonal, each is √λ times an eigenvector of the covariance. */
async function principalModes(ensemble: Ensemble, pacer: Pacer): Promise<Float64Array[]> {
  const { members, size } = ensemble;
  const modes = perturbationsOf(ensemble).map((row) => row.map((value) => value / Math.sqrt(members - 1)));
  const total = modes.reduce((sum, mode) => sum + dot(mode, mode, size), 0);
  checkNoOverflow(Float64Array.of(total));
  await orthogonalizeRows(modes, size, NEGLIGIBLE_SQUARE * total, pacer);
  return modes;
}

export const excessVariance: UpdateKernels["excessVariance"] = async (background, analysed, target, excess, signal) => {
  check.finiteEnsemble("background", background, { leastMembers: 2 });
  const { members, size } = background;
  check.finiteEnsemble("analysed", analysed, { members, size });
  check.finiteDoubles("target", target, size);
  check.ensemble("excess", excess, { members, size: members });
  const pacer = new Pacer(signal, { background, target, excess });
  const exceeding = (await principalModes(analysed, pacer))
    .map((mode) => ({ mode, eigenvalue: dot(mode, mode, size) }))
    .filter(({ eigenvalue }) => eigenvalue > 1)
    .sort((first, second) => second.eigenvalue - first.eigenvalue);
  if (exceeding.some(({ eigenvalue }) => eigenvalue > LARGEST_EIGENVALUE)) {
    const message = "the target variance is too small beside the ensemble's for double precision";
    throw new EnsdaError("ENSDA_NUMERICAL", message);
  }
  excess.values.fill(0);
  for (let member = 0; member < members; member++) {
    const departure = memberOf(background, member).map((value, element) => value - target[element]);
    for (const [index, { mode, eigenvalue }] of exceeding.entries()) {
      memberOf(excess, member)[index] = Math.sqrt((1 - 1 / eigenvalue) / eigenvalue) * dot(mode, departure, size);
    }
  }
  checkNoOverflow(excess.values);
  return exceeding.length;
};
