import { EnsdaError } from "../../core/errors.js";
import { HEADER_SEARCH_LINES, openCsvTable } from "../csv/csv-table.js";
import { NumberReader } from "../csv/number-reader.js";
import { positionColumns } from "../csv/positions.js";
import { lineFault, quoted } from "../line-fault.js";
import { layoutOf, type Quantity } from "./csv-layout.js";
import { levelReader } from "./csv-levels.js";
import { timeReader } from "./csv-times.js";
import type { ObservationFileOptions } from "./file-options.js";
import { NameLookup } from "./name-lookup.js";
import type { ObservationTable } from "./observation-table.js";
import { TableBuilder } from "./table-builder.js";

function noHeader(text: string, path: string, { columns }: ObservationFileOptions): EnsdaError {
  const first = /\S.*/.exec(text)?.[0];
  const wanted = `${columns?.lat ?? "lat"} and ${columns?.lon ?? "lon"}`;
  const cause = first
    ? `no header with ${wanted} in the first ${HEADER_SEARCH_LINES} lines, which start ${quoted(first)}; ` +
      "add one, or name the columns with --obs-column lat=HEADER --obs-column lon=HEADER"
    : "the file is empty";
  return new EnsdaError("ENSDA_INVALID_FILE", `${path}: ${cause}`);
}

/** The standard deviation that a row gives, or NaN. */
function writtenErrorSd(
  path: string,
  quantity: Quantity,
  numbers: NumberReader,
  cells: readonly string[],
  line: number,
): number {
  const column = quantity.error ?? quantity.variance;
  if (!column) return Number.NaN;
  const error = numbers.read(cells[column.index], column, line);
  if (error < 0) {
    const text = cells[column.index];
    throw lineFault(
      path,
      line,
      `${quoted(column.header)} must be above 0, and is ${quoted(text)}; ${numbers.remedyFor(text)}`,
    );
  }
  return column === quantity.variance ? Math.sqrt(error) : error;
}

/** Reads a long table (a row an observation) or a wide one (a column a variable). `path` names the file in messages. */
export function parseObservationCsv(
  text: string,
  path: string,
  options: ObservationFileOptions = {},
): ObservationTable {
  const table = openCsvTable(text, path, options.columns);
  if (!table) throw noHeader(text, path, options);
  const { roles, quantities, notes: layoutNotes } = layoutOf(table, options);
  const notes = [...layoutNotes];
  const position = positionColumns(table, roles);
  const builder = new TableBuilder(path, table.filledLines * quantities.length);
  const numbers = new NumberReader(table, { ...options, hasFlags: true });
  const levelOf = levelReader(table, roles, numbers, options.levelUnits);
  const timeOf = timeReader(table, roles, numbers, options.dateOrder, (note) => notes.push(note));
  const names = new NameLookup("--obs-variable", options.rename);
  const errorSds = new NameLookup("--obs-error", options.errorSds);

  table.forEachRow((cells, line) => {
    const lat = numbers.readDegrees(cells[position.lat.index], "latitude", position.lat, line);
    const lon = numbers.readDegrees(cells[position.lon.index], "longitude", position.lon, line);
    const { level, levelUnits } = levelOf(cells, line);
    const time = timeOf(cells, line);
    const station = roles.station ? cells[roles.station.index] : "";
    for (const quantity of quantities) {
      const source = quantity.name ?? (roles.variable ? cells[roles.variable.index] : "");
      const variable = names.get(source) ?? source;
      const value = numbers.read(cells[quantity.value.index], quantity.value, line);
      const defaultSd = errorSds.get(variable) ?? errorSds.get(source) ?? options.errorSd;
      if (defaultSd === undefined && !quantity.error && !quantity.variance && variable !== "" && !Number.isNaN(value)) {
        throw lineFault(
          path,
          line,
          `${quoted(variable)} has no error; add an error column, or give --obs-error ${variable}=SD`,
        );
      }
      const writtenSd = Number.isNaN(value) ? Number.NaN : writtenErrorSd(path, quantity, numbers, cells, line);
      const errorSd = Number.isNaN(writtenSd) ? (defaultSd ?? Number.NaN) : writtenSd;
      const type = (roles.type && cells[roles.type.index]) || variable;
      const rejected = variable === "" || Number.isNaN(lat + lon + value + errorSd) ? "missing" : undefined;
      builder.add({ line, lat, lon, value, errorSd, level, levelUnits, variable, type, time, station, rejected });
    }
  });
  numbers.finish();
  names.finish(path);
  errorSds.finish(path);
  return builder.finish(notes);
}
