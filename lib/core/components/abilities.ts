/** What an instance of a method or a treatment may do besides its main work. It has whichever of these it needs. */

import type { Context } from "../context.js";
import type { Ensemble } from "../ensemble.js";
import type { Analyze } from "./method-input.js";
import type { Estimates } from "./setup.js";
import type { AnalysisStep, BeforeFilterStep, ForecastCorrector } from "./treatment-steps.js";

export interface Estimating {
  /** What has been learnt so far. It is asked for after each cycle, and the result holds its time means. */
  estimates?(): Estimates;
}

/** For diagnostics of a method. */
export interface Recording {
  /** Named arrays that describe the last analysis. */
  records?(): Readonly<Record<string, Float64Array>>;
  /** H K of the last analysis times each member of `departures`, where K does not come from the ensemble. */
  influence?(departures: Ensemble, context: Context): Promise<Ensemble>;
}

export interface KalmanGain {
  /**
   * The update by the observations alone, which bias estimators try on copies. A method that needs the `state` offers it
   * if it also updates `input.carried`. Any other is its own.
   */
  readonly kalmanPart?: Analyze;
  /** Whether the mean gets the gain Xᵇ Yᵀ (Y Yᵀ + R)⁻¹, which diagnostics can then work out exactly. */
  readonly hasKalmanGain?: boolean;
}

/** For the result of a run, from a treatment. */
export interface Reporting extends Estimating {
  /** Reasons to doubt the run so far, such as an estimate that sits on its limit. The result holds the last cycle's. */
  warnings?(): readonly string[];
  /** Estimates with a value for each element of the state, as copies. */
  fields?(): Record<string, Float64Array>;
}

/** For a treatment of the model's error. A control moves with the members' mean. */
export interface ForecastCorrection {
  /** Corrects the forecast, ahead of every treatment's `beforeAnalysis`. */
  afterForecast?(step: AnalysisStep): void | Promise<void>;
  /** Does the same to a free forecast that is scored beside the run, and must leave the treatment as it was. */
  readonly afterFreeForecast?: ForecastCorrector;
}

/** For a treatment that estimates something by the method's own Kalman gain. */
export interface JointEstimation {
  /**
   * A first stage of the analysis, which may move the ensemble by the observations. Scores and other treatments take the
   * ensemble before it as the background. Skipped with no observations.
   */
  beforeFilter?(step: BeforeFilterStep): void | Promise<void>;
  /** A value for each member and element, which the filter updates with the state. Save it yourself. */
  readonly carried?: Ensemble;
}
