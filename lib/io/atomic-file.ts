/** Files that are whole or absent, even after a kill or a power cut. */
import { randomBytes } from "node:crypto";
import { mkdir, open, readdir, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { EnsdaError } from "../core/errors.js";

type Piece = string | Uint8Array;

const PARTIAL_NAME = /^\.ensda-[\da-f]+\.partial$/;
const NO_ROOM: Readonly<Record<string, string>> = {
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it would pass the limit on a file's size",
};
const REFUSALS: Readonly<Record<string, string>> = {
  EACCES: "permission to write there is denied",
  EPERM: "permission to write there is denied",
  EROFS: "the file system is read-only",
  ENOTDIR: "a part of its path is a file, not a folder",
};

export const isOutOfRoom = (error: unknown): boolean => Object(error).code in NO_ROOM;

/** The coded error for a system call that failed while writing `path`. Other errors pass unchanged. */
export function writeFault(path: string, cause: unknown): unknown {
  const { code, message } = Object(cause) as NodeJS.ErrnoException;
  if (cause instanceof EnsdaError || code === undefined) return cause;
  const reason = NO_ROOM[code];
  const text = `cannot write ${path}: ${reason ?? REFUSALS[code] ?? message}`;
  return new EnsdaError(reason ? "ENSDA_DISK_FULL" : "ENSDA_INVALID_FILE", text, { cause });
}

/** Network file systems may report a full disk only now. */
export async function sync(path: string, flags = "r+"): Promise<void> {
  const file = await open(path, flags);
  await file.sync().finally(() => file.close());
}

/** Makes a rename last. Some file systems cannot sync a folder, and say so. */
async function syncFolder(path: string): Promise<void> {
  await sync(path, "r").catch((error: NodeJS.ErrnoException) => {
    if (!["EINVAL", "ENOTSUP", "EISDIR", "EPERM"].includes(error.code ?? "")) throw error;
  });
}

/** Has `write` make the file under a hidden name, which takes the place of `path` once it is on the disk. */
export async function replaceAtomically(
  path: string,
  write: (temporaryPath: string) => void | Promise<void>,
): Promise<void> {
  const temporary = join(dirname(path), `.ensda-${randomBytes(6).toString("hex")}.partial`);
  try {
    await write(temporary);
    await sync(temporary);
    await rename(temporary, path);
    await syncFolder(dirname(path));
  } catch (error) {
    await Promise.allSettled([rm(temporary, { force: true })]);
    if (error instanceof Error) error.message = error.message.replaceAll(temporary, () => path);
    throw writeFault(path, error);
  }
}

export function writeAtomically(path: string, content: Piece | Iterable<Piece> | AsyncIterable<Piece>): Promise<void> {
  const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  return replaceAtomically(path, async (temporary) => {
    const file = await open(temporary, "wx");
    try {
      // Unlike `write`, this goes on after a short write, and so meets the error that cut it short.
      for await (const piece of pieces) await file.writeFile(piece);
    } finally {
      await file.close();
    }
  });
}

/** Clears away what a killed writer left. Only the holder of the folder's lock may call it. */
export async function removePartialFiles(folder: string): Promise<void> {
  for (const name of await readdir(folder)) if (PARTIAL_NAME.test(name)) await rm(join(folder, name), { force: true });
}

export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error) => Promise.reject(writeFault(path, error)));
}
