import type { Context } from "../context.js";
import type { Ensemble } from "../ensemble.js";
import { refuse } from "../errors.js";
import type { PredictedMoments } from "../moments.js";
import { type Savable, savable } from "../saving/savable.js";
import type { Model } from "./model.js";
import type { ObservationSet } from "./observations.js";
import type { ForecastCorrector } from "./treatment.js";

/** What a diagnostic knows before the run starts. It is enough to refuse one that cannot apply. */
export interface DiagnosticSetup {
  readonly model: Model;
  readonly members: number;
  readonly hasTruth: boolean;
  /** The state elements that the network observes, where each observation is of one element. */
  readonly observedElements?: Int32Array;
}

/** What a diagnostic that makes forecasts of its own needs besides. */
export interface RunSetup extends DiagnosticSetup {
  /** The model of the nature run, if there is one. */
  readonly truthModel?: Model;
  /** The time between analyses, where it is regular. */
  readonly intervalHours?: number;
  /** With the streams of any cycle, which no other part of the run uses. */
  contextAt(cycle: number): Context;
}

/** A scored cycle, just before the filter. Everything in it is only to be read, and only during the call. */
export interface StageView extends Context {
  readonly timeHours: number;
  readonly ensemble: Ensemble;
  readonly truth?: Float64Array;
  readonly observations: ObservationSet;
  /** The one state of the control at the same stage, where the filter keeps one. */
  readonly control?: Ensemble;
  /** Its prediction of each observation. */
  readonly predictControl?: () => Promise<Float64Array>;
}

/** The gain of a filter that works from the ensemble's predictions alone. */
export interface EnsembleGain {
  /** Whether it is the Kalman gain of the ensemble's covariance, with no localization. */
  readonly isKalman: boolean;
  /** The mean predictions of the analysis that the filter would make from other observed values. */
  reanalyze(values: Float64Array): Promise<Float64Array>;
}

export interface BackgroundView extends StageView {
  /** Each member's prediction of each observation. */
  readonly predictions: Ensemble;
  readonly ensembleGain?: EnsembleGain;
}

/** What a filter may tell of the analysis that it has just made. */
export interface FilterReport {
  /** H K times each member of `departures`. Absent where K comes from the ensemble alone. */
  readonly influence?: (departures: Ensemble, context: Context) => Promise<Ensemble>;
  readonly records?: Readonly<Record<string, Float64Array>>;
}

/** The same cycle after the filter and all treatments. */
export interface AnalysisView extends StageView, FilterReport {
  readonly prior: PredictedMoments;
  /** Of the filter's own analysis, before any treatment of it. */
  readonly posterior: PredictedMoments;
  /** Each member's prediction of each observation, after the treatments. */
  predict(): Promise<Ensemble>;
  /** Present if a treatment can correct free forecasts. */
  readonly correctForecast?: ForecastCorrector;
}

/** Sees both ensembles of each scored cycle. */
export interface CycleObserver {
  background?(view: BackgroundView): void | Promise<void>;
  analysis?(view: AnalysisView): void | Promise<void>;
}

/** Accumulates over the scored cycles of one run. */
export interface DiagnosticRun<Summary> extends CycleObserver, Savable {
  summary(): Summary;
}

/** A statistic of your own, for `experiment.diagnostics`. Each run starts it afresh. */
export interface Diagnostic<Summary = unknown> {
  /** Its key in `result.diagnostics`. */
  readonly name: string;
  /** The summary must be plain data: numbers, text, lists and objects of them. */
  start(setup: RunSetup): DiagnosticRun<Summary>;
}

export interface Staged<Summary> {
  readonly background: Summary;
  readonly analysis: Summary;
}

export interface StageAccumulator<Summary> extends Savable {
  add(view: StageView): void | Promise<void>;
  summary(): Summary;
}

/** The same statistic of the background and of the analysis. */
export function atBothStages<Summary>(create: () => StageAccumulator<Summary>): DiagnosticRun<Staged<Summary>> {
  const background = create();
  const analysis = create();
  return {
    ...savable({ background, analysis }),
    background: (view) => background.add(view),
    analysis: (view) => analysis.add(view),
    summary: () => ({ background: background.summary(), analysis: analysis.summary() }),
  };
}

export function refuseDiagnostic(name: string, reason: string): never {
  refuse(`diagnostics: "${name}" cannot apply, since ${reason}`);
}

export function mapValues<Key extends string, From, To>(record: Readonly<Record<Key, From>>, map: (value: From) => To) {
  return Object.fromEntries(Object.entries<From>(record).map(([name, value]) => [name, map(value)])) as Record<Key, To>;
}
