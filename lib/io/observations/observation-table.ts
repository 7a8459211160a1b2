import type { DateTime } from "../../core/time/date-time.js";

/** Why an observation is not used. */
export type RejectionReason =
  | "missing"
  | "flagged"
  | "zero-error"
  | "unknown-variable"
  | "outside-grid"
  | "outside-levels"
  | "unusable-level"
  | "masked"
  | "outside-window"
  | "duplicate"
  | "thinned"
  | "outlier";

/** Observations in the order of their file, held as columns so that millions of rows stay small. */
export interface ObservationTable {
  readonly path: string;
  readonly count: number;
  /** Where each row is in the file, from 1. */
  readonly lines: Int32Array;
  /** Degrees. These four may be NaN in a rejected row, and only there. */
  readonly lat: Float64Array;
  readonly lon: Float64Array;
  readonly value: Float64Array;
  readonly errorSd: Float64Array;
  /** NaN where there is none, as at the surface. */
  readonly level: Float64Array;
  /** "Pa", "hPa", "m", "level" (a model level, from 1) or "surface". None means the ensemble's own units. */
  readonly levelUnits: readonly (string | undefined)[];
  readonly variable: readonly string[];
  /** The variable, unless the file gives a type. */
  readonly type: readonly string[];
  readonly time: readonly (DateTime | undefined)[];
  /** Empty where there is none. */
  readonly station: readonly string[];
  /** Each stage sets its own reasons, and passes over rows that have one. */
  readonly rejected: (RejectionReason | undefined)[];
  /** What the user should be told about how the file was read. */
  readonly notes: readonly string[];
}
