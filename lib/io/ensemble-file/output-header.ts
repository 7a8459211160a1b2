import { withWritableFill } from "../cf/values.js";
import { valueCount } from "../netcdf/header.js";
import type { Header, NetcdfFormat, NetcdfType, Variable } from "../netcdf/netcdf-file.js";
import type { Selection } from "./selection.js";

const BYTES: Partial<Record<NetcdfType, number>> = { byte: 1, char: 1, short: 2, int: 4, float: 4 };
/** Room for the header and for padding. */
const MARGIN_BYTES = 2 ** 24;

/** The input's format, unless unpacking or extra fields have outgrown its offsets. `sizes` has one entry a variable. */
export function formatHolding(format: NetcdfFormat, sizesBytes: readonly number[]): NetcdfFormat {
  if (format !== "classic" && format !== "64-bit-offset") return format;
  if (sizesBytes.some((bytes) => bytes > 2 ** 32 - 4)) return "cdf5";
  return sizesBytes.reduce((total, bytes) => total + bytes, MARGIN_BYTES) < 2 ** 31 ? format : "64-bit-offset";
}

/** The input's header with these variables, its selected dimensions cut to length 1, and a line more of history. */
export function outputHeader(selection: Selection, variables: readonly Variable[], history: string): Header {
  const { header } = selection.file;
  const fitted = variables.map(withWritableFill).map((variable) => {
    const { count } = selection.slabOf(variable);
    return { ...variable, chunks: variable.chunks?.map((length, axis) => Math.max(1, Math.min(length, count[axis]))) };
  });
  const sizesBytes = variables.map((one) => valueCount(selection.slabOf(one).count) * (BYTES[one.type] ?? 8));
  const earlier = header.attributes.get("history")?.value ?? [];
  const lines = (typeof earlier === "string" ? [earlier] : earlier.map(String)).map((line) =>
    line.replace(/[\0\n]+$/, ""),
  );
  const value = [...lines, history].filter((line) => line !== "").join("\n");
  return {
    format: formatHolding(header.format, sizesBytes),
    dimensions: header.dimensions.map((one) => (selection.selected.has(one.name) ? { ...one, length: 1 } : one)),
    variables: fitted,
    attributes: new Map(header.attributes).set("history", { type: "char", value }),
  };
}
