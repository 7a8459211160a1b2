import type { AnalysisWindow } from "../../core/components/method-input.js";
import type { ObservationOperator, ObservationSet } from "../../core/components/observations.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { Savable } from "../../core/saving/savable.js";
import type { Ledger, Screened } from "../../observations/ledger.js";

/** The way from one analysis to the next. */
export interface Window extends Pick<AnalysisWindow, "legs"> {
  /** Of the analysis. */
  readonly timeHours: number;
  /** Predicts all the window's observations, in the legs' order, from states of one time. */
  readonly operator: ObservationOperator;
}

/** Chooses among a cycle's observations, from the forecast's predictions of them. */
export type Screen = (predictions: Ensemble, backend: Backend) => Promise<Screened>;

export interface Observed {
  readonly observations: ObservationSet;
  /** At the analysis time, as a state of the forecast model. */
  readonly truth?: Float64Array;
  /** Where not all of them need be assimilated. */
  readonly screen?: Screen;
}

/** Where the cycle loop gets its times and observations: a nature run, or a record. */
export interface ObservationSource {
  /** Spin-up included. */
  readonly totalCycles: number;
  /** The time between analyses, where it is regular. */
  readonly intervalHours?: number;
  /** Observations that no cycle takes, by reason. */
  readonly unused?: Readonly<Record<string, number>>;
  readonly notes?: readonly string[];
  /** For the rows of files. Its counts of unused ones stand in place of those above. */
  readonly ledger?: Ledger;
  /** Makes any operator fit for the ensemble as this process holds it. */
  adapt?(operator: ObservationOperator): ObservationOperator;
  /** The state elements observed, where each observation is of one. */
  readonly observedElements?: Int32Array;
  /** Every type that it will observe, once each. */
  readonly types: readonly string[];
  /** Reasons to doubt what it has given so far. */
  warnings?(): readonly string[];
  windowOf(cycle: number): Window;
  /** Called once for each cycle, in order. */
  observe(cycle: number): Observed | Promise<Observed>;
  start?(context: Context): Promise<void>;
  /** Instead of `start`, when its state is about to be restored: it skips any spin-up. */
  startEmpty?(context: Context): Promise<void>;
  /** As of the last cycle observed, whatever has been begun ahead. It exists once the source has been started. */
  readonly state?: Savable;
  /** The truth at time 0, as a state of the forecast model. Called between `start` and the first cycle. */
  initialTruth?(context: Context): Promise<Float64Array>;
  /** Fills the initial members, where the source has better ones than the model's climate. */
  drawMembers?(ensemble: Ensemble, context: Context): Promise<void>;
  /** A hint that now is a good time to begin work on a cycle. */
  prepare?(cycle: number): void;
  /** Steps of work that other runs will use too, for a run that must wait after `start`. */
  workAhead?(): AsyncIterable<void> | undefined;
  /** Waits for work begun ahead of time. */
  close?(): Promise<void>;
}
