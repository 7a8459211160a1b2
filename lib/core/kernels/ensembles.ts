import type { Ensemble } from "../ensemble.js";

/** Compressed rows: output r is Σ weights[j] × input[columns[j]] over rowStarts[r] ≤ j < rowStarts[r + 1]. */
export interface SparseMatrix {
  readonly rowStarts: Int32Array;
  readonly columns: Int32Array;
  readonly weights: Float64Array;
}

export interface EnsembleScore {
  /** Σ weight × (mean − truth)², or NaN with no truth. */
  readonly squaredError: number;
  /** Σ weight × variance, dividing by members − 1. */
  readonly variance: number;
}

/** Perturbations are departures from the ensemble mean. A neutral setting (factor 1, alpha 0, scale 0) keeps every bit. */
export interface EnsembleKernels {
  copy(source: Ensemble, target: Ensemble): Promise<void>;
  /** The first member holding NaN or a magnitude above `limit`, or −1. The one kernel that accepts non-finite values. */
  firstUnboundedMember(ensemble: Ensemble, limit: number): Promise<number>;
  /** Fills the mean and the variance of each element. */
  moments(ensemble: Ensemble, mean: Float64Array, variance: Float64Array): Promise<void>;
  score(ensemble: Ensemble, truth: Float64Array | undefined, weights: Float64Array): Promise<EnsembleScore>;
  /** Fills each member of `output` with the matrix times that member of `input`. */
  multiplySparse(matrix: SparseMatrix, input: Ensemble, output: Ensemble): Promise<void>;
  /** One factor for all elements, or one each. */
  scalePerturbations(ensemble: Ensemble, factor: number | Float64Array): Promise<void>;
  /** RTPP: perturbations become (1 − α) Xᵃ + α Xᵇ. */
  relaxPerturbations(analysis: Ensemble, background: Ensemble, alpha: number): Promise<void>;
  /** RTPS: perturbations grow by 1 + α (σᵇ − σᵃ) / σᵃ. Elements whose members are all equal are left alone. */
  relaxSpread(analysis: Ensemble, backgroundVariance: Float64Array, alpha: number): Promise<void>;
  /** Adds scale × (samples[picks[k]] − the mean of the picked samples) to member k. */
  addCentredSamples(ensemble: Ensemble, samples: Ensemble, picks: Int32Array, scale: number): Promise<void>;
}
