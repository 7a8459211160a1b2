/** What follows from a state's fields for scores, files and spectral covariances. */

import type { StateVariable } from "../components/model.js";
import type { SphericalFields } from "../kernels/covariance.js";
import { type Field, pointCountOf, sizeOfFields } from "./fields.js";
import { type LayoutDimension, SIGMA_NAME, type StateLayout } from "./layout.js";

/** With as many decimals as tell the levels apart. */
function levelLabels(values: readonly number[]): string[] {
  for (let decimals = 0; decimals < 12; decimals++) {
    const labels = values.map((value) => value.toFixed(decimals));
    if (new Set(labels).size === labels.length) return labels;
  }
  return values.map(String);
}

/** One for each field and level, such as `u750` at 750 hPa or `u950` at σ = 0.95, with "m s-1" spelt "m/s". */
export function variablesOfFields(fields: readonly Field[], suffix = ""): StateVariable[] {
  return fields.flatMap(({ name, units = "", vertical, offset, size }) => {
    const values = vertical && [...vertical.values];
    const labels = vertical?.kind === "sigma" ? levelLabels(values?.map((sigma) => 1000 * sigma) ?? []) : values;
    return (labels ?? [""]).map((label, level, { length }) => ({
      name: name + label + suffix,
      units: units.replace(/^(\w+) (\w+)-1$/, "$1/$2"),
      offset: offset + (level * size) / length,
      size: size / length,
    }));
  });
}

function coordinate(name: string, values: Float64Array, units: string, standardName?: string): LayoutDimension {
  return { name, length: values.length, values: [...values], units, ...(standardName && { standardName }) };
}

function dimensionsOfField({ grid, vertical }: Field): LayoutDimension[] {
  const standardName = vertical && { pressure: "air_pressure", sigma: SIGMA_NAME, other: undefined }[vertical.kind];
  const levels = vertical ? [coordinate(vertical.name, vertical.values, vertical.units, standardName)] : [];
  if (grid?.kind !== "rectilinear") return grid ? [...levels, { name: "point", length: pointCountOf(grid) }] : levels;
  const north = coordinate("lat", grid.latitudes, "degrees_north", "latitude");
  return [...levels, north, coordinate("lon", grid.longitudes, "degrees_east", "longitude")];
}

/** A variable for each field. Dimensions that differ but would share a name are numbered: lat, lat2. */
export function layoutOfFields(fields: readonly Field[]): StateLayout {
  const known = new Map<string, LayoutDimension>();
  const counts = new Map<string, number>();
  const nameOf = (dimension: LayoutDimension): string => {
    const key = JSON.stringify(dimension);
    const count = (counts.get(dimension.name) ?? 0) + (known.has(key) ? 0 : 1);
    const named = known.get(key) ?? { ...dimension, name: dimension.name + (count > 1 ? count : "") };
    counts.set(dimension.name, count);
    known.set(key, named);
    return named.name;
  };
  const variables = fields.map((field) => {
    const { name, units, standardName } = field;
    const dimensions = dimensionsOfField(field).map(nameOf);
    return { name, dimensions, ...(units && { units }), ...(standardName && { standardName }) };
  });
  return { dimensions: [...known.values()], variables };
}

/** For fields on one Gaussian grid, of which a vector, if there is one, comes first. */
export function sphericalFieldsOf(fields: readonly Field[]): SphericalFields | undefined {
  const [{ grid, partner, size }, second] = fields;
  if (grid?.kind !== "rectilinear" || !grid.truncation) return undefined;
  if (partner && partner !== second.name) return undefined;
  if (fields.some((field, at) => field.grid !== grid || field.masked || (at > 0 && field.partner))) return undefined;
  const windLevels = partner ? size / pointCountOf(grid) : 0;
  return {
    grid: { truncation: grid.truncation, latitudes: grid.latitudes.length, longitudes: grid.longitudes.length },
    windLevels,
    scalars: sizeOfFields(fields) / pointCountOf(grid) - 2 * windLevels,
  };
}
