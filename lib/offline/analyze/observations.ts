/** The rows of all observation files as one table, in the ensemble's names and units. */

import { realpath } from "node:fs/promises";
import { refuse, throwIfAborted } from "../../core/errors.js";
import { suggestName } from "../../core/nearest-name.js";
import { fieldNamed } from "../../core/state/field-names.js";
import type { GriddedField } from "../../core/state/fields.js";
import type { ObservationTable } from "../../io/observations/observation-table.js";
import { readObservations } from "../../io/observations/read-observations.js";
import type { Note, Settings } from "./options.js";

export interface JoinedTable extends ObservationTable {
  /** The file of each row. */
  readonly files: readonly string[];
}

const MOST_NAMES_LISTED = 20;

function join(tables: readonly ObservationTable[]): JoinedTable {
  const count = tables.reduce((sum, table) => sum + table.count, 0);
  const numbers = <Column extends Float64Array | Int32Array>(
    joined: Column,
    columnOf: (table: ObservationTable) => Column,
  ): Column => {
    let offset = 0;
    for (const table of tables) {
      joined.set(columnOf(table), offset);
      offset += table.count;
    }
    return joined;
  };
  const cells = <Cell>(columnOf: (table: ObservationTable) => readonly Cell[]): Cell[] =>
    ([] as Cell[]).concat(...tables.map(columnOf));
  return {
    path: tables.map(({ path }) => path).join(", "),
    count,
    files: cells((table) => new Array<string>(table.count).fill(table.path)),
    lines: numbers(new Int32Array(count), (table) => table.lines),
    lat: numbers(new Float64Array(count), (table) => table.lat),
    lon: numbers(new Float64Array(count), (table) => table.lon),
    value: numbers(new Float64Array(count), (table) => table.value),
    errorSd: numbers(new Float64Array(count), (table) => table.errorSd),
    level: numbers(new Float64Array(count), (table) => table.level),
    levelUnits: cells((table) => table.levelUnits),
    variable: cells((table) => table.variable),
    type: cells((table) => table.type),
    time: cells((table) => table.time),
    station: cells((table) => table.station),
    rejected: cells((table) => table.rejected),
    notes: tables.flatMap(({ path, notes }) => notes.map((note) => (note.includes(path) ? note : `${path}: ${note}`))),
  };
}

async function readAll({ observations, observationFormat, signal }: Settings): Promise<JoinedTable> {
  const tables = new Map<string, ObservationTable>();
  for (const path of observations) {
    throwIfAborted(signal);
    const table = await readObservations(path, observationFormat);
    // A pipe has no real path.
    const identity = await realpath(path).catch(() => path);
    if (tables.has(identity)) refuse(`${path}: given twice, so its observations would count double`);
    tables.set(identity, table);
  }
  return join([...tables.values()]);
}

/** Refuses a name that is not one of the analysed variables. */
export function requireField(fields: readonly GriddedField[], name: string, option: string): GriddedField {
  const field = fields.find((candidate) => candidate.name === name);
  if (field) return field;
  const names = fields.map((candidate) => candidate.name);
  refuse(`${option}: no variable "${name}" is analysed. ${suggestName(name, names)}`);
}

/** For each row, the setting under its name in the first column that has one. A setting that no row takes is refused. */
function settingsByRow<Value>(
  option: string,
  settings: Readonly<Record<string, Value>>,
  columns: readonly (readonly string[])[],
): (Value | undefined)[] {
  const byName = new Map(Object.entries(settings));
  if (byName.size === 0) return [];
  const names = columns[0].map((_, row) => columns.find((column) => byName.has(column[row]))?.[row]);
  const taken = new Set(names);
  const idle = [...byName.keys()].find((name) => !taken.has(name));
  if (idle === undefined) return names.map((name) => (name === undefined ? undefined : byName.get(name)));
  const known = [...new Set(columns.flat())].filter((name) => name !== "").slice(0, MOST_NAMES_LISTED);
  const advice = known.includes(idle) ? "Other entries cover all its rows." : suggestName(idle, known);
  refuse(`${option}: "${idle}" applies to no observation. ${advice}`);
}

/** Each row's variable as the ensemble spells it, so that two names for one quantity are screened together. */
function ensembleNames(table: JoinedTable, fields: readonly GriddedField[], map: Settings["map"]): string[] {
  const mapped = settingsByRow("map", map, [table.type, table.variable]);
  const matched = new Map<string, string>();
  return table.variable.map((name, row) => {
    const known = mapped[row] ?? matched.get(name);
    if (known !== undefined) return known;
    const match = fieldNamed(fields, name, `${table.files[row]}, line ${table.lines[row]}`)?.name ?? name;
    matched.set(name, match);
    return match;
  });
}

export async function loadObservations(
  settings: Settings,
  fields: readonly GriddedField[],
  note: Note,
): Promise<JoinedTable> {
  for (const target of Object.values(settings.map)) requireField(fields, target, "map");
  const table = await readAll(settings);
  for (const text of table.notes) note(text);

  const variable = ensembleNames(table, fields, settings.map);
  const conversions = settingsByRow("convert", settings.convert, [table.type, table.variable, variable]);
  for (const [row, conversion] of conversions.entries()) {
    if (!conversion) continue;
    table.value[row] = table.value[row] * conversion.scale + conversion.offset;
    table.errorSd[row] *= Math.abs(conversion.scale);
  }
  return { ...table, variable };
}

/** The rows that nothing has rejected so far. */
export function acceptedRows({ count, rejected }: ObservationTable): Int32Array {
  return Int32Array.from({ length: count }, (_, row) => row).filter((row) => rejected[row] === undefined);
}

export function gather(column: Float64Array, rows: Int32Array): Float64Array {
  return Float64Array.from(rows, (row) => column[row]);
}
