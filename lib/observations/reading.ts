/** The rows of all observation files as one table, in the ensemble's names and units. */

import { realpath } from "node:fs/promises";
import { refuse, throwIfAborted } from "../core/errors.js";
import { suggestName } from "../core/nearest-name.js";
import { fieldNamed } from "../core/state/field-names.js";
import type { Field } from "../core/state/fields.js";
import type { JoinedTable, ObservationTable } from "../io/observations/observation-table.js";
import { type ObservationFileOptions, readObservations } from "../io/observations/read-observations.js";
import type { TableSettings } from "./table-options.js";

const MOST_NAMES_LISTED = 20;

export async function readTables(
  paths: readonly string[],
  format: ObservationFileOptions | undefined,
  { signal, allowsPlane }: { signal?: AbortSignal; allowsPlane?: boolean },
): Promise<ObservationTable[]> {
  const tables = new Map<string, ObservationTable>();
  for (const path of paths) {
    throwIfAborted(signal);
    const table = await readObservations(path, format, allowsPlane);
    // A pipe has no real path.
    const identity = await realpath(path).catch(() => path);
    if (tables.has(identity)) refuse(`${path}: given twice, so its observations would count double`);
    const [first = table] = tables.values();
    if (first.planeAxes !== table.planeAxes) refuse(`${path} and ${first.path} give positions in different ways`);
    tables.set(identity, table);
  }
  return [...tables.values()];
}

/** Refuses a name that is not one of the analysed variables. */
export function requireField(fields: readonly Field[], name: string, option: string): Field {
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
function ensembleNames(table: JoinedTable, fields: readonly Field[], map: Record<string, string>): string[] {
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

/** Leaves `table` as it is: what one state cannot use, another may. */
export function inTermsOf(
  fields: readonly Field[],
  table: JoinedTable,
  { map = {}, convert = {} }: TableSettings,
): JoinedTable {
  for (const target of Object.values(map)) requireField(fields, target, "map");
  const variable = ensembleNames(table, fields, map);
  const conversions = settingsByRow("convert", convert, [table.type, table.variable, variable]);
  const [value, errorSd] = [table.value, table.errorSd].map((column) =>
    conversions.length > 0 ? column.slice() : column,
  );
  for (const [row, conversion] of conversions.entries()) {
    if (!conversion) continue;
    value[row] = value[row] * conversion.scale + conversion.offset;
    errorSd[row] *= Math.abs(conversion.scale);
  }
  return { ...table, variable, value, errorSd, rejected: [...table.rejected] };
}
