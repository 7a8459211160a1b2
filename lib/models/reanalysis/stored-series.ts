/** One variable of one file: its times, levels and grid, and the reading of one time. */
import { refuseFile } from "../../core/errors.js";
import { textAttribute } from "../../io/cf/attributes.js";
import { holdsTimes, isGeographic, pascalsPerUnitOf } from "../../io/cf/axes.js";
import { decodeTimes, formatTime } from "../../io/cf/time.js";
import { decodeValues, readValues, type ValueCoding, valueCoding } from "../../io/cf/values.js";
import { NetcdfFile, type Variable } from "../../io/netcdf/netcdf-file.js";
import { type Conversion, QUANTITIES, QUANTITY_NAMES, type Quantity, type QuantityName } from "./quantities.js";

export interface StoredSeries {
  readonly path: string;
  readonly variable: string;
  readonly quantity: QuantityName;
  /** Since 1970. */
  readonly seconds: readonly number[];
  /** In the file's order. Empty for a surface field. */
  readonly pascals: readonly number[];
  readonly latitudes: Float64Array;
  readonly longitudes: Float64Array;
  readonly coding: ValueCoding;
  readonly conversion: Conversion;
}

export const dateOf = (seconds: number): string => formatTime("standard", seconds);

export function refuseSeries({ path, variable }: Pick<StoredSeries, "path" | "variable">, fault: string): never {
  refuseFile(`${path}: "${variable}" ${fault}`);
}

function readCoordinate(file: NetcdfFile, coordinate: Variable): Float64Array {
  const values = readValues(file, coordinate);
  if (values.every(Number.isFinite) && new Set(values).size === values.length) return values;
  return refuseSeries({ path: file.path, variable: coordinate.name }, "has missing or repeated values");
}

function readSeconds(file: NetcdfFile, time: Variable): number[] {
  const place = { path: file.path, variable: time.name };
  const values = readCoordinate(file, time);
  let decoded: ReturnType<typeof decodeTimes>;
  try {
    decoded = decodeTimes(values, textAttribute(time, "units") ?? "", textAttribute(time, "calendar"));
  } catch (error) {
    refuseSeries(place, `cannot be read: ${(error as Error).message}`);
  }
  if (/^(standard|proleptic_gregorian)$/.test(decoded.calendar)) return decoded.seconds.map(Math.round);
  return refuseSeries(place, `is in the ${decoded.calendar} calendar, but a reanalysis has real dates`);
}

function conversionOf(path: string, variable: Variable, { description, units }: Quantity): Conversion {
  const stated = textAttribute(variable, "units");
  if (stated && Object.hasOwn(units, stated.toLowerCase())) return units[stated.toLowerCase()];
  const found = stated ? `is in "${stated}"` : "has no units";
  const fault = `${found}, but ${description} must be in one of: ${Object.keys(units).join(", ")}`;
  return refuseSeries({ path, variable: variable.name }, fault);
}

/** Nothing for a namesake that is not on pressure levels, such as `air` at 2 m or `hgt` of the ground. */
function describe(file: NetcdfFile, variable: Variable, quantity: QuantityName): StoredSeries | undefined {
  const { path } = file;
  const { hasLevels } = QUANTITIES[quantity];
  const axes = variable.dimensions.map((name) => file.find(name));
  if (axes.length < 3 || (hasLevels && axes.length === 3)) return undefined;
  const [time, level, latitude, longitude] = hasLevels ? axes : axes.toSpliced(1, 0, undefined);
  const place = { path, variable: variable.name };
  const isGridded = latitude && longitude && isGeographic(latitude, "latitude") && isGeographic(longitude, "longitude");
  if (!(isGridded && time && holdsTimes(time) && axes.length === (hasLevels ? 4 : 3))) {
    const expected = `time, ${hasLevels ? "pressure, " : ""}latitude and longitude, in that order, with coordinates`;
    refuseSeries(place, `has the dimensions (${variable.dimensions.join(", ")}), but needs ${expected}`);
  }
  const levelUnits = textAttribute(level, "units");
  const pascalsPerUnit = pascalsPerUnitOf(levelUnits) ?? Number.NaN;
  const pascals = level ? Array.from(readCoordinate(file, level), (value) => Math.fround(value * pascalsPerUnit)) : [];
  const followsTerrain = /hybrid|sigma/.test(textAttribute(level, "standard_name") ?? "");
  if (hasLevels && (pascals.length < 2 || followsTerrain || !pascals.every((value) => value > 0 && value < 120_000))) {
    const found = `"${variable.dimensions[1]}" has ${pascals.length} in "${levelUnits ?? ""}"`;
    refuseSeries(place, `needs two or more pressure levels in millibar, hPa or Pa, but ${found}`);
  }
  return {
    ...place,
    quantity,
    seconds: readSeconds(file, time),
    pascals,
    latitudes: readCoordinate(file, latitude),
    longitudes: readCoordinate(file, longitude),
    // The quantity's own range takes the place of valid_range, which archives give packed or unpacked.
    coding: { ...valueCoding(variable, path), minimum: -Infinity, maximum: Infinity },
    conversion: conversionOf(path, variable, QUANTITIES[quantity]),
  };
}

/** Every variable of a file that a reanalysis has a use for. Only coordinates are read. */
export function seriesIn(path: string): StoredSeries[] {
  using file = NetcdfFile.open(path);
  return file.header.variables.flatMap((variable) => {
    const name = variable.name.toLowerCase();
    const quantity = QUANTITY_NAMES.find((each) => QUANTITIES[each].names.some((known) => known === name));
    return (quantity && describe(file, variable, quantity)) ?? [];
  });
}

function refuseValue(series: StoredSeries, time: number, index: number, value: number): never {
  const { pascals, latitudes, longitudes } = series;
  const { description, range, units }: Quantity = QUANTITIES[series.quantity];
  const row = Math.floor(index / longitudes.length);
  const level = pascals.length > 0 ? `, ${pascals[Math.floor(row / latitudes.length)] / 100} hPa` : "";
  const point = `latitude ${latitudes[row % latitudes.length]}, longitude ${longitudes[index % longitudes.length]}`;
  const place = `${dateOf(series.seconds[time])}${level}, ${point}`;
  if (Number.isNaN(value)) refuseSeries(series, `is missing at ${place}; every value is needed, even below the ground`);
  const limits = `${description} lies from ${range.join(" to ")} ${Object.keys(units)[0]}`;
  return refuseSeries(series, `comes to ${value.toPrecision(5)} at ${place}, but ${limits}: check its units`);
}

/** All levels at the file's time number `time`, in SI units. */
export function readTime(series: StoredSeries, time: number): Float64Array {
  const { path, variable, pascals, latitudes, longitudes, coding, conversion } = series;
  const count = [1, ...(pascals.length > 0 ? [pascals.length] : []), latitudes.length, longitudes.length];
  const slab = { start: count.map(() => 0).with(0, time), count };
  using file = NetcdfFile.open(path);
  const values = decodeValues(file.read(variable, slab), coding);
  const [least, most] = QUANTITIES[series.quantity].range;
  for (let index = 0; index < values.length; index++) {
    const value = values[index] * conversion.scale + conversion.offset;
    if (!(value >= least && value <= most)) refuseValue(series, time, index, value);
    values[index] = value;
  }
  return values;
}
