import type { ExperimentResult, RunStatus } from "../../cycling/run-experiment.js";
import type { Interval } from "../../diagnostics/scores.js";

export type SweepMetric = "analysis.error" | "background.error" | "innovation";

/** One setting's score minus another's, on the same truths and observations. */
export interface PairedDifference {
  readonly mean: number;
  /** 95%. Absent where one seed's runs are too short, or do not cover the same times. */
  readonly interval?: Interval;
  /** What was paired: whole runs seed by seed or, with one seed, their cycles. */
  readonly over: "seeds" | "cycles";
}

/** One combination of the varied settings. */
export interface SweepCell {
  /** By key. */
  readonly settings: Readonly<Record<string, unknown>>;
  /** The finished runs, in the order of the seeds. */
  readonly runs: readonly ExperimentResult[];
  /** The worst of its runs'; "unfinished" while any is missing. */
  readonly status: RunStatus | "unfinished";
  /** The metric's mean over seeds. Absent if the cell blew up or is unfinished. */
  readonly mean?: number;
  /** 95%: across seeds or, with one seed, over its cycles. */
  readonly interval?: Interval;
  /** The mean ensemble spread at the metric's stage. Absent for "innovation". */
  readonly spread?: number;
  /** Absent for the best cell itself. */
  readonly differenceFromBest?: PairedDifference;
}

export interface SweepResult {
  /** Of the format. */
  readonly version: 1;
  readonly name: string;
  /** False for a stored sweep that still lacks runs. */
  readonly complete: boolean;
  readonly keys: readonly string[];
  /** For each key, its values. */
  readonly values: readonly (readonly unknown[])[];
  readonly seeds: readonly number[];
  readonly metric: SweepMetric;
  readonly units: string;
  /** The index of the "ok" cell with the lowest mean, if there is one. */
  readonly best?: number;
  /** Every combination, with the last key changing fastest. */
  readonly cells: readonly SweepCell[];
}
