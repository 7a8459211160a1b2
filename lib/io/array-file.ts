/** Trained arrays as bytes: a mark, the version, the header's length, a JSON header, the arrays, and a SHA-256 of it all. */

import { createHash } from "node:crypto";
import { readFile, stat } from "node:fs/promises";
import { z } from "zod";
import { refuseFile } from "../core/errors.js";
import { parseOptions } from "../core/options.js";
import { writeAtomically } from "./atomic-file.js";
import { withStagedOutputs } from "./staged-outputs.js";

const PREFIX_BYTES = 16;
const CHECKSUM_BYTES = 32;

export interface ArrayFormat<Content> {
  /** What the file holds, for messages. */
  readonly noun: string;
  /** Eight letters. */
  readonly mark: string;
  readonly version: number;
  readonly arrays: readonly string[];
  readonly schema: z.ZodType<Content>;
}

/** `facts` is plain data, for the header. */
export function* encodeArrays<Name extends string>(
  format: ArrayFormat<unknown> & { readonly arrays: readonly Name[] },
  facts: object,
  content: Readonly<Record<Name, Float64Array>>,
): Generator<Uint8Array> {
  const names: readonly Name[] = format.arrays;
  const header = Buffer.from(JSON.stringify({ ...facts, arrays: names.map((name) => [name, content[name].length]) }));
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.write(format.mark);
  prefix.writeUInt32LE(format.version, 8);
  prefix.writeUInt32LE(header.length, 12);
  const values = names.map((name) => new Uint8Array(content[name].slice().buffer));
  const hash = createHash("sha256");
  for (const piece of [prefix, header, ...values]) {
    hash.update(piece);
    yield piece;
  }
  yield hash.digest();
}

function decode<Content>(bytes: Buffer, format: ArrayFormat<Content>): Content {
  const { noun, mark } = format;
  if (bytes.toString("latin1", 0, mark.length) !== mark) throw new Error(`it is not a ${noun} made by ensda train`);
  const content = bytes.subarray(0, -CHECKSUM_BYTES);
  // First, so that a damaged version or length is never believed.
  if (!createHash("sha256").update(content).digest().equals(bytes.subarray(-CHECKSUM_BYTES))) {
    throw new Error("it is damaged or incomplete: its checksum is wrong");
  }
  const version = content.readUInt32LE(8);
  if (version !== format.version) {
    throw new Error(`its format is version ${version}, and this ensda reads ${format.version}: use a later ensda`);
  }
  let position = PREFIX_BYTES + content.readUInt32LE(12);
  const header = JSON.parse(content.toString("utf8", PREFIX_BYTES, position));
  const headerSchema = z.looseObject({ arrays: z.array(z.tuple([z.enum(format.arrays), z.int().min(0)])) });
  const { arrays, ...facts } = parseOptions("header", headerSchema, header);
  const entries = arrays.map(([name, length]) => {
    const start = position;
    position += length * Float64Array.BYTES_PER_ELEMENT;
    return [name, new Float64Array(new Uint8Array(content.subarray(start, position)).buffer)];
  });
  if (position !== content.length) throw new Error("its header does not match its length");
  return parseOptions(noun, format.schema, { ...facts, ...Object.fromEntries(entries) });
}

export async function readArrayFile<Content>(path: string, format: ArrayFormat<Content>): Promise<Content> {
  try {
    if (!(await stat(path)).isFile()) throw new Error("it is not a file");
    return decode(await readFile(path), format);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const fault = code === "ENOENT" ? "there is no such file" : message;
    refuseFile(`cannot read the ${format.noun} ${path}: ${fault}`, cause);
  }
}

/** The file appears only once it is whole. */
export async function writeArrayFile(path: string, pieces: Iterable<Uint8Array>): Promise<void> {
  await withStagedOutputs({ outputs: [path], inputs: [] }, (temporaryPathOf) =>
    writeAtomically(temporaryPathOf(path), pieces),
  );
}
