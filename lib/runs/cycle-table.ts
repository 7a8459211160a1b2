/** cycles.csv, written as the run goes, in constant memory. */
import { createHash, type Hash } from "node:crypto";
import { createReadStream, existsSync } from "node:fs";
import { open } from "node:fs/promises";
import { refusePath } from "../core/errors.js";
import type { Cycle } from "../cycling/cycle.js";
import { DepartureHistory } from "../diagnostics/departures.js";
import { writeAtomically, writeFault } from "../io/atomic-file.js";
import { csvLine } from "../io/csv-writer.js";

export const FIXED_COLUMNS = [
  "cycle",
  "time_hours",
  "background_error",
  "background_spread",
  "analysis_error",
  "analysis_spread",
  "observations",
  "innovation_rms",
  "innovation_expected_rms",
];

/** They follow the fixed ones in a run with a control. */
export const CONTROL_COLUMNS = ["control_background_error", "control_analysis_error"];

/** With no truth, each type has these two, named as "assimilated_rms.TYPE" is. */
export const TYPE_COLUMN = /^(assimilated|evaluated)_(rms|expected_rms)\.(.*)$/s;
/** A type for each station would otherwise make the table grow with their number. */
const MOST_COLUMNS_FOR_TYPES = 100;

const PIECE_CHARACTERS = 2 ** 16;
const LONGEST_DELAY_MS = 1000;

/** What the table held when a checkpoint was written. */
export interface TableMark {
  readonly columns: readonly string[];
  readonly rows: number;
  /** Of the rows without their trailing commas, which a later column adds to. */
  readonly sha256: string;
}

/** The lines that have been ended: a killed run may leave half of one more. */
export async function* linesOf(path: string): AsyncGenerator<string> {
  let rest = "";
  try {
    for await (const text of createReadStream(path, "utf8")) {
      const lines = (rest + text).split("\n");
      rest = lines.pop() ?? "";
      for (const line of lines) yield line.trim();
    }
  } catch (error) {
    refusePath(path, `cannot read it: ${(error as Error).message}`, error);
  }
}

const unpadded = (row: string): string => row.replace(/,+$/, "");

async function* rowsOf(path: string, count: number): AsyncGenerator<string> {
  if (count === 0 || !existsSync(path)) return;
  let index = 0;
  for await (const line of linesOf(path)) {
    if (index > 0) yield unpadded(line);
    if (index++ === count) return;
  }
}

async function hashRows(path: string, count: number): Promise<Hash> {
  const hash = createHash("sha256");
  for await (const row of rowsOf(path, count)) hash.update(`${row}\n`);
  return hash;
}

/** Whether the file still begins with the rows that were marked. */
export async function tableHolds(path: string, { rows, sha256 }: TableMark): Promise<boolean> {
  return (await hashRows(path, rows)).digest("hex") === sha256;
}

function fixedCells({ cycle, timeHours, background, analysis, observations, prior }: Cycle): number[] {
  const { values, errorVariances } = observations;
  let [squares, expectedSquares] = [0, 0];
  for (let index = 0; index < values.length; index++) {
    squares += (values[index] - prior.mean[index]) ** 2;
    expectedSquares += errorVariances[index] + prior.variance[index];
  }
  const innovations = [Math.sqrt(squares / values.length), Math.sqrt(expectedSquares / values.length)];
  const scores = [background.error, background.spread, analysis.error, analysis.spread];
  return [cycle, timeHours, ...scores, values.length, ...innovations];
}

export class CycleTable {
  readonly #columns: string[];
  #pending = "";
  #writtenAtMs = performance.now();

  private constructor(
    private readonly path: string,
    columns: readonly string[],
    private rows: number,
    private readonly hash: Hash,
    /** Called before each write. */
    private readonly checkLock: () => void,
  ) {
    this.#columns = [...columns];
  }

  /** Cuts the file back to a mark or, with none, to its header. */
  static async open(path: string, mark: TableMark | undefined, checkLock: () => void): Promise<CycleTable> {
    const { columns = FIXED_COLUMNS, rows = 0 } = mark ?? {};
    const table = new CycleTable(path, columns, rows, await hashRows(path, rows), checkLock);
    await table.#rewrite();
    return table;
  }

  async add(cycle: Cycle): Promise<void> {
    const width = this.#columns.length;
    const cells: (number | undefined)[] = fixedCells(cycle);
    if (cycle.control) {
      cells[this.#columnOf(CONTROL_COLUMNS[0])] = cycle.control.background.error;
      cells[this.#columnOf(CONTROL_COLUMNS[1])] = cycle.control.analysis.error;
    }
    if (!cycle.truth) this.#addTypes(cells, "assimilated", cycle);
    if (cycle.evaluated) this.#addTypes(cells, "evaluated", cycle.evaluated);
    for (const [name, estimate] of Object.entries(cycle.estimates)) {
      if (typeof estimate === "number") cells[this.#columnOf(name)] = estimate;
      else for (const [key, value] of Object.entries(estimate)) cells[this.#columnOf(`${name}.${key}`)] = value;
    }
    // An estimate may first appear at any time, as when a new type of observation arrives.
    if (this.#columns.length > width) {
      await this.flush();
      await this.#rewrite();
    }
    cells.length = this.#columns.length;
    const row = csvLine(cells);
    this.hash.update(`${row.endsWith(",") ? unpadded(row) : row}\n`);
    this.#pending += `${row}\n`;
    this.rows++;
    const isLate = performance.now() - this.#writtenAtMs > LONGEST_DELAY_MS;
    if (isLate || this.#pending.length > PIECE_CHARACTERS) await this.flush();
  }

  /** Puts every row on the disk. */
  async mark(): Promise<TableMark> {
    await this.flush({ sync: true });
    return { columns: [...this.#columns], rows: this.rows, sha256: this.hash.copy().digest("hex") };
  }

  async flush({ sync = false } = {}): Promise<void> {
    this.checkLock();
    try {
      const file = await open(this.path, "a");
      try {
        await file.writeFile(this.#pending);
        if (sync) await file.sync();
      } finally {
        await file.close();
      }
    } catch (error) {
      throw writeFault(this.path, error);
    }
    this.#pending = "";
    this.#writtenAtMs = performance.now();
  }

  #addTypes(
    cells: (number | undefined)[],
    use: string,
    { observations, prior }: Pick<Cycle, "observations" | "prior">,
  ): void {
    const history = new DepartureHistory();
    history.add(observations, prior, prior);
    for (const [type, { innovation }] of Object.entries(history.summary())) {
      if (this.#columns.length > MOST_COLUMNS_FOR_TYPES && !this.#columns.includes(`${use}_rms.${type}`)) continue;
      cells[this.#columnOf(`${use}_rms.${type}`)] = innovation.rms;
      cells[this.#columnOf(`${use}_expected_rms.${type}`)] = innovation.expectedRms;
    }
  }

  #columnOf(name: string): number {
    const index = this.#columns.indexOf(name, FIXED_COLUMNS.length);
    return index < 0 ? this.#columns.push(name) - 1 : index;
  }

  #rewrite(): Promise<void> {
    return writeAtomically(this.path, this.#paddedText());
  }

  async *#paddedText(): AsyncGenerator<string> {
    let text = `${csvLine(this.#columns.map((name) => name.replace(/[\r\n]/g, " ")))}\n`;
    for await (const row of rowsOf(this.path, this.rows)) {
      text += `${row}${",".repeat(Math.max(0, this.#columns.length - row.split(",").length))}\n`;
      if (text.length < PIECE_CHARACTERS) continue;
      yield text;
      text = "";
    }
    yield text;
  }
}
