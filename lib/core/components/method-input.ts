/** What a method is given for one analysis. */

import type { Context } from "../context.js";
import type { Ensemble } from "../ensemble.js";
import type { AnalysisProblem } from "../kernels/filters.js";
import type { LinearMap } from "../linear-map.js";
import type { Locations, StateLocations } from "../locations.js";
import type { CountedOperator, ObservationErrors, ObservationOperator } from "./observations.js";

/** The forecast that led to a background. The observations are those of its legs, in order. */
export interface AnalysisWindow {
  readonly legs: readonly {
    readonly startHours: number;
    readonly hours: number;
    /** What was observed at the end of the leg. */
    readonly observed: readonly CountedOperator[];
  }[];
  /** The states that the members started from. */
  readonly starts: Ensemble;
  readonly controlStart?: Ensemble;
}

/** A forecast across a window that kept its derivative. It holds until the propagator's next one. */
export interface Trajectory {
  readonly end: Ensemble;
  /**
   * Adds any `shift` to the states of every leg, in place, and predicts the observations from them. `map` is H M: from
   * increments at the start of the window to changes of those predictions.
   */
  observe(shift?: Ensemble): Promise<{ readonly predictions: Ensemble; readonly map: LinearMap }>;
}

/** Takes any number of states from the start of the window to its end, with no random forcing. */
export interface Propagator {
  /** In place. Returns the predictions, each from its own time. `purpose` names any random streams. */
  forecast(states: Ensemble, context: Context, purpose?: string): Promise<Ensemble>;
  /** For a method that needs `derivatives`. It leaves `starts` as they are. */
  linearize(starts: Ensemble, context: Context): Promise<Trajectory>;
}

/** Arrays and positions, never what an observation measures. */
export interface MethodInput extends AnalysisProblem {
  /** A method always gets it. Its `variances` are `errorVariances`: to pass other errors on, replace those. */
  readonly errors?: ObservationErrors;
  readonly stateLocations?: StateLocations;
  readonly observationLocations?: Locations;
  /** A label for each observation, by which a method may group them. */
  readonly observationTypes?: readonly string[];
  /** Predicts the observations from states at the analysis time. Absent where only predictions were given. */
  readonly operator?: ObservationOperator;
  /** For a method that needs the `state`, in a 4D analysis: a value for each observation, to update as the state is. */
  readonly companion?: Ensemble;
  /** For such a method that has a `kalmanPart`: ensembles shaped as the state, to update as it is. */
  readonly carried?: readonly Ensemble[];
  /** These two are for a method that needs a `window`. */
  readonly window?: AnalysisWindow;
  readonly propagator?: Propagator;
  /** For a method that needs a `control`: one state, to be turned from its background into its analysis. */
  readonly control?: Ensemble;
  /** With it, in a 4D analysis: the control's predictions, each from its own time, less what `operator` gives. */
  readonly controlOffsets?: Ensemble;
}

/** Turns `input.ensemble` from the background into the analysis, in place. */
export type Analyze = (input: MethodInput, context: Context) => void | Promise<void>;
