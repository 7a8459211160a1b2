import type { Ensemble } from "../ensemble.js";
import type { LocalizationProblem } from "./filters.js";

/** Two sets of equally many samples of one size, as the rows of matrices L and R. */
export interface PairedSamples {
  readonly left: Ensemble;
  readonly right: Ensemble;
}

/** Algebra on a few long vectors, each a member of an ensemble. No kernel forms a matrix that is long both ways. */
export interface ModeKernels {
  /** Element b of member a of `products` becomes the dot product of member a of `first` and member b of `second`. */
  innerProducts(first: Ensemble, second: Ensemble, products: Ensemble, signal?: AbortSignal): Promise<void>;
  /** Adds Σ over b of (element b of member a of `weights`) × (member b of `basis`) to member a of `target`. */
  addCombinations(weights: Ensemble, basis: Ensemble, target: Ensemble, signal?: AbortSignal): Promise<void>;
  /**
   * The eigenvalues of the matrix of the vectors' dot products, largest first, and a unit eigenvector for each as the
   * members of `axes`. Their signs are arbitrary. As weights, they turn the vectors into orthogonal ones.
   */
  principalAxes(vectors: Ensemble, axes: Ensemble, squares: Float64Array, signal?: AbortSignal): Promise<void>;
  /** Each product becomes (ρ ∘ LᵀR) times its vector. The localization's "observations" are the state's own points. */
  localizedProducts(
    samples: PairedSamples,
    localization: LocalizationProblem,
    vectors: Ensemble,
    products: Ensemble,
    signal?: AbortSignal,
  ): Promise<void>;
}
