/** The CSV file that shows what happened to every observation. */

import { writeFile } from "node:fs/promises";
import { throwIfAborted } from "../core/errors.js";
import { formatDateTime } from "../core/time/date-time.js";
import { csvLine } from "../io/csv-writer.js";
import type { Outcomes } from "./outcomes.js";

const ROWS_A_WRITE = 4096;

type Column = readonly [name: string, cellAt: (row: number) => string | number | undefined];

function columnsOf({ table, prior, posterior }: Outcomes): Column[] {
  const { planeAxes, evaluated, lat, lon } = table;
  const position = Object.entries(planeAxes ? { x: lon, y: lat } : { lat, lon }).map(
    ([name, column]): Column => [name, (row) => column[row]],
  );
  const use: Column = ["use", (row) => (evaluated?.[row] ? "evaluate" : "assimilate")];
  // A row beyond a member's levels has only extrapolated values.
  const isPlaced = (row: number) => table.rejected[row] !== "below-ground" && table.rejected[row] !== "outside-levels";
  const moments = Object.entries({ prior, posterior }).flatMap(([stage, { mean, variance }]): Column[] => [
    [`${stage}_mean`, (row) => (isPlaced(row) ? mean[row] : undefined)],
    [`${stage}_spread`, (row) => (isPlaced(row) ? Math.sqrt(variance[row]) : undefined)],
  ]);
  return [
    ["file", (row) => table.files[row]],
    ["line", (row) => table.lines[row]],
    ["station", (row) => table.station[row]],
    ["type", (row) => table.type[row]],
    ["variable", (row) => table.variable[row]],
    ...position.slice(0, planeAxes),
    ["level", (row) => table.level[row]],
    ["level_units", (row) => table.levelUnits[row]],
    ["time", (row) => table.time[row] && formatDateTime(table.time[row])],
    ["value", (row) => table.value[row]],
    ["error", (row) => table.errorSd[row]],
    ...moments,
    ["rejected", (row) => table.rejected[row]],
    ...(evaluated ? [use] : []),
  ];
}

function* blocksOf(columns: readonly Column[], count: number, signal: AbortSignal | undefined): Generator<string> {
  const line = (cells: (string | number | undefined)[]): string => `${csvLine(cells)}\n`;
  yield line(columns.map(([name]) => name));
  for (let start = 0; start < count; start += ROWS_A_WRITE) {
    throwIfAborted(signal);
    const length = Math.min(ROWS_A_WRITE, count - start);
    yield Array.from({ length }, (_, index) => line(columns.map(([, cellAt]) => cellAt(start + index)))).join("");
  }
}

export async function writeOutcomes(path: string, outcomes: Outcomes, signal?: AbortSignal): Promise<void> {
  await writeFile(path, blocksOf(columnsOf(outcomes), outcomes.table.count, signal));
}
