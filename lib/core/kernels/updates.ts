import type { Ensemble } from "../ensemble.js";
import type { SparseMatrix } from "./ensembles.js";
import type { AnalysisProblem, LocalizationProblem } from "./filters.js";

export interface WeightInterpolation {
  readonly points: number;
  /** A row for each point, and a column for each coarse point. */
  readonly matrix: SparseMatrix;
  readonly pointOfElement: Int32Array;
}

/** The filters that apply the gain (ρ ∘ PHᵀ)(ρ ∘ HPHᵀ + R)⁻¹ itself, the limit on variance, and random rotation. */
export interface UpdateKernels {
  /**
   * Element cK + j of member k of `weights` is W[j, k] at coarse point c. Member k of each state element gains
   * Σⱼ (W − I)[j, k] times perturbation j, with W − I interpolated to the element's point.
   */
  applyWeights(
    ensemble: Ensemble,
    weights: Ensemble,
    interpolation: WeightInterpolation,
    signal?: AbortSignal,
  ): Promise<void>;
  /** Member k moves by the gain times d − ½ Yₖ. */
  denkf(problem: AnalysisProblem, localization: LocalizationProblem | undefined, signal?: AbortSignal): Promise<void>;
  /** Member k moves by the gain times d − Yₖ + √R (noiseₖ − the mean noise). `noise` is shaped as the predictions. */
  stochasticEnkf(
    problem: AnalysisProblem,
    noise: Ensemble,
    localization: LocalizationProblem | undefined,
    signal?: AbortSignal,
  ): Promise<void>;
  /**
   * Both ensembles are pseudo-observables in units of their target covariance. For each eigenvector u of the covariance
   * of `analysed` with λ > 1, largest first, an element of `excess` gets ±√(1 − 1/λ) uᵀ(background − target): the
   * predictions of an observation of 0 with unit variance. `excess` is K × K; the rest is zeroed. Returns how many.
   */
  excessVariance(
    background: Ensemble,
    analysed: Ensemble,
    target: Float64Array,
    excess: Ensemble,
    signal?: AbortSignal,
  ): Promise<number>;
  /**
   * Perturbations X become X H Uᵀ. H holds Helmert's K − 1 contrasts. U is `normals`, K − 1 vectors of K, made orthogonal
   * to the vector of ones and then orthonormal in order. Standard normals make that a uniformly distributed rotation.
   */
  rotatePerturbations(ensemble: Ensemble, normals: Float64Array, signal?: AbortSignal): Promise<void>;
}
