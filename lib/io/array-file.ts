/** Arrays as bytes: a mark, the version, the header's length, a JSON header, the arrays, and a SHA-256 of it all. */

import { createHash } from "node:crypto";
import { type FileHandle, open, stat } from "node:fs/promises";
import { z } from "zod";
import { sumOf } from "../core/arithmetic.js";
import { refuseFile } from "../core/errors.js";
import { parseOptions } from "../core/options.js";
import { writeAtomically } from "./atomic-file.js";
import { withStagedOutputs } from "./staged-outputs.js";

const PREFIX_BYTES = 16;
const CHECKSUM_BYTES = 32;
const PIECE_BYTES = 2 ** 22;

export interface ArrayFormat {
  /** Eight letters. */
  readonly mark: string;
  readonly version: number;
  /** The names of the arrays, if they are fixed. */
  readonly arrays?: readonly string[];
}

export interface TrainedFormat<Content> extends Required<ArrayFormat> {
  /** What the file holds, for messages. */
  readonly noun: string;
  readonly schema: z.ZodType<Content>;
}

/** Views small enough for any system call. */
function* piecesOf({ buffer, byteOffset, byteLength }: Float64Array): Generator<Uint8Array> {
  for (let start = 0; start < byteLength; start += PIECE_BYTES) {
    yield new Uint8Array(buffer, byteOffset + start, Math.min(PIECE_BYTES, byteLength - start));
  }
}

/** `facts` is plain data, for the header. `content` has the format's arrays. */
export function* encodeArrays(format: ArrayFormat, facts: object, content: object): Generator<Uint8Array> {
  const names = format.arrays ?? Object.keys(content);
  const arrays = names.map((name): Float64Array => Reflect.get(content, name));
  const header = Buffer.from(JSON.stringify({ ...facts, arrays: names.map((name, at) => [name, arrays[at].length]) }));
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.write(format.mark);
  prefix.writeUInt32LE(format.version, 8);
  prefix.writeUInt32LE(header.length, 12);
  const hash = createHash("sha256");
  for (const piece of [prefix, header, ...arrays.flatMap((values) => [...piecesOf(values)])]) {
    hash.update(piece);
    yield piece;
  }
  yield hash.digest();
}

async function readInto<Bytes extends Uint8Array>(file: FileHandle, bytes: Bytes, position: number): Promise<Bytes> {
  for (let done = 0; done < bytes.length; ) {
    const { bytesRead } = await file.read(bytes, done, bytes.length - done, position + done);
    if (bytesRead === 0) throw new Error("it ends too soon");
    done += bytesRead;
  }
  return bytes;
}

/** Whether it matches its checksum, without holding it in memory. */
export async function isWhole(file: FileHandle): Promise<boolean> {
  const end = (await file.stat()).size - CHECKSUM_BYTES;
  if (end < PREFIX_BYTES) return false;
  const hash = createHash("sha256");
  const piece = Buffer.alloc(Math.min(PIECE_BYTES, end));
  for (let start = 0; start < end; start += piece.length) {
    hash.update(await readInto(file, piece.subarray(0, end - start), start));
  }
  return hash.digest().equals(await readInto(file, Buffer.alloc(CHECKSUM_BYTES), end));
}

/** Undefined if the file is damaged. */
export async function decodeArrays(file: FileHandle, format: ArrayFormat) {
  // First, so that a damaged version or length is never believed.
  if (!(await isWhole(file))) return undefined;
  const prefix = await readInto(file, Buffer.alloc(PREFIX_BYTES), 0);
  const version = prefix.readUInt32LE(8);
  if (version !== format.version) {
    throw new Error(`its format is version ${version}, and this ensda reads ${format.version}: use a later ensda`);
  }
  const text = await readInto(file, Buffer.alloc(prefix.readUInt32LE(12)), PREFIX_BYTES);
  const entrySchema = z.tuple([format.arrays ? z.enum(format.arrays) : z.string(), z.int().min(0)]);
  const headerSchema = z.looseObject({ arrays: z.array(entrySchema) });
  const { arrays: lengths, ...facts } = parseOptions("header", headerSchema, JSON.parse(text.toString()));
  let position = PREFIX_BYTES + text.length;
  const end = position + Float64Array.BYTES_PER_ELEMENT * sumOf(lengths.map(([, length]) => length));
  if (end + CHECKSUM_BYTES !== (await file.stat()).size) throw new Error("its header does not match its length");
  const arrays = lengths.map(([name, length]) => [name, new Float64Array(length)] as const);
  for (const [, values] of arrays) {
    for (const piece of piecesOf(values)) position += (await readInto(file, piece, position)).length;
  }
  return { facts, arrays: Object.fromEntries(arrays) };
}

export async function readArrayFile<Content>(path: string, format: TrainedFormat<Content>): Promise<Content> {
  const { noun, mark, schema } = format;
  let file: FileHandle | undefined;
  try {
    if (!(await stat(path)).isFile()) throw new Error("it is not a file");
    file = await open(path);
    const { buffer } = await file.read(Buffer.alloc(mark.length), 0, mark.length, 0);
    if (buffer.toString("latin1") !== mark) throw new Error(`it is not a ${noun} made by ensda train`);
    const content = await decodeArrays(file, format);
    if (!content) throw new Error("it is damaged or incomplete: its checksum is wrong");
    return parseOptions(noun, schema, { ...content.facts, ...content.arrays });
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    return refuseFile(
      `cannot read the ${noun} ${path}: ${code === "ENOENT" ? "there is no such file" : message}`,
      cause,
    );
  } finally {
    await file?.close();
  }
}

/** The file appears only once it is whole. */
export async function writeArrayFile(path: string, pieces: Iterable<Uint8Array>): Promise<void> {
  await withStagedOutputs({ outputs: [path], inputs: [] }, (temporaryPathOf) =>
    writeAtomically(temporaryPathOf(path), pieces),
  );
}
