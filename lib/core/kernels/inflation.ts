import type { Ensemble } from "../ensemble.js";
import type { AnalysisProblem, LocalizationProblem } from "./filters.js";

/** A Gaussian for each element's inflation λ of the variance. All values are positive. */
export interface InflationField {
  /** The means: on entry, those by which the ensemble was inflated. */
  readonly factors: Float64Array;
  readonly sds: Float64Array;
  readonly minimumFactor: number;
  readonly maximumFactor: number;
  /** A standard deviation at or below this stays as it is. */
  readonly minimumSd: number;
}

export interface LocalSumsProblem {
  /** Rows ("members") of one value an observation. */
  readonly terms: Ensemble;
  /** The number of elements that the state's locations describe. */
  readonly stateSize: number;
}

export interface InflationKernels {
  /**
   * Updates `field` in place by each observation in turn (Anderson 2009), given the inflated background, which is only
   * read. With γ = weight × |correlation|, the innovation has the variance θ² = (1 + γ(√λ − 1))² σ² + r, where σ² is the
   * predictions' variance with the entry value of that same factor divided out. The new mean is the mode of the prior
   * times the likelihood's tangent. The new sd matches the fall of the exact posterior over one old sd, and never grows.
   */
  anderson(
    problem: AnalysisProblem,
    localization: LocalizationProblem | undefined,
    field: InflationField,
    signal?: AbortSignal,
  ): Promise<void>;
  /** Fills each row of `sums` with Σ weight × term over the observations, for each point of the state. */
  localSums(
    problem: LocalSumsProblem,
    localization: LocalizationProblem,
    sums: Ensemble,
    signal?: AbortSignal,
  ): Promise<void>;
}
