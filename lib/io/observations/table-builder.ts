import { EnsdaError } from "../../core/errors.js";
import type { DateTime } from "../../core/time/date-time.js";
import type { ObservationTable, RejectionReason } from "./observation-table.js";

export const MAX_OBSERVATIONS = 10_000_000;

export interface ObservationRow {
  line: number;
  lat: number;
  lon: number;
  value: number;
  errorSd: number;
  level: number;
  levelUnits: string | undefined;
  variable: string;
  type: string;
  time: DateTime | undefined;
  station: string;
  rejected: RejectionReason | undefined;
  /** In every row of a file, or in none. */
  evaluated?: boolean;
}

const NUMBERS = ["line", "lat", "lon", "value", "errorSd", "level"] as const;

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
  private readonly levelUnits: (string | undefined)[] = [];
  private readonly variable: string[] = [];
  private readonly type: string[] = [];
  private readonly time: (DateTime | undefined)[] = [];
  private readonly station: string[] = [];
  private readonly rejected: (RejectionReason | undefined)[] = [];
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
    this.levelUnits.push(row.levelUnits);
    this.variable.push(this.shared(row.variable));
    this.type.push(this.shared(row.type));
    this.time.push(row.time);
    this.station.push(this.shared(row.station));
    this.rejected.push(row.rejected ?? (row.errorSd === 0 ? "zero-error" : undefined));
    if (row.evaluated !== undefined) this.evaluated.push(row.evaluated);
    this.count++;
  }

  /** A file with no rows gives an empty table: a cycle may have no observations. */
  finish(notes: readonly string[]): ObservationTable {
    const { path, count, levelUnits, variable, type, time, station, rejected } = this;
    const [lineNumbers, lat, lon, value, errorSd, level] = this.numbers.map((column) => column.subarray(0, count));
    const lines = Int32Array.from(lineNumbers);
    const exact = [...lines.filter((_, row) => rejected[row] === "zero-error")];
    return {
      path,
      count,
      lines,
      lat,
      lon,
      value,
      errorSd,
      level,
      levelUnits,
      variable,
      type,
      time,
      station,
      rejected,
      ...(this.evaluated.length > 0 && { evaluated: this.evaluated }),
      notes: [...notes, ...describeZeroErrors(exact)],
    };
  }

  private shared(text: string): string {
    const known = this.texts.get(text);
    if (known !== undefined) return known;
    this.texts.set(text, text);
    return text;
  }
}
