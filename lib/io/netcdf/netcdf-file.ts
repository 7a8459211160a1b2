import "../../core/disposal.js";
import { EnsdaError, type ErrorCode, refuse, refuseFile, refuseLength } from "../../core/errors.js";
import { memoryLimitBytes } from "../../core/host.js";
import { suggestName } from "../../core/nearest-name.js";
import { type Dataset, netcdfAddon, type RawSlab } from "./addon.js";
import { checkReadable, localPath } from "./file-checks.js";
import { missingFilterAdvice } from "./filters.js";
import { ARRAY_OF, type Header, type Slab, type Variable, valueCount } from "./header.js";
import { decodeHeader, decodeText, encodeHeader } from "./raw-header.js";

export type { Attribute, Attributes, Dimension, Header, NetcdfFormat, NetcdfType, Slab, Variable } from "./header.js";

/** The longest typed array that every supported Node can make, if memory allows. */
const MOST_NUMBERS = Math.min(2 ** 32 - 1, Math.floor(memoryLimitBytes() / Float64Array.BYTES_PER_ELEMENT));
const MOST_TEXTS = 2 ** 24;
const MOST_CHARACTERS = 2 ** 28;

/** Runs `work`, and puts what was being done before the reason for its failure. */
function attempt<Value>(doing: string, work: () => Value): Value {
  try {
    return work();
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    if (code === undefined) throw cause;
    const isOpaque = message === "NetCDF: HDF error" && doing.startsWith("cannot read");
    const reason = isOpaque
      ? `it is cut short, damaged, or still open in a program that writes it (${message})`
      : message;
    const kind = code.startsWith("ENSDA_") ? (code as ErrorCode) : "ENSDA_INVALID_FILE";
    throw new EnsdaError(kind, `${doing}: ${reason}`, { cause });
  }
}

/** Runs a read of the variable's values, which is when a missing filter shows. */
function unfiltering(variable: Variable, read: () => void): void {
  try {
    read();
  } catch (cause) {
    const advice = cause instanceof Error && missingFilterAdvice(variable, cause.message);
    throw advice ? new EnsdaError("ENSDA_INVALID_FILE", advice, { cause }) : cause;
  }
}

function countWithin(limit: number, lengths: readonly number[]): number {
  const count = valueCount(lengths);
  if (count <= limit) return count;
  throw new EnsdaError("ENSDA_TOO_LARGE", `it has ${lengths.join(" × ")} values; the limit here is ${limit}`);
}

/** A local NetCDF-3 or -4 file. Calls are synchronous, and those of different threads take turns. */
export class NetcdfFile {
  private constructor(
    readonly path: string,
    readonly header: Header,
    private readonly dataset: Dataset,
  ) {}

  /** Opens a file for reading. */
  static open(path: string): NetcdfFile {
    const addon = netcdfAddon();
    return attempt(`cannot read ${path}`, () => {
      const absolute = localPath(path);
      checkReadable(absolute);
      const dataset = addon.open(absolute);
      try {
        return new NetcdfFile(path, decodeHeader(addon.header(dataset)), dataset);
      } catch (error) {
        addon.close(dataset);
        throw error;
      }
    });
  }

  /** Creates a file, replacing any other. It is complete only once `close` has succeeded. */
  static create(path: string, header: Header): NetcdfFile {
    const addon = netcdfAddon();
    return attempt(
      `cannot write ${path}`,
      () => new NetcdfFile(path, header, addon.create(localPath(path), encodeHeader(header))),
    );
  }

  find(name: string): Variable | undefined {
    return this.header.variables.find((variable) => variable.name === name);
  }

  lengthOf(dimension: string): number {
    return this.header.dimensions.find(({ name }) => name === dimension)?.length ?? 0;
  }

  refuse(fault: string): never {
    refuseFile(`${this.path}: ${fault}`);
  }

  /** The stored numbers, neither unpacked nor masked. `into` must have exactly their length. */
  read(variable: string, slab?: Slab, into?: Float64Array): Float64Array {
    return attempt(`cannot read ${variable} from ${this.path}`, () => {
      const box = this.locate(variable, slab);
      const values = into ?? new Float64Array(countWithin(MOST_NUMBERS, box.count));
      unfiltering(this.variable(variable), () => netcdfAddon().readDoubles(this.dataset, box, values));
      return values;
    });
  }

  write(variable: string, values: Float64Array, slab?: Slab): void {
    attempt(`cannot write ${variable} to ${this.path}`, () => {
      const { type } = this.variable(variable);
      // netcdf-c would drop the fraction, and store NaN as any number.
      const unfit =
        type === "float" || type === "double" ? undefined : values.find((value) => !Number.isInteger(value));
      if (unfit !== undefined) refuse(`${unfit} cannot be stored as ${type}`);
      netcdfAddon().writeDoubles(this.dataset, this.locate(variable, slab), values);
    });
  }

  /** The texts of a string variable, or of a char variable, whose last dimension runs along each text. */
  readText(variable: string): string[] {
    return attempt(`cannot read ${variable} from ${this.path}`, () => {
      const box = this.locate(variable);
      if (this.variable(variable).type !== "char") {
        countWithin(MOST_TEXTS, box.count);
        return netcdfAddon().readStrings(this.dataset, box);
      }
      const [length, width] = [countWithin(MOST_TEXTS, box.count.slice(0, -1)), box.count.at(-1) ?? 1];
      const bytes = new Uint8Array(countWithin(MOST_CHARACTERS, box.count));
      unfiltering(this.variable(variable), () => netcdfAddon().readBytes(this.dataset, box, bytes));
      return Array.from({ length }, (_, row) => decodeText(bytes.subarray(row * width, (row + 1) * width)));
    });
  }

  writeText(variable: string, values: readonly string[]): void {
    attempt(`cannot write ${variable} to ${this.path}`, () => {
      const box = this.locate(variable);
      if (this.variable(variable).type !== "char") return netcdfAddon().writeStrings(this.dataset, box, values);
      const width = box.count.at(-1) ?? 1;
      const bytes = Buffer.alloc(countWithin(MOST_CHARACTERS, [values.length, width]));
      for (const [row, text] of values.entries()) {
        if (Buffer.byteLength(text) > width) refuseLength(`"${text}" is longer than ${width} bytes`);
        bytes.write(text, row * width);
      }
      netcdfAddon().writeBytes(this.dataset, box, bytes);
    });
  }

  /** Copies a box of a variable exactly, through memory. The two boxes may differ only by dimensions of length 1. */
  copyFrom(source: NetcdfFile, variable: string, from?: Slab, to?: Slab): void {
    const addon = netcdfAddon();
    attempt(`cannot copy ${variable} from ${source.path} to ${this.path}`, () => {
      const [origin, target] = [source.locate(variable, from), this.locate(variable, to)];
      const { type } = source.variable(variable);
      const shapeOf = ({ count }: Slab): string => count.filter((length) => length !== 1).join();
      if (type === "user-defined" || type !== this.variable(variable).type || shapeOf(origin) !== shapeOf(target)) {
        refuse("its type or shape differs between them");
      }
      if (type === "string") return addon.writeStrings(this.dataset, target, addon.readStrings(source.dataset, origin));
      const bytes = new Uint8Array(valueCount(origin.count) * ARRAY_OF[type].BYTES_PER_ELEMENT);
      unfiltering(source.variable(variable), () => addon.readBytes(source.dataset, origin, bytes));
      addon.writeBytes(this.dataset, target, bytes);
    });
  }

  /** Throws if what was written could not be stored. Closing again does nothing. */
  close(): void {
    attempt(`cannot finish writing ${this.path}`, () => netcdfAddon().close(this.dataset));
  }

  /** For a file that is read. One that is written is closed by hand, so that no fault hides another. */
  [Symbol.dispose](): void {
    this.close();
  }

  private variable(name: string): Variable {
    const { variables } = this.header;
    const names = () => variables.map((each) => each.name);
    const variable = variables.find((each) => each.name === name);
    return variable ?? refuseFile(`there is no such variable. ${suggestName(name, names())}`);
  }

  private locate(name: string, slab?: Slab): RawSlab {
    const variable = this.variable(name);
    const lengths = variable.dimensions.map((axis) => this.lengthOf(axis));
    const { start, count } = slab ?? { start: lengths.map(() => 0), count: lengths };
    if (![...start, ...count].every((index) => Number.isSafeInteger(index) && index >= 0)) {
      refuse(`start [${start}] and count [${count}] must be whole numbers from 0`);
    }
    return { variable: this.header.variables.indexOf(variable), start, count };
  }
}
