import { z } from "zod";
import { configurable } from "../core/components/configurable.js";
import type { Model } from "../core/components/model.js";
import { refuse, refuseFile } from "../core/errors.js";
import type { SparseMatrix } from "../core/kernels/ensembles.js";
import { parseOptions } from "../core/options.js";
import { parseDateTime } from "../core/time/date-time.js";
import { griddedFieldsOf } from "../grids/model-fields.js";
import { secondsIn } from "../io/cf/time.js";
import { type ObservationFileOptions, observationFileSchema } from "../io/observations/file-options.js";
import type { ObservationTable } from "../io/observations/observation-table.js";
import { readObservations } from "../io/observations/read-observations.js";
import { type Interpolation, interpolationFor } from "./interpolation.js";
import {
  type ObservationRecord,
  type RecordedBatch,
  type RecordedObservations,
  type RecordedOptions,
  recordedShape,
  slotOf,
} from "./recorded.js";
import { sparseOperator } from "./sparse-operator.js";

const SECONDS_PER_HOUR = 3600;

export interface FileObservationsOptions extends RecordedOptions {
  /** A CSV or DART obs_seq file with times. */
  path: string;
  /** The date and time of the initial ensemble, such as "2024-01-31T12:00". */
  start: string;
  /** The model's calendar. Default "standard". */
  calendar?: (typeof CALENDARS)[number];
  /** How to read the file. */
  format?: ObservationFileOptions;
}

const CALENDARS = ["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"] as const;

const fileObservationsSchema = z.strictObject({
  path: z.string().min(1),
  start: z.string().min(1),
  calendar: z.enum(CALENDARS).default("standard"),
  format: observationFileSchema.optional(),
  ...recordedShape,
});

/** By row, in hours since the start. A row with no time is marked as missing. */
function hoursOfRows(table: ObservationTable, startSeconds: number, calendar: string): Float64Array {
  if (!table.time.some(Boolean))
    refuseFile(`${table.path}: cycling needs a time column; name it with format.columns.time`);
  return Float64Array.from(table.time, (time, row) => {
    if (!time) table.rejected[row] ??= "missing";
    if (!time || table.rejected[row]) return Number.NaN;
    const seconds = secondsIn(calendar, time);
    if (seconds !== undefined) return (seconds - startSeconds) / SECONDS_PER_HOUR;
    refuseFile(`${table.path}, line ${table.lines[row]}: the ${calendar} calendar has no such date`);
  });
}

function pickRows({ rowStarts, columns, weights }: SparseMatrix, rows: readonly number[]): SparseMatrix {
  const starts = new Int32Array(rows.length + 1);
  for (const [index, row] of rows.entries()) starts[index + 1] = starts[index] + rowStarts[row + 1] - rowStarts[row];
  const entries = starts[rows.length];
  const picked = { rowStarts: starts, columns: new Int32Array(entries), weights: new Float64Array(entries) };
  for (const [index, row] of rows.entries()) {
    picked.columns.set(columns.subarray(rowStarts[row], rowStarts[row + 1]), starts[index]);
    picked.weights.set(weights.subarray(rowStarts[row], rowStarts[row + 1]), starts[index]);
  }
  return picked;
}

/** `picks` are rows of the interpolation, not of the table. */
function batchOf(
  table: ObservationTable,
  interpolation: Interpolation,
  timeHours: number,
  picks: number[],
  stateSize: number,
): RecordedBatch {
  const rows = picks.map((pick) => interpolation.rows[pick]);
  const matrix = pickRows(interpolation.matrix, picks);
  const coordinates = Float64Array.from(rows.flatMap((row) => [table.lat[row], table.lon[row]]));
  return {
    timeHours,
    values: Float64Array.from(rows, (row) => table.value[row]),
    errorVariances: Float64Array.from(rows, (row) => table.errorSd[row] ** 2),
    types: rows.map((row) => table.type[row]),
    locations: { geometry: { kind: "sphere" }, count: rows.length, coordinates },
    operator: sparseOperator(matrix, stateSize),
  };
}

function recordOf(read: ObservationTable, hours: Float64Array, model: Model): ObservationRecord {
  // What one model cannot use, another may.
  const table = { ...read, rejected: [...read.rejected] };
  const interpolation = interpolationFor(griddedFieldsOf(model), table);
  const picksByTime = new Map<number, number[]>();
  for (const [pick, row] of interpolation.rows.entries()) {
    if (!picksByTime.has(hours[row])) picksByTime.set(hours[row], []);
    picksByTime.get(hours[row])?.push(pick);
  }
  const unused: Record<string, number> = {};
  for (const reason of table.rejected) if (reason) unused[reason] = (unused[reason] ?? 0) + 1;
  const batches = Array.from(picksByTime, ([timeHours, picks]) =>
    batchOf(table, interpolation, timeHours, picks, model.size),
  );
  return { batches, unused, notes: table.notes };
}

/** Recorded observations from a file, interpolated from a model on a latitude-longitude grid. */
export async function fileObservations(options: FileObservationsOptions): Promise<RecordedObservations> {
  const { path, start, calendar, format, slotHours } = parseOptions(
    "fileObservations",
    fileObservationsSchema,
    options,
  );
  const startTime = parseDateTime(start);
  const startSeconds = startTime && secondsIn(calendar, startTime);
  if (startSeconds === undefined) {
    refuse(`observations.start: expected a time of the ${calendar} calendar, such as 2024-01-30T12:00; got "${start}"`);
  }
  const table = await readObservations(path, format);
  const hours = hoursOfRows(table, startSeconds, calendar).map((exact) => slotOf(exact, slotHours));
  return { name: path, recordFor: (model) => recordOf(table, hours, model) };
}
configurable(fileObservations, "network", "file", fileObservationsSchema);
