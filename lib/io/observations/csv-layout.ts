import {
  assignRoles,
  type Column,
  type ColumnRoles,
  columnsNamed,
  headerKey,
  listHeaders,
  ROLES,
} from "../csv/column-roles.js";
import type { CsvTable } from "../csv/csv-table.js";
import type { CsvReading } from "./csv-reading.js";
import { looseTimeRoles } from "./csv-time-columns.js";

/** A column of observed values. A long table has one, and a wide table has one for each variable. */
export interface Quantity {
  readonly value: Column;
  readonly error?: Column;
  readonly variance?: Column;
  /** The file's name for it, unless each row gives one. */
  readonly name?: string;
}

/** What is known before the columns have their meanings. */
type Opened = Pick<CsvReading, "table" | "options" | "fault">;

const ERROR_WORDS = ["error", "err", "sd", "std", "sigma", "uncertainty"];
/** These are levels beside a value column. In a wide table they may be what was observed. */
const LEVEL_KEYS = ["pressure", "pres", "depth"];
const SITE_KEYS = ["", "id", "wmo", "wmoid", "index", "unnamed0", "elevation", "elev", "altitude", "alt"];

function longQuantity({ options, fault }: Opened, value: Column, roles: ColumnRoles): Quantity {
  if (roles.variable && options.variable) {
    throw fault(
      `the column "${roles.variable.header}" names the variables; to rename one, give --obs-variable ${options.variable}=OLD`,
    );
  }
  if (!roles.variable && !options.variable) {
    throw fault("no column names the variable; give --obs-variable NAME, or --obs-column variable=HEADER");
  }
  return { value, error: roles.error, variance: roles.variance, name: options.variable };
}

function numericColumns(table: CsvTable, columns: readonly Column[]): Column[] {
  const numeric = new Set<Column>();
  const textual = new Set<Column>();
  table.forEachRow((cells) => {
    for (const column of columns) {
      const cell = cells[column.index];
      if (/^[-+−]?[.,]?\d[\d.,]*(e[-+]?\d+)?$/i.test(cell)) numeric.add(column);
      else if (cell !== "") textual.add(column);
    }
  });
  return columns.filter((column) => numeric.has(column) || !textual.has(column));
}

/** The columns that options name, or that have an error column of their own; failing those, every numeric column. */
function wideQuantities({ table, options, fault }: Opened, free: readonly Column[], roles: ColumnRoles): Quantity[] {
  if (roles.variable)
    throw fault(`no column holds the values; give --obs-column value=HEADER, one of ${listHeaders(free)}`);
  const only = (found: Column[], what: string) => {
    if (found.length > 1) throw fault(`the columns ${listHeaders(found)} could each be ${what}; rename all but one`);
    return found.at(0);
  };
  const named = (word: string) => {
    const column = only(columnsNamed(free, word), word);
    if (column) return [column, word] as const;
    throw fault(`there is no column "${word}"; give --obs-variable NAME=HEADER, with one of ${listHeaders(free)}`);
  };
  const errorOf = ({ key, name }: Column) =>
    only(
      free.filter((other) => ERROR_WORDS.some((word) => key && [key + word, word + key].includes(other.key))),
      `the error of ${name}`,
    );
  const renamed = Object.values(options.rename ?? {});
  const words = [...Object.keys(options.errorSds ?? {}), ...(options.variable ? [options.variable] : [])];
  const names = new Map(
    [...words.filter((word) => !renamed.includes(word)), ...Object.keys(options.rename ?? {})].map(named),
  );
  const choosesColumns = options.variable !== undefined || renamed.length > 0;
  let values = free.filter((column) => names.has(column) || (!choosesColumns && errorOf(column)));
  if (!choosesColumns && (values.length === 0 || options.errorSd !== undefined)) {
    const errors = free.map(errorOf);
    const candidates = free.filter((column) => !errors.includes(column) && !SITE_KEYS.includes(column.key));
    const numeric = numericColumns(table, candidates);
    values = free.filter((column) => values.includes(column) || numeric.includes(column));
  }
  if (values.length === 0) throw fault(`no column holds values; the columns are ${listHeaders(table.columns)}`);
  for (const { name } of values)
    only(
      values.filter((other) => other.name === name),
      name,
    );
  const shared = roles.error ?? roles.variance;
  if (shared && values.length > 1) {
    throw fault(
      `"${shared.header}" could be the error of any of ${listHeaders(values)}; name it like "${values[0].name}_error", or give --obs-column value=HEADER`,
    );
  }
  return values.map((value) => ({
    value,
    error: errorOf(value) ?? roles.error,
    variance: roles.variance,
    name: names.get(value) ?? value.name,
  }));
}

function checkErrors({ value, error, variance }: Quantity, { fault }: Opened): void {
  if (error && variance) {
    throw fault(
      `both ${listHeaders([error, variance])} give the error; set one aside with --obs-column variance= or --obs-column error=`,
    );
  }
  if (error?.units === undefined || /^(1 ?)?(σ|sigma|sd|std)$/i.test(error.units)) return;
  const differ = value.units === undefined ? error.units === "%" : headerKey(error.units) !== headerKey(value.units);
  if (differ)
    throw fault(
      `the units of "${error.header}" are not those of "${value.header}"; give the error in the value's units`,
    );
}

/** Decides what each column of an observation table means. */
export function layoutOf(opened: Opened): { roles: ColumnRoles; quantities: Quantity[]; notes: string[] } {
  const { table, options, fault } = opened;
  const given = options.columns ?? {};
  const remedy = (role: string) => `choose one with --obs-column ${role}=HEADER`;
  const roles = assignRoles(table.columns, { roles: ROLES, given, remedy }, fault);
  const unassigned = () =>
    table.columns.filter((column) => column.header !== "" && !Object.values(roles).includes(column));
  const words = [options.variable ?? "", ...Object.keys({ ...options.rename, ...options.errorSds })];
  const observed = words.flatMap((word) => columnsNamed(table.columns, word));
  const unclaimed = unassigned().filter((column) => !observed.includes(column));
  Object.assign(roles, looseTimeRoles(unclaimed, roles, given));
  const free = unassigned();
  if (roles.value && !roles.level && given.level === undefined) {
    const levels = free.filter(({ key }) => LEVEL_KEYS.includes(key));
    if (levels.length > 1)
      throw fault(`the columns ${listHeaders(levels)} could each be the level; ${remedy("level")}`);
    roles.level = levels.at(0);
  }
  const quantities = roles.value ? [longQuantity(opened, roles.value, roles)] : wideQuantities(opened, free, roles);
  for (const quantity of quantities) checkErrors(quantity, opened);
  const used = new Set([roles.level, ...quantities.flatMap(({ value, error }) => [value, error])]);
  const unread = free.filter((column) => !used.has(column));
  const withUnits = [
    ...quantities.map(({ value }) => value).filter(({ units }) => units),
    ...(roles.units ? [roles.units] : []),
  ];
  const notes = [
    unread.length > 0 && `columns not read: ${listHeaders(unread)}`,
    withUnits.length > 0 &&
      `the units in ${listHeaders(withUnits)} convert nothing by themselves; check them against the ensemble's`,
    table.commentLines > 0 && `lines below the header skipped as # comments: ${table.commentLines}`,
  ];
  return { roles, quantities, notes: notes.filter((note) => note !== false) };
}
