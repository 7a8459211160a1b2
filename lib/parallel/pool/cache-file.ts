/** A cache entry: the length of a JSON list of [name, count, is shared], that list, and the doubles. It never outlives its pool. */
import { closeSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import type { Arrays } from "../../core/shared-work.js";

/** Node reads and writes under 2 GiB at a time. */
const PIECE_BYTES = 2 ** 30;

function* piecesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Uint8Array> {
  for (let start = 0; start < byteLength; start += PIECE_BYTES) {
    yield new Uint8Array(buffer, byteOffset + start, Math.min(PIECE_BYTES, byteLength - start));
  }
}

/** Returns the file's size. */
export function writeArrays(path: string, arrays: Arrays): number {
  const list = Object.entries(arrays).map(([name, { length, buffer }]) => [
    name,
    length,
    buffer instanceof SharedArrayBuffer,
  ]);
  const header = Buffer.from(JSON.stringify(list));
  const parts = [Uint32Array.of(header.length), header, ...Object.values(arrays)];
  const file = openSync(path, "w");
  try {
    for (const part of parts) for (const piece of piecesOf(part)) writeFileSync(file, piece);
  } catch (error) {
    rmSync(path, { force: true });
    throw error;
  } finally {
    closeSync(file);
  }
  return parts.reduce((sum, { byteLength }) => sum + byteLength, 0);
}

/** An array comes back in the kind of memory that it was made in: kernels copy any that is not shared. */
const arrayOf = (length: number, inSharedMemory: boolean): Float64Array =>
  inSharedMemory ? new Float64Array(new SharedArrayBuffer(8 * length)) : new Float64Array(length);

export function readArrays(path: string): Arrays {
  const file = openSync(path, "r");
  const fill = <View extends ArrayBufferView>(view: View): View => {
    for (const piece of piecesOf(view)) {
      if (readSync(file, piece) < piece.length) throw new Error(`${path} is cut short`);
    }
    return view;
  };
  try {
    const header: [string, number, boolean][] = JSON.parse(fill(Buffer.alloc(fill(new Uint32Array(1))[0])).toString());
    return Object.fromEntries(header.map(([name, length, isShared]) => [name, fill(arrayOf(length, isShared))]));
  } finally {
    closeSync(file);
  }
}
