import { quoted } from "../line-fault.js";
import type { CsvReading, RowReader } from "./csv-reading.js";
import { LEVEL_UNITS } from "./file-options.js";
import type { ObservationRow } from "./table-builder.js";

type Level = Pick<ObservationRow, "level" | "levelUnits">;

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/^(pa|pascals?)$/i, "Pa"],
  [/^(hpa|mb|mbar|millibars?|hectopascals?)$/i, "hPa"],
  [/^(m|metres?|meters?)$/i, "m"],
  [/^(model[ _])?level$/i, "level"],
  [/^(surface|sfc|surf)$/i, "surface"],
];
const NO_LEVEL: Level = { level: Number.NaN, levelUnits: undefined };
const SURFACE: Level = { level: Number.NaN, levelUnits: "surface" };

const unitsSpelled = (text: string) => SPELLINGS.find(([pattern]) => pattern.test(text))?.[1];

/** Units come from the cell ("500 hPa"), a column of units, the header or the option, in that order. */
export function levelReader({ table, roles, numbers, options, fault }: CsvReading): RowReader<Level> {
  const [{ level: column, levelUnits: unitsColumn }, optionUnits] = [roles, options.levelUnits];
  if (!column) {
    if (optionUnits) throw fault("--obs-level-units needs a level column; give --obs-column level=HEADER");
    return () => NO_LEVEL;
  }
  const unitsOf = (text: string, line: number) => {
    const units = unitsSpelled(text);
    if (units) return units;
    throw fault(`unknown level units ${quoted(text)}; use ${LEVEL_UNITS.join(", ")} or surface`, line);
  };
  const headerUnits = column.units && unitsOf(column.units, table.headerLine);
  if (headerUnits && optionUnits && headerUnits !== optionUnits) {
    throw fault(`the levels are in ${headerUnits}, and --obs-level-units says ${optionUnits}`);
  }
  return (cells, line) => {
    const text = cells[column.index];
    if (unitsSpelled(text) === "surface") return SURFACE;
    const [, digits = text, suffix] = /^(.*\d)\s?([a-z]+)$/i.exec(text) ?? [];
    const beside = unitsColumn && !numbers.isMissing(cells[unitsColumn.index]) ? cells[unitsColumn.index] : undefined;
    const written = suffix ?? beside;
    const levelUnits = written ? unitsOf(written, line) : headerUnits || optionUnits;
    if (levelUnits === "surface") return SURFACE;
    const level = numbers.read(digits, column, line);
    return Number.isNaN(level) ? NO_LEVEL : { level, levelUnits };
  };
}
