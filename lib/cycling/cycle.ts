import type { Staged } from "../core/components/diagnostic.js";
import type { ObservationSet } from "../core/components/observations.js";
import type { Estimates } from "../core/components/setup.js";
import type { Ensemble } from "../core/ensemble.js";
import type { PredictedMoments } from "../core/moments.js";
import type { Score } from "../diagnostics/scores.js";

/** One finished cycle. */
export interface Cycle {
  /** Counts from 1, spin-up included. */
  readonly cycle: number;
  /** The number of the last cycle. */
  readonly totalCycles: number;
  readonly timeHours: number;
  /** False during spin-up. */
  readonly scored: boolean;
  /** The ensemble that the filter was given, after any treatment of the background. */
  readonly background: Score;
  /** The analysis after all treatments. The next forecast starts from it, plus any observation-side bias. */
  readonly analysis: Score;
  /** That ensemble. The next cycle overwrites it: copy what you want to keep. */
  readonly ensemble: Ensemble;
  /** Only where the filter keeps a control. Its `state` is its analysis, which the next cycle overwrites too. */
  readonly control?: Staged<Pick<Score, "error">> & { readonly state: Float64Array };
  /** As a state of the forecast model. Absent with recorded observations. */
  readonly truth?: Float64Array;
  /** All that were assimilated, in order of time. There may be none. */
  readonly observations: ObservationSet;
  /** Predictions of each, at its own time, by the background. */
  readonly prior: PredictedMoments;
  /** The same by the filter's analysis, before any treatment of it. */
  readonly posterior: PredictedMoments;
  /** Those that were only evaluated, with their predictions at the same two stages. Absent if there are none. */
  readonly evaluated?: Pick<Cycle, "observations" | "prior" | "posterior">;
  /** What the filter and the treatments have learnt, this cycle included. */
  readonly estimates: Estimates;
  /** The treatments' estimates with a value for each element. Call it before the next cycle starts. */
  fields(): Record<string, Float64Array>;
  /** Reasons to doubt the run so far. Call it before the next cycle starts. */
  warnings?(): readonly string[];
}
