/** The CSV file that shows what happened to every observation. */
import { writeFile } from "node:fs/promises";
import { throwIfAborted } from "../../core/errors.js";
import { formatDateTime } from "../../core/time/date-time.js";
import { csvLine } from "../../io/csv-writer.js";
import type { JoinedTable } from "./observations.js";
import type { RowMoments } from "./prior.js";

const ROWS_A_WRITE = 4096;

type Column = readonly [name: string, cellAt: (row: number) => string | number | undefined];

function columnsOf(table: JoinedTable, prior: RowMoments, posterior: RowMoments): Column[] {
  return [
    ["file", (row) => table.files[row]],
    ["line", (row) => table.lines[row]],
    ["station", (row) => table.station[row]],
    ["type", (row) => table.type[row]],
    ["variable", (row) => table.variable[row]],
    ["lat", (row) => table.lat[row]],
    ["lon", (row) => table.lon[row]],
    ["level", (row) => table.level[row]],
    ["level_units", (row) => table.levelUnits[row]],
    ["time", (row) => table.time[row] && formatDateTime(table.time[row])],
    ["value", (row) => table.value[row]],
    ["error", (row) => table.errorSd[row]],
    ["prior_mean", (row) => prior.mean[row]],
    ["prior_spread", (row) => Math.sqrt(prior.variance[row])],
    ["posterior_mean", (row) => posterior.mean[row]],
    ["posterior_spread", (row) => Math.sqrt(posterior.variance[row])],
    ["rejected", (row) => table.rejected[row]],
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

export async function writeObservationReport(
  path: string,
  table: JoinedTable,
  { prior, posterior }: { prior: RowMoments; posterior: RowMoments },
  signal: AbortSignal | undefined,
): Promise<void> {
  await writeFile(path, blocksOf(columnsOf(table, prior, posterior), table.count, signal));
}
