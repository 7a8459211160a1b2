import type { Context } from "../context.js";
import type { Ensemble } from "../ensemble.js";

/** Two states of a truth, one interval apart. They are only to be read. */
export interface TruthPair {
  /** The time of the first on the run's clock, or one of the same season and time of day. */
  readonly startHours: number;
  readonly before: Float64Array;
  readonly after: Float64Array;
}

/** The states of a truth that is read, not run. Its training states lie outside the period of the run. */
export interface Archive {
  readonly hasTraining: boolean;
  /** Refuses a run of `steps` intervals for which a time is missing, or which overlaps the training. */
  checkRun(everyHours: number, steps: number): void;
  stateAt(hours: number, context: Context): Promise<Float64Array>;
  /** Pair k starts at the time of day k × `hours`, if that divides a day. */
  trainingPairs(hours: number, count: number, context: Context): AsyncIterable<TruthPair>;
  /** Fills the members with different training days at 00 UTC. Member k is the same for any ensemble size. */
  drawTraining(ensemble: Ensemble, context: Context): Promise<void>;
}
