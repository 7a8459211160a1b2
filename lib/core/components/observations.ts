import type { Context } from "../context.js";
import type { Ensemble } from "../ensemble.js";
import type { LinearMap } from "../linear-map.js";
import type { Locations } from "../locations.js";
import type { MembersContext, Model } from "./model.js";

export interface ObservationOperator {
  /** H: returns each member's prediction of each observation, as a new ensemble. It need not be linear. */
  (ensemble: Ensemble, context: MembersContext): Ensemble | Promise<Ensemble>;
  /**
   * For variational analyses: its derivative, for member k about state k. A single state serves any number of members.
   * The map does not depend on `states` staying as they are.
   */
  linearize?(states: Ensemble, context: Context): LinearMap | Promise<LinearMap>;
}

/** The covariance R of the errors of some observations, which are independent. */
export interface ObservationErrors {
  readonly variances: Float64Array;
}

/** The observations of one analysis. */
export interface ObservationSet {
  readonly values: Float64Array;
  /** The diagonal of R that the filter assumes. */
  readonly errorVariances: Float64Array;
  /** In every set that ensda makes. Its `variances` are the array above. */
  readonly errors?: ObservationErrors;
  /** Needed for localization. */
  readonly locations?: Locations;
  /** The type of each observation, such as "height-250". */
  readonly types: readonly string[];
}

/** A fixed network that observes the truth at regular times, with independent Gaussian errors. */
export interface ObservationNetwork {
  readonly name: string;
  readonly everyHours: number;
  /** Whether the truth is converted to a state of the forecast model before it is observed. By default it is not. */
  readonly observesConvertedTruth?: boolean;
  /** How the network sees one model. It is called once for the truth and once for the forecast model. */
  observe(model: Model): ModelObserver;
}

export interface ModelObserver {
  readonly operator: ObservationOperator;
  /** The standard deviation of each observation's true error. */
  readonly errorSds: Float64Array;
  /** What the filter is told they are. The true ones by default. */
  readonly assumedErrorSds?: Float64Array;
  readonly locations?: Locations;
  /** The network's name by default. */
  readonly types?: readonly string[];
  /** Where each observation is one element of the state: that element. */
  readonly observedElements?: Int32Array;
}

export interface CountedOperator {
  readonly operator: ObservationOperator;
  readonly count: number;
}

export interface RecordedBatch extends ObservationSet {
  readonly timeHours: number;
  readonly operator: ObservationOperator;
}
