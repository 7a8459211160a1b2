import type { Ensemble } from "../ensemble.js";

/** Statistics of an ensemble of two or more members. `target` and the first two kernels' outputs have one value an element. */
export interface VerificationKernels {
  /** Counts the members that are below the target, and those that equal it. */
  ranks(ensemble: Ensemble, target: Float64Array, below: Float64Array, ties: Float64Array): Promise<void>;
  /** The mean of |member − target|, and the mean of |member − other member| over the distinct pairs. */
  distances(
    ensemble: Ensemble,
    target: Float64Array,
    toTarget: Float64Array,
    betweenMembers: Float64Array,
  ): Promise<void>;
  /** The eigenvalues of Xᵀ diag(|weights|) X / (members − 1) for the perturbations X: one a member, largest first. */
  principalVariances(ensemble: Ensemble, weights: Float64Array, variances: Float64Array): Promise<void>;
  /**
   * The same, and the unit eigenvector of each as a row of `axes` (members × members). A row's first entry larger than
   * 0.1 / √members is positive. It is all zero where the eigenvalue is only rounding: up to 1e-12 of the largest.
   */
  principalAxes(ensemble: Ensemble, weights: Float64Array, variances: Float64Array, axes: Float64Array): Promise<void>;
}
