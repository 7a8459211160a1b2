import { existsSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { refusePath } from "../core/errors.js";
import { FIXED_COLUMNS, linesOf } from "./cycle-table.js";

function columnsOf(path: string, header: string): string[] {
  if (header.startsWith(FIXED_COLUMNS.join()) && !header.endsWith(",")) return parse(header, { relax_quotes: true })[0];
  return refusePath(path, `line 1: expected the header that ensda wrote, which starts ${FIXED_COLUMNS.slice(0, 3)}`);
}

function numbersOf(path: string, line: string, row: number, width: number): number[] {
  const cells = line.split(",");
  const numbers = cells.map((cell) => (cell === "" ? Number.NaN : Number(cell)));
  const isSound = numbers.every((value, column) => !Number.isNaN(value) || cells[column] === "");
  if (isSound && cells.length === width && numbers[0] === row) return numbers;
  return refusePath(path, `line ${row + 1}: expected ${width} numbers for cycle ${row}, got "${line.slice(0, 60)}"`);
}

async function countRows(path: string): Promise<number> {
  let lines = 0;
  for await (const line of linesOf(path)) if (line !== "") lines++;
  return Math.max(0, lines - 1);
}

/** The columns of cycles.csv, as means over blocks of rows. Empty cells are left out, and a block of them is NaN. */
export async function readSeries(
  path: string,
  mostPoints: number,
  leastRows: number,
): Promise<Record<string, Float64Array>> {
  const rows = existsSync(path) ? await countRows(path) : 0;
  if (rows < leastRows && existsSync(path)) {
    refusePath(path, `it has ${rows} rows that end in a line feed, but the run wrote ${leastRows}`);
  }
  if (rows === 0) return Object.fromEntries(FIXED_COLUMNS.map((name) => [name, new Float64Array(0)]));
  const blockLength = Math.max(1, Math.ceil(rows / mostPoints));
  const blocks = () => new Float64Array(Math.ceil(rows / blockLength));
  let columns: { name: string; sums: Float64Array; counts: Float64Array }[] = [];
  let row = 0;
  for await (const line of linesOf(path)) {
    if (row === 0) columns = columnsOf(path, line).map((name) => ({ name, sums: blocks(), counts: blocks() }));
    else {
      const block = Math.floor((row - 1) / blockLength);
      for (const [column, value] of numbersOf(path, line, row, columns.length).entries()) {
        if (Number.isNaN(value)) continue;
        columns[column].sums[block] += value;
        columns[column].counts[block]++;
      }
    }
    // A run in progress may have added rows since they were counted.
    if (row++ === rows) break;
  }
  return Object.fromEntries(columns.map(({ name, sums, counts }) => [name, sums.map((sum, at) => sum / counts[at])]));
}
