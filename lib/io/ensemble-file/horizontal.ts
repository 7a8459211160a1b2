import type { HorizontalGrid } from "../../core/state/fields.js";
import { namesAttribute, textAttribute } from "../cf/attributes.js";
import { holdsTimes, isGeographic, isTimeName } from "../cf/axes.js";
import type { Variable } from "../netcdf/netcdf-file.js";
import { quoted, type Selection } from "./selection.js";

/** The variables that place a field on the globe, and the two dimensions that they span. */
export interface HorizontalCoordinates {
  readonly latitude: Variable;
  readonly longitude: Variable;
  readonly kind: HorizontalGrid["kind"];
  readonly rowDimension: string;
  readonly columnDimension: string;
}

/** WRF repeats its coordinates at each time, and joining files repeats them for each member. */
function spatialDimensions(selection: Selection, coordinate: Variable): string[] {
  const spatial = coordinate.dimensions.filter((name) => {
    const labels = selection.coordinateOf(name);
    return name !== selection.memberDimension && !isTimeName(name) && !(labels && holdsTimes(labels));
  });
  if (spatial.length <= 2) return spatial;
  return spatial.filter((name) => selection.file.lengthOf(name) > 1 && !selection.selected.has(name));
}

function pairOf(selection: Selection, latitude: Variable, longitude: Variable): HorizontalCoordinates[] {
  const [north, east] = [latitude, longitude].map((coordinate) => spatialDimensions(selection, coordinate));
  if (north.length === 1 && east.length === 1 && north[0] !== east[0]) {
    return [{ latitude, longitude, kind: "rectilinear", rowDimension: north[0], columnDimension: east[0] }];
  }
  if (north.length === 2 && east.length === 2 && north.every((name) => east.includes(name))) {
    return [{ latitude, longitude, kind: "curvilinear", rowDimension: north[0], columnDimension: north[1] }];
  }
  return [];
}

/** Coordinates that the variable names come first, then those of its dimensions, then any that fit its shape. */
export function findHorizontal(selection: Selection, variable: Variable): HorizontalCoordinates | undefined {
  const fitting = selection.file.header.variables.filter(
    (other) => other !== variable && other.dimensions.every((name) => variable.dimensions.includes(name)),
  );
  const latitudes = fitting.filter((other) => isGeographic(other, "latitude"));
  const longitudes = fitting.filter((other) => isGeographic(other, "longitude"));
  const mapping = selection.file.find(textAttribute(variable, "grid_mapping") ?? "");
  const isRotated = textAttribute(mapping, "grid_mapping_name") === "rotated_latitude_longitude";
  const pairs = latitudes
    .flatMap((latitude) => longitudes.flatMap((longitude) => pairOf(selection, latitude, longitude)))
    .filter((pair) => !isRotated || pair.kind === "curvilinear");

  const named = namesAttribute(variable, "coordinates");
  const rank = ({ name }: Variable): number => (variable.dimensions.includes(name) ? 1 : named.includes(name) ? 2 : 0);
  const ranks = pairs.map(({ latitude, longitude }) => rank(latitude) + rank(longitude));
  const best = pairs.filter((_, index) => ranks[index] === Math.max(...ranks));
  if (best.length <= 1) return best[0];
  const names = quoted([...new Set(best.flatMap((pair) => [pair.latitude.name, pair.longitude.name]))]);
  throw selection.error(`any of ${names} could place "${variable.name}". Name two in its "coordinates" attribute.`);
}

export function readGrid(selection: Selection, coordinates: HorizontalCoordinates): HorizontalGrid {
  const { latitude, longitude, kind, rowDimension, columnDimension } = coordinates;
  const [rows, columns] = [rowDimension, columnDimension].map((name) => {
    if (!selection.selected.has(name)) return selection.file.lengthOf(name);
    throw selection.error(`"${name}" is horizontal, so --select cannot take one of it`, "ENSDA_INVALID_ARGUMENT");
  });
  const latitudes = readDegrees(selection, latitude, coordinates, 90.001);
  const longitudes = readDegrees(selection, longitude, coordinates, 720);
  if (kind === "rectilinear") return { kind, latitudes, longitudes };
  if (spatialDimensions(selection, longitude)[0] === rowDimension)
    return { kind, rows, columns, latitudes, longitudes };
  const transposed = longitudes.map((_, point) => longitudes[(point % columns) * rows + Math.floor(point / columns)]);
  return { kind, rows, columns, latitudes, longitudes: transposed };
}

function readDegrees(
  selection: Selection,
  variable: Variable,
  { rowDimension, columnDimension }: HorizontalCoordinates,
  limitDegrees: number,
): Float64Array {
  const { start, count } = selection.slabOf(variable);
  const memberAxis = variable.dimensions.indexOf(selection.memberDimension ?? "");
  const readMember = (member: number): Float64Array =>
    selection.readCoordinate(variable, {
      start: start.map((index, axis) => (axis === memberAxis ? member : index)),
      count: variable.dimensions.map((name, axis) =>
        [rowDimension, columnDimension].includes(name) ? count[axis] : 1,
      ),
    });
  const degrees = readMember(0);
  const outside = degrees.find((value) => Math.abs(value) > limitDegrees);
  if (outside !== undefined) throw selection.error(`coordinate "${variable.name}" holds ${outside}: not in degrees`);
  for (let member = 1; memberAxis >= 0 && member < selection.members; member++) {
    if (!sameCoordinates(degrees, readMember(member))) {
      throw selection.error(`coordinate "${variable.name}" differs between members, which must share one grid`);
    }
  }
  return degrees;
}

/** Equal to single precision, since one file may hold as floats what another holds as doubles. */
export function sameCoordinates(first: Float64Array, second: Float64Array): boolean {
  const isClose = (value: number, index: number): boolean =>
    Math.abs(value - second[index]) <= 2e-7 * Math.abs(value) + 1e-9;
  return first.length === second.length && first.every(isClose);
}

export function sameGrid(first: HorizontalGrid, second: HorizontalGrid): boolean {
  const columnsOf = (grid: HorizontalGrid): number => (grid.kind === "curvilinear" ? grid.columns : -1);
  return (
    columnsOf(first) === columnsOf(second) &&
    sameCoordinates(first.latitudes, second.latitudes) &&
    sameCoordinates(first.longitudes, second.longitudes)
  );
}
