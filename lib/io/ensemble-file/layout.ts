import { type GriddedField, type HorizontalGrid, pointCountOf, withPartners } from "../../core/state/fields.js";
import { textAttribute } from "../cf/attributes.js";
import { isTimeName } from "../cf/axes.js";
import { type ValueCoding, valueCoding } from "../cf/values.js";
import { valueCount } from "../netcdf/header.js";
import type { Variable } from "../netcdf/netcdf-file.js";
import { chooseVariables } from "./choose-variables.js";
import { findHorizontal, type HorizontalCoordinates, readGrid } from "./horizontal.js";
import { checkLimit } from "./limits.js";
import { quoted, type Selection } from "./selection.js";
import { type FoundTime, readTimeAxis } from "./times.js";
import { findVerticalDimension, readVertical, withSurfacePressures } from "./vertical.js";

/** How one file stores one field. */
export interface StoredField {
  readonly variable: Variable;
  readonly coding: ValueCoding;
  /** For each of the variable's dimensions, the step that it makes within one member's field. */
  readonly cellStrides: readonly number[];
}

/** One file of the ensemble. `stored` is in the order of the state's fields. */
export interface MemberFile {
  readonly path: string;
  readonly selection: Selection;
  readonly stored: readonly StoredField[];
  /** For each of its members: the number in the ensemble, or undefined if it is left out. */
  readonly numbers: readonly (number | undefined)[];
}

export interface Layout {
  readonly fields: readonly GriddedField[];
  readonly stored: readonly StoredField[];
  readonly time: FoundTime;
  readonly notes: readonly string[];
}

interface Shape {
  readonly variable: Variable;
  readonly horizontal: HorizontalCoordinates;
  readonly levelDimension: string | undefined;
  /** Each is selected or has length 1. */
  readonly otherDimensions: readonly string[];
  readonly size: number;
}

/** Works out from one file's header and coordinates what the state is. */
export function readLayout(selection: Selection, names: readonly string[] | undefined): Layout {
  checkCopyable(selection);
  const notes: string[] = [];
  const shapes = chooseVariables(selection, names, notes).map((variable) => shapeOf(selection, variable));
  const stateSize = shapes.reduce((total, { size }) => total + size, 0);
  checkLimit(selection.file.path, "values in a member", stateSize);

  const grids = new Map<string, HorizontalGrid>();
  const fields: GriddedField[] = [];
  const stored: StoredField[] = [];
  let offset = 0;
  for (const { variable, horizontal, levelDimension, size } of shapes) {
    const key = `${horizontal.latitude.name}/${horizontal.longitude.name}`;
    const grid = grids.get(key) ?? readGrid(selection, horizontal);
    grids.set(key, grid);
    const vertical = readVertical(selection, variable, levelDimension);
    const [units, standardName] = ["units", "standard_name"].map((name) => textAttribute(variable, name));
    fields.push({ name: variable.name, units, standardName, grid, vertical, offset, size });
    offset += size;

    const strides = new Map([
      [levelDimension, pointCountOf(grid)],
      [horizontal.rowDimension, selection.file.lengthOf(horizontal.columnDimension)],
      [horizontal.columnDimension, 1],
    ]);
    const cellStrides = variable.dimensions.map((name) => strides.get(name) ?? 0);
    stored.push({ variable, coding: valueCoding(variable, selection.file.path), cellStrides });
  }
  const time = readTimeAxis(selection, new Set(shapes.flatMap((shape) => shape.otherDimensions)), notes);
  return { fields: withPartners(withSurfacePressures(selection, fields)), stored, time, notes };
}

function shapeOf(selection: Selection, variable: Variable): Shape {
  const horizontal = findHorizontal(selection, variable);
  if (horizontal === undefined) throw selection.error(`"${variable.name}" has no latitudes and longitudes`);
  const empty = variable.dimensions.find((name) => selection.file.lengthOf(name) === 0);
  if (empty !== undefined) throw selection.error(`"${variable.name}" holds no data: "${empty}" has length 0`);

  const placed = [selection.memberDimension, horizontal.rowDimension, horizontal.columnDimension];
  const rest = variable.dimensions.filter((name) => !placed.includes(name));
  const levelDimension = findVerticalDimension(selection, variable, rest);
  const otherDimensions = rest.filter((name) => name !== levelDimension);
  const open = otherDimensions.filter((name) => selection.file.lengthOf(name) > 1 && !selection.selected.has(name));
  if (open.length > 0) {
    const choices = open.map((name) => `--select ${name}=INDEX (0 to ${selection.file.lengthOf(name) - 1})`).join(" ");
    const cause = `"${variable.name}" varies along ${quoted(open)} as well as by member, level, latitude and longitude`;
    const mayBeVertical = levelDimension === undefined && !open.every(isTimeName);
    const otherwise = mayBeVertical ? ' If that is a vertical axis, give its coordinate the attribute axis = "Z".' : "";
    throw selection.error(`${cause}. Choose with ${choices}.${otherwise}`, "ENSDA_INVALID_ARGUMENT");
  }
  const size = valueCount(selection.slabOf(variable).count) / selection.members;
  return { variable, horizontal, levelDimension, otherDimensions, size };
}

/** What the output could not carry is refused now, rather than after the analysis. */
function checkCopyable(selection: Selection): void {
  const { groups = [], variables, attributes } = selection.file.header;
  if (groups.length > 0) {
    throw selection.error(`the output would lose the groups ${quoted(groups)}. Flatten the file first (ncks -G :).`);
  }
  const types = [
    ...attributes,
    ...variables.flatMap((variable) => [
      [variable.name, variable] as const,
      ...[...variable.attributes].map(([name, attribute]) => [`${variable.name}:${name}`, attribute] as const),
    ]),
  ];
  const custom = types.filter(([, { type }]) => type === "user-defined").map(([name]) => name);
  if (custom.length > 0) throw selection.error(`the output cannot carry the user-defined type of ${quoted(custom)}`);
  for (const variable of variables) {
    const count = valueCount(selection.slabOf(variable).count);
    checkLimit(`${selection.file.path}, "${variable.name}"`, "values in a variable that is copied", count);
  }
}
