/** A checkpoint's bytes: a mark, the version, the header's length, a JSON header, the arrays, and a SHA-256 of it all. */
import { createHash } from "node:crypto";
import { type FileHandle, open } from "node:fs/promises";
import { refusePath } from "../core/errors.js";
import type { SavedState } from "../core/saving/savable.js";
import { writeAtomically } from "../io/atomic-file.js";
import type { TableMark } from "./cycle-table.js";

const MARK = "ENSDACKP";
const CHECKPOINT_VERSION = 1;
const PREFIX_BYTES = 16;
const CHECKSUM_BYTES = 32;
const PIECE_BYTES = 2 ** 22;

/** Under MPI, each rank saves one of these beside the checkpoint. */
export interface CheckpointPart {
  /** The last cycle that it includes. */
  readonly cycle: number;
  readonly fingerprint: string;
  readonly state: SavedState;
}

export interface Checkpoint extends CheckpointPart {
  readonly table: TableMark;
}

type Header = Omit<CheckpointPart, "state"> & { arrays: [name: string, length: number][] };

/** Views small enough for any system call. */
function* piecesOf({ buffer, byteOffset, byteLength }: Float64Array): Generator<Uint8Array> {
  for (let start = 0; start < byteLength; start += PIECE_BYTES) {
    yield new Uint8Array(buffer, byteOffset + start, Math.min(PIECE_BYTES, byteLength - start));
  }
}

function* encode({ state, ...facts }: CheckpointPart): Generator<Uint8Array> {
  const header: Header = { ...facts, arrays: Object.entries(state).map(([name, { length }]) => [name, length]) };
  const text = Buffer.from(JSON.stringify(header));
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix.write(MARK);
  prefix.writeUInt32LE(CHECKPOINT_VERSION, 8);
  prefix.writeUInt32LE(text.length, 12);
  const hash = createHash("sha256");
  for (const piece of [prefix, text, ...Object.values(state).flatMap((values) => [...piecesOf(values)])]) {
    hash.update(piece);
    yield piece;
  }
  yield hash.digest();
}

export const writeCheckpoint = (path: string, checkpoint: Checkpoint | CheckpointPart): Promise<void> =>
  writeAtomically(path, encode(checkpoint));

async function readInto<Bytes extends Uint8Array>(file: FileHandle, bytes: Bytes, position: number): Promise<Bytes> {
  for (let done = 0; done < bytes.length; ) {
    const { bytesRead } = await file.read(bytes, done, bytes.length - done, position + done);
    if (bytesRead === 0) throw new Error("it ends too soon");
    done += bytesRead;
  }
  return bytes;
}

async function isWhole(file: FileHandle): Promise<boolean> {
  const end = (await file.stat()).size - CHECKSUM_BYTES;
  if (end < PREFIX_BYTES) return false;
  const hash = createHash("sha256");
  const piece = Buffer.alloc(Math.min(PIECE_BYTES, end));
  for (let start = 0; start < end; start += piece.length) {
    hash.update(await readInto(file, piece.subarray(0, end - start), start));
  }
  return hash.digest().equals(await readInto(file, Buffer.alloc(CHECKSUM_BYTES), end));
}

async function decode(file: FileHandle): Promise<CheckpointPart | undefined> {
  // First, so that a damaged version or length is never believed.
  if (!(await isWhole(file))) return undefined;
  const prefix = await readInto(file, Buffer.alloc(PREFIX_BYTES), 0);
  const version = prefix.readUInt32LE(8);
  if (version !== CHECKPOINT_VERSION) {
    throw new Error(`its format is version ${version}, and this ensda reads ${CHECKPOINT_VERSION}: use a later ensda`);
  }
  const text = await readInto(file, Buffer.alloc(prefix.readUInt32LE(12)), PREFIX_BYTES);
  const { arrays, ...facts }: Header = JSON.parse(text.toString());
  const state = Object.fromEntries(arrays.map(([name, length]) => [name, new Float64Array(length)]));
  let position = PREFIX_BYTES + text.length;
  for (const [name] of arrays) {
    for (const piece of piecesOf(state[name])) position += (await readInto(file, piece, position)).length;
  }
  return { ...facts, state };
}

async function withFile<Result>(path: string, read: (file: FileHandle) => Promise<Result>): Promise<Result> {
  try {
    const file = await open(path);
    return await read(file).finally(() => file.close());
  } catch (error) {
    return refusePath(path, (error as Error).message, error);
  }
}

/** Undefined if it is damaged. One that merely cannot be read here and now is an error, so that it is not replaced. */
export const readCheckpoint = <Kind extends CheckpointPart = Checkpoint>(path: string) =>
  withFile(path, decode) as Promise<Kind | undefined>;

/** Whether it is undamaged, without holding it in memory. */
export const isSoundCheckpoint = (path: string): Promise<boolean> => withFile(path, isWhole);
