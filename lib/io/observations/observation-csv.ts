import { refusePath } from "../../core/errors.js";
import { HEADER_SEARCH_LINES, openCsvTable } from "../csv/csv-table.js";
import { NumberReader } from "../csv/number-reader.js";
import { positionColumns } from "../csv/positions.js";
import { lineFault, quoted } from "../line-fault.js";
import { layoutOf, type Quantity } from "./csv-layout.js";
import { levelReader } from "./csv-levels.js";
import type { Cells, CsvReading, RowReader } from "./csv-reading.js";
import { timeReader } from "./csv-times.js";
import type { ObservationFileOptions } from "./file-options.js";
import { NameLookup } from "./name-lookup.js";
import type { ObservationTable } from "./observation-table.js";
import { TableBuilder } from "./table-builder.js";

function refuseHeadless(text: string, path: string, { columns }: ObservationFileOptions, allowsPlane: boolean): never {
  const first = /\S.*/.exec(text)?.[0];
  const wanted = `${columns?.lat ?? "lat"} and ${columns?.lon ?? "lon"}${allowsPlane ? " (or x, off the sphere)" : ""}`;
  const cause = first
    ? `no header with ${wanted} in the first ${HEADER_SEARCH_LINES} lines, which start ${quoted(first)}; ` +
      "add one, or name the columns with --obs-column lat=HEADER --obs-column lon=HEADER"
    : "the file is empty";
  refusePath(path, cause);
}

/** The standard deviation that a row gives, or NaN. */
function writtenErrorSd({ numbers, fault }: CsvReading, quantity: Quantity, cells: Cells, line: number): number {
  const column = quantity.error ?? quantity.variance;
  if (!column) return Number.NaN;
  const error = numbers.read(cells[column.index], column, line);
  if (error < 0) {
    const text = cells[column.index];
    throw fault(`${quoted(column.header)} must be above 0, and is ${quoted(text)}; ${numbers.remedyFor(text)}`, line);
  }
  return column === quantity.variance ? Math.sqrt(error) : error;
}

function useReader({ roles: { use }, fault }: CsvReading): RowReader<boolean | undefined> {
  return (cells, line) => {
    if (!use) return undefined;
    const text = cells[use.index];
    if (/^(assimilate|evaluate|)$/i.test(text)) return /^e/i.test(text);
    const remedy = "if the column means something else, set it aside with --obs-column use=";
    throw fault(`${quoted(use.header)} must be assimilate or evaluate, and is ${quoted(text)}; ${remedy}`, line);
  };
}

/** Gives each row's latitude and longitude or, in a plane, its y and x. */
function positionReader({ table, roles, numbers }: CsvReading, isPlane: boolean) {
  const columns = isPlane ? roles : positionColumns(table, roles);
  return (role: "lat" | "lon", cells: Cells, line: number): number => {
    const column = columns[role];
    if (!column) return 0;
    if (isPlane) return numbers.read(cells[column.index], column, line);
    return numbers.readDegrees(cells[column.index], role === "lat" ? "latitude" : "longitude", column, line);
  };
}

/** With `allowsPlane`, a file with no latitude and longitude may have x, and perhaps y, in their roles. */
function openTable(text: string, path: string, options: ObservationFileOptions, allowsPlane: boolean) {
  const { columns } = options;
  const onSphere = openCsvTable(text, path, columns);
  if (onSphere) return { table: onSphere, columns, isPlane: false };
  const mayBePlane = allowsPlane && !columns?.lat && !columns?.lon;
  const table = mayBePlane ? openCsvTable(text, path, { ...columns, lon: "x" }, true) : undefined;
  if (!table) refuseHeadless(text, path, options, allowsPlane);
  const lat = table.columns.some(({ key }) => key === "y") ? "y" : "";
  return { table, columns: { ...columns, lon: "x", lat }, isPlane: true };
}

/** Reads a long table (a row an observation) or a wide one (a column a variable). `path` names the file in messages. */
export function parseObservationCsv(
  text: string,
  path: string,
  options: ObservationFileOptions = {},
  allowsPlane = false,
): ObservationTable {
  const { table, columns, isPlane } = openTable(text, path, options, allowsPlane);
  const fault = (message: string, line = table.headerLine) => lineFault(path, line, message);
  const { roles, quantities, notes } = layoutOf({ table, options: { ...options, columns }, fault });
  const builder = new TableBuilder(path, table.filledLines * quantities.length);
  const numbers = new NumberReader(table, { ...options, hasFlags: true });
  const reading = { table, roles, numbers, options, notes, fault };
  const coordinateOf = positionReader(reading, isPlane);
  const isEvaluated = useReader(reading);
  const levelOf = levelReader(reading);
  const timeOf = timeReader(reading);
  const names = new NameLookup("--obs-variable", options.rename);
  const errorSds = new NameLookup("--obs-error", options.errorSds);

  table.forEachRow((cells, line) => {
    const lat = coordinateOf("lat", cells, line);
    const lon = coordinateOf("lon", cells, line);
    const evaluated = isEvaluated(cells, line);
    const { level, levelUnits } = levelOf(cells, line);
    const time = timeOf(cells, line);
    const station = roles.station ? cells[roles.station.index] : "";
    for (const quantity of quantities) {
      const source = quantity.name ?? (roles.variable ? cells[roles.variable.index] : "");
      const variable = names.get(source) ?? source;
      const value = numbers.read(cells[quantity.value.index], quantity.value, line);
      const defaultSd = errorSds.get(variable) ?? errorSds.get(source) ?? options.errorSd;
      if (defaultSd === undefined && !quantity.error && !quantity.variance && variable !== "" && !Number.isNaN(value)) {
        throw fault(`${quoted(variable)} has no error; add an error column, or give --obs-error ${variable}=SD`, line);
      }
      const writtenSd = Number.isNaN(value) ? Number.NaN : writtenErrorSd(reading, quantity, cells, line);
      const errorSd = Number.isNaN(writtenSd) ? (defaultSd ?? Number.NaN) : writtenSd;
      const type = (roles.type && cells[roles.type.index]) || variable;
      const rejected = variable === "" || Number.isNaN(lat + lon + value + errorSd) ? "missing" : undefined;
      builder.add({
        line,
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
        evaluated,
      });
    }
  });
  numbers.finish();
  names.finish(path);
  errorSds.finish(path);
  return { ...builder.finish(notes), ...(isPlane && { planeAxes: roles.lat ? 2 : 1 }) };
}
