import type { DateTime } from "../../core/time/date-time.js";

/** Why an observation is not used. Checkpoints hold places in this list, so a new reason goes last. */
export const REJECTIONS = {
  missing: "a value that is needed is missing",
  flagged: "the file's own quality flag",
  "zero-error": "an error of 0, which would give it infinite weight",
  "unknown-variable": "not a variable that is analysed",
  "outside-grid": "outside the grid",
  "outside-levels": "above or below the levels",
  "unusable-level": "no level, or one that the variable's vertical axis cannot place",
  masked: "on a masked cell",
  "outside-window": "outside the time window",
  duplicate: "repeats an earlier one",
  thinned: "too near one that was kept",
  outlier: "too far from the prior",
  "below-ground": "at a pressure above the surface pressure of some member",
};

export type RejectionReason = keyof typeof REJECTIONS;

/** Observations in the order of their file, held as columns so that millions of rows stay small. */
export interface ObservationTable {
  readonly path: string;
  readonly count: number;
  /** Where each row is in the file, from 1. */
  readonly lines: Int32Array;
  /** Degrees. These four may be NaN in a rejected row, and only there. */
  readonly lat: Float64Array;
  readonly lon: Float64Array;
  readonly value: Float64Array;
  readonly errorSd: Float64Array;
  /** For positions off the sphere: `lon` holds x and, with two axes, `lat` holds y. */
  readonly planeAxes?: 1 | 2;
  /** NaN where there is none, as at the surface. */
  readonly level: Float64Array;
  /** "Pa", "hPa", "m", "level" (a model level, from 1) or "surface". None means the ensemble's own units. */
  readonly levelUnits: readonly (string | undefined)[];
  readonly variable: readonly string[];
  /** The variable, unless the file gives a type. */
  readonly type: readonly string[];
  readonly time: readonly (DateTime | undefined)[];
  /** Empty where there is none. */
  readonly station: readonly string[];
  /** Whether a row is only predicted and scored. Absent where no file has the column `use`. */
  readonly evaluated?: readonly boolean[];
  /** Each stage sets its own reasons, and passes over rows that have one. */
  readonly rejected: (RejectionReason | undefined)[];
  /** What the user should be told about how the file was read. */
  readonly notes: readonly string[];
}

/** The rows of one or more files. */
export interface JoinedTable extends ObservationTable {
  /** The file of each row. */
  readonly files: readonly string[];
}

const NUMBER_COLUMNS = ["lines", "lat", "lon", "value", "errorSd", "level"] as const;
export const OTHER_COLUMNS = ["levelUnits", "variable", "type", "time", "station", "rejected"] as const;

export function joinTables(tables: readonly ObservationTable[]): JoinedTable {
  const count = tables.reduce((sum, table) => sum + table.count, 0);
  const numbers = (name: (typeof NUMBER_COLUMNS)[number]) => {
    const joined = name === "lines" ? new Int32Array(count) : new Float64Array(count);
    let offset = 0;
    for (const table of tables) {
      joined.set(table[name], offset);
      offset += table.count;
    }
    return joined;
  };
  const cells = <Cell>(columnOf: (table: ObservationTable) => readonly Cell[]): Cell[] =>
    ([] as Cell[]).concat(...tables.map(columnOf));
  const hasUse = tables.some(({ evaluated }) => evaluated);
  return {
    ...tables[0],
    ...Object.fromEntries(NUMBER_COLUMNS.map((name) => [name, numbers(name)])),
    ...Object.fromEntries(OTHER_COLUMNS.map((name) => [name, cells<unknown>((table) => table[name])])),
    path: tables.map(({ path }) => path).join(", "),
    count,
    files: cells((table) => new Array<string>(table.count).fill(table.path)),
    evaluated: hasUse ? cells((table) => table.evaluated ?? new Array(table.count).fill(false)) : undefined,
    notes: tables.flatMap(({ path, notes }) => notes.map((note) => (note.includes(path) ? note : `${path}: ${note}`))),
  };
}

/** A copy of some rows. */
export function pickTable(table: JoinedTable, rows: Int32Array): JoinedTable {
  const cells = <Cell>(column: readonly Cell[]): Cell[] => Array.from(rows, (row) => column[row]);
  return {
    ...table,
    ...Object.fromEntries(NUMBER_COLUMNS.map((name) => [name, gather(table[name], rows)])),
    ...Object.fromEntries(OTHER_COLUMNS.map((name) => [name, cells<unknown>(table[name])])),
    count: rows.length,
    lines: rows.map((row) => table.lines[row]),
    files: cells(table.files),
    evaluated: table.evaluated && cells(table.evaluated),
  };
}

export function gather(column: ArrayLike<number>, rows: Int32Array): Float64Array {
  return new Float64Array(rows.length).map((_, index) => column[rows[index]]);
}

/** The places, among `count`, that pass a test. */
export function placesWhere(count: number, test: (place: number) => unknown): Int32Array {
  return new Int32Array(count).map((_, place) => place).filter(test);
}

export type Use = "assimilate" | "evaluate";

/** Whether nothing has rejected the row so far, and it has that use, if one is named. */
export function isTakenFor({ rejected, evaluated }: ObservationTable, row: number, use?: Use): boolean {
  return !rejected[row] && (!use || (use === "evaluate") === Boolean(evaluated?.[row]));
}

export function acceptedRows(table: ObservationTable, use?: Use): Int32Array {
  return placesWhere(table.count, (row) => isTakenFor(table, row, use));
}

/** Rows by a key, with the keys in order of first appearance. */
export function groupRows<Key>(rows: Iterable<number>, keyOf: (row: number) => Key): Map<Key, number[]> {
  const groups = new Map<Key, number[]>();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  return groups;
}
