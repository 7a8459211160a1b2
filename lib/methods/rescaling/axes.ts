import { addMultiple, dotOf } from "../../core/arithmetic.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../../core/ensemble.js";

/** C G Cᵀ = Xᵀ W X / (K − 1) for perturbations X, without the direction (1, …, 1) (Bojarova et al., equation 8). */
export interface EnsembleAxes {
  /** The K − 1 eigenvalues, largest first. Those that are only rounding are zero. */
  readonly eigenvalues: Float64Array;
  /** K − 1 orthonormal vectors of K, each adding up to zero. */
  readonly vectors: readonly Float64Array[];
}

/** R⁻¹, as the weights of a norm in observation space. */
export const precisionsOf = (errorVariances: Float64Array): Float64Array =>
  errorVariances.map((variance) => 1 / variance);

/**
 * Adds to an orthonormal basis the part of `candidate` that it lacks, if that is sizeable. The K unit vectors cannot all
 * fail the test while a direction is missing, since their squared parts along it add up to 1.
 */
function extend(basis: Float64Array[], candidate: Float64Array): boolean {
  const rest = candidate.slice();
  for (const vector of basis) addMultiple(rest, -dotOf(rest, vector), vector);
  const length = Math.sqrt(dotOf(rest, rest));
  if (length < 0.5 / Math.sqrt(rest.length)) return false;
  basis.push(rest.map((value) => value / length));
  return true;
}

/**
 * With fewer than K − 1 directions resolved, zero is a repeated eigenvalue and a solver mixes the mean into its vectors.
 * So the basis starts from the mean's direction, which is then dropped.
 */
export async function ensembleAxes(ensemble: Ensemble, weights: Float64Array, context: Context): Promise<EnsembleAxes> {
  const { members } = ensemble;
  const variances = new Float64Array(members);
  const rows = emptyEnsemble(members, members);
  if (ensemble.size > 0) await context.backend.verification.principalAxes(ensemble, weights, variances, rows.values);
  const basis = [new Float64Array(members).fill(1 / Math.sqrt(members))];
  const eigenvalues = new Float64Array(members - 1);
  for (const [axis, variance] of variances.entries()) {
    if (extend(basis, memberOf(rows, axis))) eigenvalues[basis.length - 2] = variance;
  }
  for (let member = 0; member < members && basis.length < members; member++) {
    extend(basis, new Float64Array(members).fill(1, member, member + 1));
  }
  return { eigenvalues, vectors: basis.slice(1) };
}

/** Weights for `addCombinations` that turn members X into X × from × diag(factors) × toᵀ. Their mean drops out. */
export function mixingWeights(from: EnsembleAxes, factors: Float64Array, to: EnsembleAxes): Ensemble {
  const members = factors.length + 1;
  const weights = emptyEnsemble(members, members);
  for (let member = 0; member < members; member++) {
    for (const [axis, source] of from.vectors.entries()) {
      addMultiple(memberOf(weights, member), factors[axis] * to.vectors[axis][member], source);
    }
  }
  return weights;
}
