/** In the order of netcdf-c's numbers for them, from 1. */
export const ATOMIC_TYPES = [
  "byte",
  "char",
  "short",
  "int",
  "float",
  "double",
  "ubyte",
  "ushort",
  "uint",
  "int64",
  "uint64",
  "string",
] as const;
export const FORMATS = ["classic", "64-bit-offset", "netcdf4", "netcdf4-classic", "cdf5"] as const;

export type NetcdfType = (typeof ATOMIC_TYPES)[number] | "user-defined";
export type NetcdfFormat = (typeof FORMATS)[number];

export interface Attribute {
  readonly type: NetcdfType;
  /** Text for "char", a list of texts for "string", bigints for the 64-bit integers, and empty for "user-defined". */
  readonly value: string | readonly string[] | readonly number[] | readonly bigint[];
}

export type Attributes = ReadonlyMap<string, Attribute>;

export interface Dimension {
  readonly name: string;
  readonly length: number;
  readonly unlimited?: boolean;
}

export interface Variable {
  readonly name: string;
  readonly type: NetcdfType;
  readonly dimensions: readonly string[];
  readonly attributes: Attributes;
  /** Storage settings, which only the NetCDF-4 formats have. */
  readonly deflateLevel?: number;
  readonly chunks?: readonly number[];
  /** Filters such as szip or zstd that the file has it in. It is written with deflate instead. */
  readonly otherCompression?: readonly string[];
}

/** The root group of a file. */
export interface Header {
  readonly format: NetcdfFormat;
  readonly dimensions: readonly Dimension[];
  readonly variables: readonly Variable[];
  readonly attributes: Attributes;
  /** The names of other groups, which are neither read nor written. */
  readonly groups?: readonly string[];
}

/** A box within a variable. */
export interface Slab {
  readonly start: readonly number[];
  readonly count: readonly number[];
}

/** The typed array that holds each type of fixed size. */
export const ARRAY_OF = {
  byte: Int8Array,
  char: Uint8Array,
  short: Int16Array,
  int: Int32Array,
  float: Float32Array,
  double: Float64Array,
  ubyte: Uint8Array,
  ushort: Uint16Array,
  uint: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
} as const;

export function valueCount(lengths: readonly number[]): number {
  return lengths.reduce((product, length) => product * length, 1);
}
