import { EnsdaError } from "../../core/errors.js";
import type { ObservationTable, OTHER_COLUMNS } from "./observation-table.js";

const MAX_OBSERVATIONS = 10_000_000;

const NUMBERS = ["line", "lat", "lon", "value", "errorSd", "level"] as const;

type Cells = { [Name in (typeof OTHER_COLUMNS)[number]]: ObservationTable[Name][number][] };

/** `evaluated` is in every row of a file, or in none. */
export type ObservationRow = Record<(typeof NUMBERS)[number], number> & {
  [Name in keyof Cells]: Cells[Name][number];
} & { evaluated?: boolean };

const MOST_LINES_LISTED = 10;

function describeZeroErrors(lines: readonly number[]): string[] {
  if (lines.length === 0) return [];
  const listed = lines.slice(0, MOST_LINES_LISTED).join(", ") + (lines.length > MOST_LINES_LISTED ? ", …" : "");
  return [`observations rejected for an error of 0: ${lines.length}, on line${lines.length > 1 ? "s" : ""} ${listed}`];
}

/** Collects rows into columns, and rejects those that claim to be exact. Equal texts share one string. */
export class TableBuilder {
  private count = 0;
  private readonly numbers: Float64Array[];
  private readonly texts = new Map<string, string>();
  private readonly cells: Cells = { levelUnits: [], variable: [], type: [], time: [], station: [], rejected: [] };
  private readonly evaluated: boolean[] = [];

  constructor(
    private readonly path: string,
    capacity: number,
  ) {
    if (capacity > MAX_OBSERVATIONS) {
      const message = `${path}: ${capacity} observations exceed the limit of ${MAX_OBSERVATIONS}; split the file`;
      throw new EnsdaError("ENSDA_TOO_LARGE", message);
    }
    this.numbers = NUMBERS.map(() => new Float64Array(capacity));
  }

  add(row: ObservationRow): void {
    for (let column = 0; column < NUMBERS.length; column++) this.numbers[column][this.count] = row[NUMBERS[column]];
    this.cells.levelUnits.push(row.levelUnits);
    this.cells.variable.push(this.shared(row.variable));
    this.cells.type.push(this.shared(row.type));
    this.cells.time.push(row.time);
    this.cells.station.push(this.shared(row.station));
    this.cells.rejected.push(row.rejected ?? (row.errorSd === 0 ? "zero-error" : undefined));
    if (row.evaluated !== undefined) this.evaluated.push(row.evaluated);
    this.count++;
  }

  /** A file with no rows gives an empty table: a cycle may have no observations. */
  finish(notes: readonly string[]): ObservationTable {
    const { path, count, cells, evaluated } = this;
    const [lineNumbers, lat, lon, value, errorSd, level] = this.numbers.map((column) => column.subarray(0, count));
    const lines = Int32Array.from(lineNumbers);
    const exact = [...lines.filter((_, row) => cells.rejected[row] === "zero-error")];
    const columns = { lines, lat, lon, value, errorSd, level, ...cells, ...(evaluated.length > 0 && { evaluated }) };
    return { path, count, ...columns, notes: [...notes, ...describeZeroErrors(exact)] };
  }

  private shared(text: string): string {
    const known = this.texts.get(text);
    if (known !== undefined) return known;
    this.texts.set(text, text);
    return text;
  }
}
