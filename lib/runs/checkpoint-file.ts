import { type FileHandle, open } from "node:fs/promises";
import { refusePath } from "../core/errors.js";
import type { SavedState } from "../core/saving/savable.js";
import { decodeArrays, encodeArrays, isWhole } from "../io/array-file.js";
import { writeAtomically } from "../io/atomic-file.js";
import type { TableMark } from "./cycle-table.js";

const FORMAT = { mark: "ENSDACKP", version: 1 };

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

export const writeCheckpoint = (path: string, { state, ...facts }: Checkpoint | CheckpointPart): Promise<void> =>
  writeAtomically(path, encodeArrays(FORMAT, facts, state));

async function withFile<Result>(path: string, read: (file: FileHandle) => Promise<Result>): Promise<Result> {
  try {
    const file = await open(path);
    return await read(file).finally(() => file.close());
  } catch (error) {
    return refusePath(path, (error as Error).message, error);
  }
}

/** Undefined if it is damaged. One that merely cannot be read here and now is an error, so that it is not replaced. */
export async function readCheckpoint<Kind extends CheckpointPart = Checkpoint>(
  path: string,
): Promise<Kind | undefined> {
  const content = await withFile(path, (file) => decodeArrays(file, FORMAT));
  return content && ({ ...content.facts, state: content.arrays } as unknown as Kind);
}

/** Whether it is undamaged, without holding it in memory. */
export const isSoundCheckpoint = (path: string): Promise<boolean> => withFile(path, isWhole);
