/** What a treatment is given at each point of a cycle. */

import type { Context } from "../context.js";
import type { Ensemble } from "../ensemble.js";
import type { PredictedMoments } from "../moments.js";
import type { ObservationSet } from "./observations.js";

/** Which ensemble a treatment changes. */
export type Stage = "background" | "analysis";

export interface AnalysisStep extends Context {
  readonly timeHours: number;
  /** The background before the analysis, and the analysis after it. Change it in place. */
  readonly ensemble: Ensemble;
  /** Its `errorVariances` are this cycle's own, and may be changed before the analysis. */
  readonly observations: ObservationSet;
  /** Each member's prediction of each observation, for `ensemble` as it is now. */
  predict(): Promise<Ensemble>;
  /** In a 4D analysis, the part of each prediction that `ensemble` does not give. Mix its members as you do the state's. */
  readonly offsets?: Ensemble;
  /** What treatments have for each member, such as its bias. Mix their members too as you do the state's. */
  readonly carried: readonly Ensemble[];
  /** Multiplies the perturbations of `ensemble`. */
  scalePerturbations(factor: number): Promise<void>;
}

export interface AcrossAnalysisStep extends AnalysisStep {
  /** The predictions that the filter is given. Read them only. */
  readonly backgroundPredictions: Ensemble;
}

export interface AroundFilterStep extends AcrossAnalysisStep {
  /** A copy of the background, only to be read. It doubles the memory in use, so treatments share one. */
  keepBackground(): Promise<Ensemble>;
}

export interface BeforeFilterStep extends AnalysisStep {
  /** Gives a copy of `ensemble` the filter's Kalman update for other error variances, in place. */
  analyzeCopy(copy: Ensemble, errorVariances: Float64Array): Promise<void>;
}

export interface BeforeForecastStep extends Context {
  /** The last analysis, or the initial ensemble. Change it in place. */
  readonly ensemble: Ensemble;
}

export interface AfterFilterStep extends AcrossAnalysisStep {
  /** The mean and variance of the predictions by the background that the filter was given. */
  prior(): Promise<PredictedMoments>;
  /** The same by the filter's own analysis. */
  posterior(): Promise<PredictedMoments>;
}

/** Corrects states in place that have just been advanced by one interval between analyses, to `timeHours`. */
export type ForecastCorrector = (
  step: Context & { readonly ensemble: Ensemble; readonly timeHours: number },
) => void | Promise<void>;
