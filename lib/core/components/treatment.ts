import type { Context } from "../context.js";
import type { Ensemble } from "../ensemble.js";
import type { Localization, StateLocations } from "../locations.js";
import type { PredictedMoments } from "../moments.js";
import type { SavedState } from "../saving/savable.js";
import type { Share } from "../shared-work.js";
import type { Filter } from "./filter.js";
import type { Model } from "./model.js";
import type { ObservationSet } from "./observations.js";
import type { Estimates } from "./setup.js";

export type { Estimates };

/** What a treatment may use to prepare itself. A single analysis has no models and no interval. */
export interface TreatmentSetup extends Context {
  readonly members: number;
  readonly size: number;
  /** @internal In a run over several ranks: the model's elements that this one holds, `size` of them. */
  readonly heldElements?: Int32Array;
  /** @internal In such a run: every rank's values. All ranks must call it together. */
  readonly gatherFromRanks?: (values: Float64Array) => Promise<Float64Array[]>;
  readonly locations?: StateLocations;
  /** The filter's, if it has one. */
  readonly localization?: Localization;
  readonly model?: Model;
  /** The model of the nature run, for training on runs of its own. The scored truth is never shown. */
  readonly truthModel?: Model;
  /** The time between analyses, where it is regular. */
  readonly intervalHours?: number;
  /** For costly preparation, which the runs of a sweep then do only once. */
  readonly shared: Share;
  /** Runs the experiment's model, network and filter apart from the scored period, and yields each analysis. */
  readonly rehearse?: (rehearsal: Rehearsal) => AsyncIterable<Ensemble>;
}

/** An assimilation to train on. The analyses of its spin-up are not shown. */
export interface Rehearsal {
  readonly seed: number;
  readonly spinup: number;
  readonly cycles: number;
  /** In place of the experiment's. */
  readonly filter?: Filter;
  readonly members?: number;
  /** Which ensemble of each cycle is yielded. The analysis by default. */
  readonly shows?: Stage;
  /** Shortens a twin experiment's spin-up: the members start at the truth, with this fraction of their perturbations. */
  readonly nearTruth?: number;
  /** Its treatments, given the experiment's. Leave out the one that asks. */
  treatments(ofExperiment: readonly Treatment[]): Treatment[];
}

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

export interface AfterAnalysisStep extends AcrossAnalysisStep {
  /** What the filter was given. Read it only. */
  readonly background: Ensemble;
}

/** Corrects states in place that have just been advanced by one interval between analyses, to `timeHours`. */
export type ForecastCorrector = (
  step: Context & { readonly ensemble: Ensemble; readonly timeHours: number },
) => void | Promise<void>;

type AnalysisAction = () => void | Promise<void>;

/** A treatment within one run. Hooks of several treatments are called in the order that they are listed. */
export interface TreatmentHooks {
  /** Changes what the model starts from, once the analysis has been scored and stored. */
  beforeForecast?(step: BeforeForecastStep): void | Promise<void>;
  /** Corrects the forecast, ahead of every treatment's `beforeAnalysis`. */
  afterForecast?(step: AnalysisStep): void | Promise<void>;
  /** Does the same to a free forecast that is scored beside the run, and must leave the treatment as it was. */
  readonly afterFreeForecast?: ForecastCorrector;
  beforeAnalysis?(step: AnalysisStep): void | Promise<void>;
  /**
   * A first stage of the analysis, which may move the ensemble by the observations. Scores and other treatments take the
   * ensemble before it as the background. Skipped with no observations.
   */
  beforeFilter?(step: BeforeFilterStep): void | Promise<void>;
  /** A value for each member and element, which the filter updates with the state. Save it yourself. */
  readonly carried?: Ensemble;
  /** For learning: sees the filter's own analysis before any treatment of it, and changes nothing. Skipped with no observations. */
  afterFilter?(step: AfterFilterStep): void | Promise<void>;
  afterAnalysis?(step: AfterAnalysisStep): void | Promise<void>;
  /**
   * Instead of `afterAnalysis`, which needs a copy of the whole background: reads the background that the filter is about
   * to get, and returns what, if anything, to do once `step.ensemble` has become the analysis.
   */
  acrossAnalysis?(step: AcrossAnalysisStep): AnalysisAction | undefined | Promise<AnalysisAction | undefined>;
  /** Follows every treatment's work on the analysis, wherever this one is listed. */
  finishAnalysis?(step: AnalysisStep): void | Promise<void>;
  /** What has been learnt so far. It is asked for after each cycle, and the result holds its time means. */
  estimates?(): Estimates;
  /** Reasons to doubt the run so far, such as an estimate that sits on its limit. The result holds the last cycle's. */
  warnings?(): readonly string[];
  /** Estimates with a value for each element of the state, as copies. */
  fields?(): Record<string, Float64Array>;
  save?(): SavedState;
  restore?(state: SavedState): void;
}

/** Inflation, bias correction or error estimation. State belongs in the hooks, so that one treatment serves many runs. */
export interface Treatment {
  readonly name: string;
  /** Whether it mixes the analysis members, or pairs each with its background. Pairing after mixing is refused. */
  readonly memberOrder?: "mixes" | "pairs";
  /** Whether it has work to do on one state, with no spread. Otherwise a run of one member refuses it. */
  readonly acceptsOneMember?: boolean;
  start(setup: TreatmentSetup): TreatmentHooks | Promise<TreatmentHooks>;
}

/** Which ensemble a treatment changes. */
export type Stage = "background" | "analysis";

export function hookAt(stage: Stage, action: (step: AnalysisStep) => Promise<void>): TreatmentHooks {
  return stage === "background" ? { beforeAnalysis: action } : { acrossAnalysis: (step) => () => action(step) };
}
