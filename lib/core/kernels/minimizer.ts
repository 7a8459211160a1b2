import type { Ensemble } from "../ensemble.js";

/** Conjugate gradients on (I + C) x = b, a problem for each member: x, the residual r and the search direction p. */
export interface Search {
  readonly solution: Ensemble;
  readonly residual: Ensemble;
  readonly direction: Ensemble;
}

/** Where a step reports, for a member: rᵀr after it, pᵀp and pᵀCp before it, and the fall of ½ xᵀ(I + C)x − bᵀx. */
export const PROGRESS = { residualSquare: 0, directionSquare: 1, curvature: 2, costFall: 3, size: 4 } as const;

/** The vector work of a batch of minimizations. A member's result ignores the others. */
export interface MinimizerKernels {
  /** Adds factor × source to the target. A source of one member serves every member. */
  addScaled(source: Ensemble, factor: number, target: Ensemble): Promise<void>;
  squaredLengths(vectors: Ensemble, squares: Float64Array): Promise<void>;
  /** Each member d becomes w ∘ d, and its entry in `squares` Σ w d². */
  weigh(departures: Ensemble, weights: Float64Array, squares: Float64Array): Promise<void>;
  /** One step, given the products C p. A member keeps its bits if rᵀr is within its limit, or pᵀ(I + C)p ≤ 0. */
  conjugateStep(search: Search, products: Ensemble, limits: Float64Array, progress: Ensemble): Promise<void>;
}
