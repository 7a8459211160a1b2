import { setImmediate as nextTurn } from "node:timers/promises";
import { z } from "zod";
import { configurable } from "../core/components/configurable.js";
import type { Model } from "../core/components/model.js";
import { refuse, refuseFile, warnProcess } from "../core/errors.js";
import { parseOptions } from "../core/options.js";
import { secondsIn } from "../core/time/calendar.js";
import { parseDateTime } from "../core/time/date-time.js";
import { fieldsOf, locationsOfModel } from "../grids/model-fields.js";
import { type ObservationFileOptions, observationFileSchema } from "../io/observations/file-options.js";
import { type JoinedTable, joinTables } from "../io/observations/observation-table.js";
import { Ledger } from "./ledger.js";
import { inTermsOf, readTables } from "./reading.js";
import {
  isSameTime,
  type ObservationRecord,
  type RecordedObservations,
  type RecordedOptions,
  recordedShape,
  slotOf,
} from "./recorded.js";
import { describeUnknownVariables } from "./screening.js";
import { type TableOptions, tableShape } from "./table-options.js";

const SECONDS_PER_HOUR = 3600;
/** By then a forecast of the weather has forgotten its start. */
const LONG_LEAD_HOURS = 7 * 24;

export interface FileObservationsOptions extends RecordedOptions, TableOptions {
  /** A CSV or DART obs_seq file with times. */
  path: string;
  /** More of them. */
  files?: readonly string[];
  /** The date and time of the initial ensemble, such as "2024-01-31T12:00". */
  start: string;
  /** The model's calendar. Default "standard". */
  calendar?: (typeof CALENDARS)[number];
  /** How to read the file. */
  format?: ObservationFileOptions;
  /** Moves a time between the model's steps to the nearest. By default such a time is an error. */
  snapToSteps?: boolean;
  /** Analyses come only at multiples of this, and only where there is something new. By default, at each time observed. */
  windowHours?: number;
}

export const CALENDARS = ["standard", "proleptic_gregorian", "julian", "noleap", "all_leap", "360_day"] as const;

const fileObservationsSchema = z.strictObject({
  path: z.string().min(1),
  files: z.array(z.string().min(1)).optional(),
  start: z.string().min(1),
  calendar: z.enum(CALENDARS).default("standard"),
  format: observationFileSchema.optional(),
  ...recordedShape,
  snapToSteps: z.boolean().optional(),
  windowHours: z.number().positive().optional(),
  ...tableShape,
});

type Settings = z.output<typeof fileObservationsSchema> & { inputs: readonly string[] };

/** By row, in hours since the start. A row with no time is marked as missing. */
function hoursOfRows(table: JoinedTable, startSeconds: number, calendar: string): Float64Array {
  if (!table.time.some(Boolean))
    refuseFile(
      `${table.path}: cycling needs a time column; name it with format.columns.time, or --obs-column time=HEADER`,
    );
  return Float64Array.from(table.time, (time, row) => {
    if (!time) table.rejected[row] ??= "missing";
    if (!time || table.rejected[row]) return Number.NaN;
    const seconds = secondsIn(calendar, time);
    if (seconds !== undefined) return (seconds - startSeconds) / SECONDS_PER_HOUR;
    refuseFile(`${table.files[row]}, line ${table.lines[row]}: the ${calendar} calendar has no such date`);
  });
}

/** A mistyped start makes the first cycle one very long forecast. A sparse record's own gaps are no surprise. */
function describeLongLead(hours: Float64Array, start: string): string | undefined {
  const times = Float64Array.from(new Set(hours.filter(Number.isFinite))).sort();
  const longestGap = times.reduce((gap, time, index) => Math.max(gap, time - (times[index - 1] ?? time)), 0);
  if (!(times[0] > Math.max(LONG_LEAD_HOURS, 2 * longestGap))) return undefined;
  const lead = `The first observation is ${Math.round(times[0] / 24)} days after the start, ${start}`;
  return `${lead}, and the model runs free until then. If that is not meant, correct --start (observations.start).`;
}

/** The times as the model can meet them, and a note if any moved. */
function onSteps(exact: Float64Array, { name, stepHours }: Model): { hours: Float64Array; note?: string } {
  const hours = exact.map((each) => (isSameTime(each, slotOf(each, stepHours)) ? each : slotOf(each, stepHours)));
  const moved = hours.filter((each, row) => Math.abs(each - exact[row]) > 0).length;
  if (moved === 0) return { hours };
  const minutes = Number((60 * (stepHours ?? 0)).toPrecision(4));
  return {
    hours,
    note: `${moved} observations fall between the ${minutes}-minute steps of ${name}, and are moved to the nearest.`,
  };
}

function recordOf(read: JoinedTable, exact: Float64Array, model: Model, settings: Settings): ObservationRecord {
  const fields = fieldsOf(model);
  if (!locationsOfModel(model))
    refuse(
      `${read.path}: its rows cannot be placed in ${model.name}, which has no locations: use recordedObservations`,
    );
  const table = inTermsOf(fields, read, settings);
  const { hours, note } = settings.snapToSteps ? onSteps(exact, model) : { hours: exact, note: undefined };
  const ledger = new Ledger(model, fields, table, hours, settings);
  const notes = [...table.notes, note, describeUnknownVariables(table, fields)].filter((text) => text !== undefined);
  return { batches: ledger.batches, unused: ledger.unused, notes, ledger };
}

/** Recorded observations from files, interpolated from any model that has locations. */
export async function fileObservations(options: FileObservationsOptions): Promise<RecordedObservations> {
  const settings = parseOptions("fileObservations", fileObservationsSchema, options);
  const { path, files = [], start, calendar, format, slotHours } = settings;
  const startTime = parseDateTime(start);
  const startSeconds = startTime && secondsIn(calendar, startTime);
  if (startSeconds === undefined) {
    refuse(`observations.start: expected a time of the ${calendar} calendar, such as 2024-01-30T12:00; got "${start}"`);
  }
  const inputs = [path, ...files];
  const tables = await readTables(inputs, format, { allowsPlane: true });
  const table = { ...joinTables(tables), ...(files.length === 0 && { notes: tables[0].notes }) };
  if (table.planeAxes && settings.thinKm) refuse(`--thin-km needs latitudes and longitudes, which ${path} lacks`);
  const hours = hoursOfRows(table, startSeconds, calendar).map((exact) => slotOf(exact, slotHours));
  const longLead = describeLongLead(hours, start);
  if (longLead) {
    // Notes come only with the result. A warning is printed on the next turn, which a small model may never give.
    warnProcess(longLead);
    await nextTurn();
  }
  return { name: table.path, recordFor: (model) => recordOf(table, hours, model, { ...settings, inputs }) };
}
configurable(fileObservations, "network", "file", fileObservationsSchema);
