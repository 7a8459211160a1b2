import type { ExperimentConfig } from "../../config/config.js";
import type { RunStatus } from "../../cycling/run-experiment.js";
import type { Interval } from "../../diagnostics/scores.js";
import type { Settings } from "../sweep/grid.js";

/** Every value between two ends, which are included. */
export interface TuneRange {
  readonly from: number;
  readonly to: number;
  /** Search evenly in the logarithm. */
  readonly log?: boolean;
  readonly integer?: boolean;
}

/** One setting on a round's seeds. */
export interface TuneTrial {
  readonly settings: Settings;
  /** The worst of its runs. */
  readonly status: RunStatus;
  /** Runs that diverged or blew up. */
  readonly failures: number;
  /** One for each seed; null for a run that blew up. */
  readonly scores: readonly (number | null)[];
  /** Over the seeds. Absent if a run blew up. */
  readonly mean?: number;
}

/** Runs of one length on common seeds. */
export interface TuneRound {
  /** Scored cycles of each run. */
  readonly cycles: number;
  readonly spinup: number;
  readonly seeds: readonly number[];
  /** Best first. */
  readonly trials: readonly TuneTrial[];
}

/** A setting on seeds that had no part in choosing it. */
export interface ConfirmedTrial extends TuneTrial {
  /** 95%, of `mean`. */
  readonly interval?: Interval;
  /** This score minus the winner's, paired by seed: positive where the winner is better. */
  readonly differenceFromWinner?: { readonly mean: number; readonly interval: Interval };
}

export interface TuneResult {
  /** Of the stored format. */
  readonly version: 1;
  readonly name: string;
  /** "ok" unless a confirming run of the winner failed. */
  readonly status: RunStatus;
  readonly keys: readonly string[];
  /** What was searched, by key: a list of values or a range. */
  readonly vary: Readonly<Record<string, readonly unknown[] | TuneRange>>;
  /** Lower is better. */
  readonly metric: string;
  readonly units: string;
  /** In cycles, spin-up included. */
  readonly budget: number;
  readonly cyclesUsed: number;
  /** The search, shortest runs first. Its best scores flatter, having been picked as the best. */
  readonly rounds: readonly TuneRound[];
  readonly confirmation: Omit<TuneRound, "trials">;
  readonly winner: ConfirmedTrial;
  readonly runnerUp: ConfirmedTrial;
  /** The config as it was given. Its `settings` hold only the keys that it sets. */
  readonly start: ConfirmedTrial;
  /** The starting config with the winner's settings. */
  readonly config: ExperimentConfig;
  readonly warnings: readonly string[];
}
