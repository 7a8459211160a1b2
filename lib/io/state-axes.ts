import type { LayoutDimension } from "../core/state/layout.js";
import { textAttribute } from "./cf/attributes.js";
import { isGeographic, isMemberCoordinate, isMemberName, isVertical, pascalsPerUnitOf } from "./cf/axes.js";
import { readValues } from "./cf/values.js";
import type { NetcdfFile, Variable } from "./netcdf/netcdf-file.js";

/** Latitudes and longitudes are often stored rounded. This fraction of their spacing still tells grids apart. */
const GRID_TOLERANCE = 0.01;
const SINGLE_PRECISION = 1e-6;

function coordinateOf(file: NetcdfFile, dimension: string): Variable | undefined {
  const along = file.header.variables.filter(
    ({ dimensions }) => dimensions.length === 1 && dimensions[0] === dimension,
  );
  const isPlace = (each: Variable): boolean =>
    isGeographic(each, "latitude") ||
    isGeographic(each, "longitude") ||
    (isVertical(dimension, undefined) && isVertical(each.name, each));
  return along.find(({ name }) => name === dimension) ?? along.find(isPlace);
}

function geographicAxis({ units }: Pick<LayoutDimension, "units">): "latitude" | "longitude" | undefined {
  if (units === "degrees_north") return "latitude";
  return units === "degrees_east" ? "longitude" : undefined;
}

export function findMemberDimension(file: NetcdfFile, dimensions: readonly string[]): string | undefined {
  return dimensions.find((name) => {
    const coordinate = coordinateOf(file, name);
    return isMemberName(name) || (coordinate !== undefined && isMemberCoordinate(coordinate));
  });
}

/** Which of a variable's dimensions is the wanted one: by what its coordinate says it is, or else by name. */
export function findDimension(
  file: NetcdfFile,
  variable: Variable,
  wanted: Pick<LayoutDimension, "name" | "units">,
): string {
  const axis = geographicAxis(wanted);
  const isAlike = (name: string): boolean => {
    const coordinate = coordinateOf(file, name);
    if (axis !== undefined) return coordinate !== undefined && isGeographic(coordinate, axis);
    return pascalsPerUnitOf(wanted.units) !== undefined && isVertical(name, coordinate);
  };
  const { name, dimensions } = variable;
  const found = dimensions.find((each) => each === wanted.name) ?? dimensions.find(isAlike);
  return found ?? file.refuse(`${name}(${dimensions.join(", ")}) has no ${axis ?? wanted.name} dimension`);
}

function toleranceOf(wanted: LayoutDimension, values: readonly number[]): number {
  const sorted = values.toSorted((first, second) => first - second);
  const spacing = sorted.slice(1).reduce((least, value, index) => Math.min(least, value - sorted[index]), Infinity);
  const rounding = SINGLE_PRECISION * Math.max(Math.abs(sorted[0]), Math.abs(sorted[sorted.length - 1]));
  return geographicAxis(wanted) && values.length > 1 ? GRID_TOLERANCE * spacing : Math.min(rounding, spacing / 4);
}

/** A coordinate's values, with pressures in the model's unit. */
function readCoordinate(file: NetcdfFile, coordinate: Variable, wanted: LayoutDimension): Float64Array {
  const values = readValues(file, coordinate);
  const [from, to] = [pascalsPerUnitOf(textAttribute(coordinate, "units")), pascalsPerUnitOf(wanted.units)];
  return from && to ? values.map((value) => (value * from) / to) : values;
}

function preview(values: readonly number[]): string {
  const shown = values.slice(0, 3).map((value) => Number(value.toPrecision(6)));
  return shown.join(", ") + (values.length > 3 ? ", …" : "");
}

/** For each index along a file's dimension, the model's index. `trustOrder` accepts a grid without coordinates. */
export function modelIndices(
  file: NetcdfFile,
  dimension: string,
  wanted: LayoutDimension,
  trustOrder: boolean,
): Int32Array {
  const length = file.lengthOf(dimension);
  if (length !== wanted.length)
    file.refuse(`${dimension} has length ${length}, but the model's ${wanted.name} has ${wanted.length}`);
  const { values } = wanted;
  const axis = geographicAxis(wanted);
  const coordinate = coordinateOf(file, dimension);
  if (values === undefined || coordinate === undefined) {
    if (values && axis && !trustOrder)
      file.refuse(`${dimension} has no coordinate variable to give the order of its ${axis}s`);
    return new Int32Array(length).map((_, index) => index);
  }
  const found = readCoordinate(file, coordinate, wanted);
  const tolerance = toleranceOf(wanted, values);
  const isNear = (gap: number): boolean =>
    Math.abs(axis === "longitude" ? gap - 360 * Math.round(gap / 360) : gap) <= tolerance;
  const indices = Int32Array.from(found, (value, index) =>
    isNear(value - values[index]) ? index : values.findIndex((own) => isNear(value - own)),
  );
  if (!indices.includes(-1) && new Set(indices).size === length) return indices;
  const fault = indices.includes(-1)
    ? `holds ${preview([found[indices.indexOf(-1)]])}, which is not among`
    : "repeats one of";
  const own = `the model's ${axis ? `${axis}s` : "values"} (${[preview(values), wanted.units].filter(Boolean).join(" ")})`;
  return file.refuse(`${coordinate.name} ${fault} ${own}`);
}
