import { z } from "zod";
import { refuse } from "../core/errors.js";
import type { Backend, BackendName, VectorLevel } from "../core/kernels/backend.js";
import { parseOptions } from "../core/options.js";
import { loadAddon } from "./native/addon.js";
import { defaultThreads } from "./native/default-threads.js";
import { nativeBackend } from "./native/index.js";
import { referenceBackend } from "./reference/index.js";

export interface BackendOptions {
  /** "native" by default. The reference backend is never chosen unasked. */
  readonly name?: BackendName;
  /** By default, the CPUs that this process may use. The reference backend has one. */
  readonly threads?: number;
  /** Native only. By default, the widest that this CPU has. */
  readonly vectorLevel?: VectorLevel;
}

/** OpenMP ends the process when it cannot start a thread, so a mistyped count must not reach it. */
const MOST_THREADS = 512;

const schema = z.strictObject({
  name: z.enum(["native", "reference"]).default("native"),
  threads: z.int().min(1).max(MOST_THREADS).optional(),
  vectorLevel: z.enum(["baseline", "avx2", "avx512"]).optional(),
});

/** The vector levels that this CPU can run, narrowest first. */
export function supportedVectorLevels(): VectorLevel[] {
  return [...loadAddon().vectorLevels];
}

/** Throws ENSDA_NOT_BUILT if the native backend is wanted and its addon cannot be loaded. */
export function createBackend(options: BackendOptions = {}): Backend {
  const { name, threads, vectorLevel } = parseOptions("backend", schema, options);
  if (name === "reference") {
    if (threads !== undefined && threads !== 1) refuse("backend.threads: the reference backend runs on one thread");
    if (vectorLevel !== undefined) refuse("backend.vectorLevel: the reference backend has no vector code");
    return referenceBackend();
  }
  const levels = supportedVectorLevels();
  const level = vectorLevel ?? levels[levels.length - 1];
  if (!levels.includes(level)) refuse(`backend.vectorLevel: this CPU has ${levels.join(", ")}, but not ${level}`);
  return nativeBackend(threads ?? Math.min(defaultThreads(), MOST_THREADS), level);
}
