/** Headers as the addon takes and gives them: types and formats by number, attributes as bytes. */

import { isUtf8 } from "node:buffer";
import { refuseFile } from "../../core/errors.js";
import { otherCompressionOf, SUBSTITUTE_DEFLATE_LEVEL } from "./filters.js";
import {
  ARRAY_OF,
  ATOMIC_TYPES,
  type Attribute,
  type Attributes,
  type Dimension,
  FORMATS,
  type Header,
  type NetcdfType,
  type Variable,
} from "./header.js";

interface RawAttribute {
  readonly name: string;
  readonly type: number;
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly strings: readonly string[];
}

interface RawVariable extends Pick<Variable, "name" | "dimensions"> {
  readonly type: number;
  readonly attributes: readonly RawAttribute[];
  readonly deflateLevel: number;
  readonly chunks: readonly number[];
  /** Given, never taken. */
  readonly filters?: readonly number[];
}

export interface RawHeader {
  readonly format: number;
  readonly dimensions: readonly Dimension[];
  readonly variables: readonly RawVariable[];
  readonly attributes: readonly RawAttribute[];
  readonly groups: readonly string[];
}

/** netcdf-c writes these itself and refuses them from anyone else, yet some converters leave them in a file. */
const RESERVED_ATTRIBUTES = new Set(["_NCProperties", "_Netcdf4Dimid", "_Netcdf4Coordinates", "_nc3_strict"]);

/** Characters without their padding. Older files hold Latin-1, as in "°C". */
export function decodeText(bytes: Uint8Array): string {
  const text = bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
  return Buffer.from(text).toString(isUtf8(text) ? "utf8" : "latin1");
}

const typeNamed = (type: number): NetcdfType => ATOMIC_TYPES[type - 1] ?? "user-defined";

function typeNumber(type: NetcdfType, owner: string): number {
  if (type !== "user-defined") return ATOMIC_TYPES.indexOf(type) + 1;
  refuseFile(`${owner} has a user-defined type, which cannot be written`);
}

function decodeAttribute({ type: number, bytes, strings }: RawAttribute): Attribute {
  const type = typeNamed(number);
  if (type === "string" || type === "user-defined") return { type, value: strings };
  if (type === "char") return { type, value: decodeText(bytes) };
  if (type === "int64" || type === "uint64") return { type, value: [...new ARRAY_OF[type](bytes.buffer)] };
  return { type, value: [...new ARRAY_OF[type](bytes.buffer)] };
}

function encodeAttribute([name, { type, value }]: [string, Attribute]): RawAttribute {
  const empty = { name, type: typeNumber(type, `attribute ${name}`), bytes: new Uint8Array(), strings: [] };
  const items: readonly (string | number | bigint)[] = typeof value === "string" ? [value] : value;
  if (type === "string" || type === "user-defined") return { ...empty, strings: items.map(String) };
  // A fill value must be one character, even if that is the padding.
  if (type === "char")
    return { ...empty, bytes: new Uint8Array(Buffer.from(items.join("") || (name === "_FillValue" ? "\0" : ""))) };
  const array =
    type === "int64" || type === "uint64"
      ? new ARRAY_OF[type](items.map(BigInt))
      : new ARRAY_OF[type](items.map(Number));
  return { ...empty, bytes: new Uint8Array(array.buffer) };
}

function decodeAttributes(raw: readonly RawAttribute[]): Attributes {
  return new Map(raw.map((attribute) => [attribute.name, decodeAttribute(attribute)]));
}

function encodeAttributes(attributes: Attributes): RawAttribute[] {
  return [...attributes].filter(([name]) => !RESERVED_ATTRIBUTES.has(name)).map(encodeAttribute);
}

function decodeVariable({ name, type, dimensions, attributes, deflateLevel, chunks, filters }: RawVariable): Variable {
  const otherCompression = otherCompressionOf(filters ?? []);
  return {
    name,
    type: typeNamed(type),
    dimensions,
    attributes: decodeAttributes(attributes),
    ...(deflateLevel > 0 && { deflateLevel }),
    ...(chunks.length > 0 && { chunks }),
    ...(otherCompression.length > 0 && { otherCompression }),
  };
}

function encodeVariable(variable: Variable, header: Header): RawVariable {
  const { name, type, dimensions, attributes, otherCompression, chunks = [] } = variable;
  const { deflateLevel = otherCompression ? SUBSTITUTE_DEFLATE_LEVEL : 0 } = variable;
  // Chunks taken from another file may be longer than the dimensions of this one.
  const fitted = chunks.map((chunk, axis) => {
    const dimension = header.dimensions.find((each) => each.name === dimensions[axis]);
    return dimension === undefined || dimension.unlimited ? chunk : Math.max(1, Math.min(chunk, dimension.length));
  });
  const number = typeNumber(type, `variable ${name}`);
  return { name, type: number, dimensions, attributes: encodeAttributes(attributes), deflateLevel, chunks: fitted };
}

export function decodeHeader({ format, dimensions, variables, attributes, groups }: RawHeader): Header {
  return {
    format: FORMATS[format - 1],
    dimensions,
    variables: variables.map(decodeVariable),
    attributes: decodeAttributes(attributes),
    groups,
  };
}

export function encodeHeader(header: Header): RawHeader {
  return {
    format: FORMATS.indexOf(header.format) + 1,
    dimensions: header.dimensions,
    variables: header.variables.map((variable) => encodeVariable(variable, header)),
    attributes: encodeAttributes(header.attributes),
    groups: [],
  };
}
