import { refuseFile } from "../../core/errors.js";
import { ARRAY_OF } from "../netcdf/header.js";
import type { NetcdfFile, NetcdfType, Variable } from "../netcdf/netcdf-file.js";
import { numbersAttribute, textAttribute } from "./attributes.js";

/** What netcdf-c leaves in a float or double that was never written. Exact in both types. */
export const FLOAT_FILL = 15 * 2 ** 119;

/** Bytes have none: with so few values, the conventions count all of them as data. */
const DEFAULT_FILLS: Partial<Record<NetcdfType, number>> = {
  short: -32767,
  ushort: 65535,
  int: -2147483647,
  uint: 4294967295,
  int64: -(2 ** 63),
  uint64: 2 ** 64,
  float: FLOAT_FILL,
  double: FLOAT_FILL,
};
const SIGNED_BITS: Partial<Record<NetcdfType, number>> = { byte: 8, short: 16, int: 32, int64: 64 };

/** How a variable's stored numbers stand for physical ones (CF conventions, sections 2.5.1 and 8.1). */
export interface ValueCoding {
  readonly packed: boolean;
  readonly scale: number;
  readonly offset: number;
  /** Added to negative stored numbers: 2^bits where a signed type holds unsigned numbers, otherwise 0. */
  readonly wrap: number;
  /** Stored numbers, after wrapping, that mean "missing". NaN always does, and is not listed. */
  readonly missing: readonly number[];
  /** The valid range in physical units; infinite where there is no limit. */
  readonly minimum: number;
  readonly maximum: number;
}

export function isFloating(type: NetcdfType): boolean {
  return type === "float" || type === "double";
}

export function isNumeric(type: NetcdfType): boolean {
  return type !== "char" && type !== "string" && type !== "user-defined";
}

export function isPacked(variable: Variable): boolean {
  return variable.attributes.has("scale_factor") || variable.attributes.has("add_offset");
}

/** A valid range that only unsigned numbers could fill marks them as unsigned (CF conventions, section 2.2). */
function hasUnsignedRange(variable: Variable, wrap: number): boolean {
  const limit = (name: string, index: number): number | undefined =>
    // A floating-point limit of packed data is in physical units.
    isPacked(variable) && isFloating(variable.attributes.get(name)?.type ?? "char")
      ? undefined
      : numbersAttribute(variable, name)[index];
  const least = limit("valid_range", 0) ?? limit("valid_min", 0);
  const greatest = limit("valid_range", 1) ?? limit("valid_max", 0);
  if (greatest === undefined || (least === undefined ? variable.type !== "byte" : least < 0)) return false;
  // In the variable's own type, 255 is written as -1.
  return (least !== undefined && greatest < 0) || (greatest >= wrap / 2 && greatest < wrap);
}

function wrapOf(variable: Variable): number {
  const bits = SIGNED_BITS[variable.type];
  if (bits === undefined) return 0;
  const stated = textAttribute(variable, "_Unsigned")?.toLowerCase();
  return (stated === undefined ? hasUnsignedRange(variable, 2 ** bits) : stated === "true") ? 2 ** bits : 0;
}

/** The number that stands for `value` in the variable's type, if there is one. */
function storedAs(variable: Variable, value: number): number | undefined {
  const { type } = variable;
  if (type === "string" || type === "user-defined" || type === "char") return undefined;
  if (isFloating(type)) return value;
  const [span, wrap] = [2 ** (8 * ARRAY_OF[type].BYTES_PER_ELEMENT), wrapOf(variable)];
  const least = SIGNED_BITS[type] === undefined ? 0 : -span / 2;
  const stored = value >= wrap / 2 && value < wrap ? value - wrap : value;
  return Number.isInteger(stored) && stored >= least && stored < least + span ? stored : undefined;
}

/**
 * netcdf-c writes only a `_FillValue` that is one value of the variable's own type, but older writers were not so
 * strict. One that the type cannot hold marks nothing, and is dropped.
 */
export function withWritableFill(variable: Variable): Variable {
  const fill = variable.attributes.get("_FillValue");
  if (fill === undefined || (fill.type === variable.type && (!isNumeric(fill.type) || fill.value.length === 1))) {
    return variable;
  }
  const [stated] = numbersAttribute(variable, "_FillValue");
  const value = stated === undefined ? undefined : storedAs(variable, stated);
  const attributes = new Map(variable.attributes);
  if (value === undefined) attributes.delete("_FillValue");
  else attributes.set("_FillValue", { type: variable.type, value: [value] });
  return { ...variable, attributes };
}

/** Reads a variable's packing and missing-value attributes. `path` is for messages. */
export function valueCoding(variable: Variable, path: string): ValueCoding {
  const [scale = 1] = numbersAttribute(variable, "scale_factor");
  const [offset = 0] = numbersAttribute(variable, "add_offset");
  if (!Number.isFinite(scale) || !Number.isFinite(offset)) {
    const cause = `has scale_factor ${scale} and add_offset ${offset}; both must be finite numbers`;
    refuseFile(`${path}: variable "${variable.name}" ${cause}`);
  }
  const wrap = wrapOf(variable);
  // A double attribute on a float variable, such as 1e20, matches the data only once it is rounded as they were.
  const asStored = (value: number): number =>
    variable.type === "float" ? Math.fround(value) : value < 0 ? value + wrap : value;

  const [fill = DEFAULT_FILLS[variable.type] ?? Number.NaN] = numbersAttribute(variable, "_FillValue");
  const markers = [fill, ...numbersAttribute(variable, "missing_value")].map(asStored);
  const missing = [...new Set(markers)].filter((marker) => !Number.isNaN(marker));
  const packing = { packed: isPacked(variable), scale, offset };
  return { ...packing, wrap, missing, ...validRange(variable, packing, asStored) };
}

function validRange(
  variable: Variable,
  { packed, scale, offset }: Pick<ValueCoding, "packed" | "scale" | "offset">,
  asStored: (value: number) => number,
): Pick<ValueCoding, "minimum" | "maximum"> {
  const range = { minimum: -Infinity, maximum: Infinity };
  const limit = (name: string, index: number, isUpper: boolean): void => {
    const stated = numbersAttribute(variable, name)[index];
    if (!Number.isFinite(stated)) return;
    // CF wants the limits of packed data packed too, but some archives give them unpacked, as floats.
    const unpacked = packed && !isFloating(variable.type) && isFloating(variable.attributes.get(name)?.type ?? "char");
    // Packing may round a value at the limit to half a step beyond it.
    const value = unpacked ? stated + (isUpper ? 0.5 : -0.5) * Math.abs(scale) : asStored(stated) * scale + offset;
    range[isUpper === (unpacked || scale >= 0) ? "maximum" : "minimum"] = value;
  };
  limit("valid_min", 0, false);
  limit("valid_max", 0, true);
  limit("valid_range", 0, false);
  limit("valid_range", 1, true);
  return range;
}

/** Turns stored numbers into physical ones, in place, with NaN wherever a value is missing. */
export function decodeValues(values: Float64Array, coding: ValueCoding): Float64Array {
  const { packed, scale, offset, wrap, missing, minimum, maximum } = coding;
  const [first = Number.NaN, second = Number.NaN, ...others] = missing;
  const hasOthers = others.length > 0;
  for (let index = 0; index < values.length; index++) {
    let stored = values[index];
    if (wrap !== 0 && stored < 0) stored += wrap;
    const value = packed ? stored * scale + offset : stored;
    const isMarker = stored === first || stored === second || (hasOthers && others.includes(stored));
    values[index] = isMarker || value < minimum || value > maximum ? Number.NaN : value;
  }
  return values;
}

/** A whole variable's physical values. */
export function readValues(file: NetcdfFile, variable: Variable): Float64Array {
  return decodeValues(file.read(variable.name), valueCoding(variable, file.path));
}
