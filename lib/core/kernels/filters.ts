import type { Ensemble } from "../ensemble.js";
import type { Locations, StateLocations, Taper } from "../locations.js";

/** The weight between two points is taper(distance), times verticalTaper(|difference|) where both have a height. */
export interface LocalizationProblem {
  readonly taper: Taper;
  readonly verticalTaper?: Taper;
  readonly state: StateLocations;
  readonly observations: Locations;
}

export interface AnalysisProblem {
  /** The background, at least two members, updated in place. Elements that no observation reaches keep their bits. */
  readonly ensemble: Ensemble;
  /** Each member's prediction of each observation. Left unchanged. */
  readonly predictions: Ensemble;
  readonly values: Float64Array;
  /** The diagonal of R; positive. */
  readonly errorVariances: Float64Array;
}

export interface FilterKernels {
  ensrf(problem: AnalysisProblem, localization: LocalizationProblem | undefined, signal?: AbortSignal): Promise<void>;
  etkf(problem: AnalysisProblem, signal?: AbortSignal): Promise<void>;
  letkf(problem: AnalysisProblem, localization: LocalizationProblem, signal?: AbortSignal): Promise<void>;
}
