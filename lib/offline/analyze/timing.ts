/** Places observations in time, in the ensemble file's own calendar. */

import { refuse, refuseFile } from "../../core/errors.js";
import { secondsIn } from "../../core/time/calendar.js";
import { parseDateTime } from "../../core/time/date-time.js";
import { formatTime } from "../../io/cf/time.js";
import type { EnsembleFiles } from "../../io/ensemble-file/ensemble-files.js";
import { acceptedRows, type JoinedTable } from "../../io/observations/observation-table.js";
import type { Note } from "../../observations/table-options.js";
import type { Settings } from "./options.js";

const HOUR_SECONDS = 3600;
/** Half of the usual six-hour window. */
const FAR_SECONDS = 3 * HOUR_SECONDS;

type FileTimes = EnsembleFiles["times"];

interface Clock {
  readonly calendar: string;
  readonly analysisSeconds: number;
}

/** One time of the file, and its weight in each table row's prediction. */
export interface TimeSlice {
  readonly timeIndex: number;
  readonly rows: number[];
  readonly weights: number[];
}

export interface Timing {
  readonly analysisTime?: string;
  /** For a four-dimensional analysis. */
  readonly slices?: readonly TimeSlice[];
}

function clockOf(times: FileTimes, { analysisTime, ensemble }: Settings): Clock | undefined {
  const fileSeconds = times?.seconds[times.selected ?? 0];
  if (times && fileSeconds !== undefined) {
    if (analysisTime === undefined) return { calendar: times.calendar, analysisSeconds: fileSeconds };
    refuse(`analysis time: ${ensemble[0]} gives its own, ${formatTime(times.calendar, fileSeconds)}`);
  }
  if (analysisTime === undefined) return undefined;
  const parsed = parseDateTime(analysisTime);
  const analysisSeconds = parsed && secondsIn("standard", parsed);
  if (analysisSeconds === undefined) refuse(`analysis time: expected one like 2024-01-31T12:00, got "${analysisTime}"`);
  return { calendar: "standard", analysisSeconds };
}

/** By table row; NaN where there is no time. A date that the calendar lacks has no honest place in it. */
function secondsOfRows(table: JoinedTable, rows: Int32Array, calendar: string, onNoSuchDate: Note): Float64Array {
  const seconds = new Float64Array(table.count).fill(Number.NaN);
  const undatable: number[] = [];
  for (const row of rows) {
    const time = table.time[row];
    if (!time) continue;
    seconds[row] = secondsIn(calendar, time) ?? Number.NaN;
    if (Number.isNaN(seconds[row])) undatable.push(row);
  }
  const [first] = undatable;
  const time = table.time[first];
  if (time) {
    const date = [time.year, time.month, time.day].map((part) => String(part).padStart(2, "0")).join("-");
    const others = undatable.length > 1 ? ` (${undatable.length} rows have such dates)` : "";
    onNoSuchDate(
      `${table.files[first]}, line ${table.lines[first]}: the ensemble's ${calendar} calendar has no ${date}${others}`,
    );
  }
  return seconds;
}

function describeSpan(calendar: string, seconds: Float64Array): string {
  const first = seconds.reduce((least, value) => Math.min(least, value));
  const last = seconds.reduce((most, value) => Math.max(most, value));
  return [...new Set([first, last])].map((value) => formatTime(calendar, value)).join(" to ");
}

/** Linear weights between the two times of the file that bracket each observation. */
function sliceByTime(table: JoinedTable, seconds: Float64Array, fileSeconds: readonly number[]): TimeSlice[] {
  const slices = fileSeconds
    .map((time, timeIndex) => ({ time, timeIndex, rows: [] as number[], weights: [] as number[] }))
    .sort((left, right) => left.time - right.time);
  if (slices.some(({ time }, index) => index > 0 && !(time > slices[index - 1].time))) {
    refuse("a 4D analysis needs distinct times, but the ensemble repeats one");
  }
  const add = (slice: TimeSlice, row: number, weight: number): void => {
    slice.rows.push(row);
    slice.weights.push(weight);
  };
  for (const row of acceptedRows(table)) {
    const next = slices.findIndex(({ time }) => time >= seconds[row]);
    if (next >= 0 && slices[next].time === seconds[row]) add(slices[next], row, 1);
    else if (next <= 0) table.rejected[row] = "outside-window";
    else {
      const weight = (seconds[row] - slices[next - 1].time) / (slices[next].time - slices[next - 1].time);
      add(slices[next - 1], row, 1 - weight);
      add(slices[next], row, weight);
    }
  }
  return slices.filter(({ rows }) => rows.length > 0);
}

/** With no window, times play no part; but the user should know when that looks like a mistake. */
function noteDistantTimes(table: JoinedTable, clock: Clock | undefined, cause: string, note: Note): void {
  const rows = acceptedRows(table);
  if (!clock) {
    if (rows.some((row) => table.time[row]))
      note(`The ensemble has no time${cause}, so observation times are not checked.`);
    return;
  }
  const { calendar, analysisSeconds } = clock;
  const seconds = secondsOfRows(table, rows, calendar, (fault) => note(`${fault}. Used as if at the analysis time.`));
  const far = seconds.filter((time) => Math.abs(time - analysisSeconds) > FAR_SECONDS);
  if (far.length === 0) return;
  note(
    `${far.length} of ${rows.length} observations (${describeSpan(calendar, far)}) are more than 3 hours from the ` +
      `analysis time, ${formatTime(calendar, analysisSeconds)}. No window was asked for (--window-hours, --4d), so ` +
      "they are treated as if made at that time.",
  );
}

/** Rejects rows outside the window, which is open at its start so that successive windows share no observation. */
export function placeInTime(table: JoinedTable, files: EnsembleFiles, settings: Settings, note: Note): Timing {
  const { times, timeFault } = files;
  const cause = timeFault ? ` (${timeFault})` : "";
  const { windowHours, fourDimensional, ensemble } = settings;
  const clock = clockOf(times, settings);
  const analysisTime = clock && formatTime(clock.calendar, clock.analysisSeconds);
  if (windowHours === undefined && !fourDimensional) {
    noteDistantTimes(table, clock, cause, note);
    return { analysisTime };
  }
  const fileSeconds = times?.seconds ?? [];
  if (fourDimensional && fileSeconds.length < 2)
    refuse(`a 4D analysis needs several times, which ${ensemble[0]} lacks${cause}`);
  if (!clock)
    refuse(`a window needs the analysis time, which ${ensemble[0]} lacks${cause}: give it with --analysis-time`);
  if (!table.time.some(Boolean))
    refuse(`${table.path}: a window or a 4D analysis needs a time column; name it with --obs-column time=HEADER`);

  const rows = acceptedRows(table);
  const seconds = secondsOfRows(table, rows, clock.calendar, refuseFile);
  const halfSeconds = ((windowHours ?? Number.POSITIVE_INFINITY) * HOUR_SECONDS) / 2;
  for (const row of rows) {
    const offset = seconds[row] - clock.analysisSeconds;
    if (Number.isNaN(offset)) table.rejected[row] = "missing";
    else if (offset <= -halfSeconds || offset > halfSeconds) table.rejected[row] = "outside-window";
  }
  const untimed = rows.filter((row) => Number.isNaN(seconds[row])).length;
  if (untimed > 0) note(`${untimed} observations have no time, and are counted as missing.`);
  const slices = fourDimensional ? sliceByTime(table, seconds, fileSeconds) : undefined;

  const outside = seconds.filter((_, row) => table.rejected[row] === "outside-window");
  if (outside.length > 0) {
    const span = slices ? `; the ensemble spans ${describeSpan(clock.calendar, Float64Array.from(fileSeconds))}` : "";
    note(
      `${outside.length} observations (${describeSpan(clock.calendar, outside)}) are outside the window. ` +
        `The analysis time is ${analysisTime}${span}.`,
    );
  }
  return { analysisTime, slices };
}
