import { z } from "zod";
import type { Model } from "../core/components/model.js";
import type { ObservationOperator, RecordedBatch } from "../core/components/observations.js";
import { parseOptions } from "../core/options.js";
import {
  type GivenObservations,
  givenObservationsShape,
  observationSetFrom,
  operatorSchema,
} from "./given-observations.js";
import type { Ledger } from "./ledger.js";

/** Observations made at one time. */
export interface ObservationBatch extends GivenObservations {
  /** Since the time of the initial ensemble. */
  timeHours: number;
  operator: ObservationOperator;
}

export interface ObservationRecord {
  /** In any order. */
  readonly batches: readonly RecordedBatch[];
  /** How many observations were left out of them, by reason. */
  readonly unused?: Readonly<Record<string, number>>;
  /** What the user should be told about how they were read. */
  readonly notes?: readonly string[];
  /** @internal For the rows of files. */
  readonly ledger?: Ledger;
}

/** Observations that have already been made. An experiment on them has no truth. */
export interface RecordedObservations {
  readonly name: string;
  recordFor(model: Model): ObservationRecord;
}

export interface RecordedOptions {
  /** Moves each time to the nearest multiple of this, such as the model's time step. By default times are exact. */
  slotHours?: number;
}

export const recordedShape = { slotHours: z.number().positive().optional() };

const batchesSchema = z.array(
  z.strictObject({ timeHours: z.number(), operator: operatorSchema, ...givenObservationsShape }),
);

/** Whether two times differ only by rounding, as 3 × 0.1 and 0.3 do. */
export function isSameTime(firstHours: number, secondHours: number): boolean {
  return Math.abs(firstHours - secondHours) <= 1e-12 * Math.max(1, Math.abs(firstHours));
}

export function slotOf(timeHours: number, slotHours: number | undefined): number {
  return slotHours === undefined ? timeHours : Math.round(timeHours / slotHours) * slotHours;
}

/** Real observations at any times, for cycling with no truth. */
export function recordedObservations(
  batches: readonly ObservationBatch[],
  options: RecordedOptions = {},
): RecordedObservations {
  const { slotHours } = parseOptions("recordedObservations", z.strictObject(recordedShape), options);
  const checked = parseOptions("recordedObservations", batchesSchema, batches).map((batch, index) => ({
    ...observationSetFrom(`recordedObservations.${index}`, batch),
    timeHours: slotOf(batch.timeHours, slotHours),
    operator: batch.operator,
  }));
  return { name: "recorded observations", recordFor: () => ({ batches: checked }) };
}
