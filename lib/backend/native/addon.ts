import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { EnsdaError, type ErrorCode, messageOf } from "../../core/errors.js";
import type { BackendInfo, VectorLevel } from "../../core/kernels/backend.js";
import { packageRoot } from "../../core/package-root.js";

/** A native object that JavaScript can only keep and pass back. It belongs to the thread that made it. */
export interface NativeHandle {
  readonly nativeHandle: unique symbol;
}

type Callback = (value: unknown, code: ErrorCode | undefined, message: string) => void;

/** The exports of native/binding/module.cc. */
export interface Addon {
  /** Each returns a ticket for `cancel`, or nothing if it has called back already. */
  readonly kernels: Readonly<
    Record<string, ((engine: NativeHandle, args: object, callback: Callback) => number | undefined) | undefined>
  >;
  /** Those that this CPU has, narrowest first. */
  readonly vectorLevels: readonly VectorLevel[];
  readonly blas: NonNullable<BackendInfo["blas"]>;
  createEngine(threads: number, vectorLevel: VectorLevel): NativeHandle;
  cancel(ticket: number): void;
  /** CPU time inside the kernels that have ended, on their leading threads, since this was first called. */
  kernelSeconds(): number;
  /** Cancels every call of this thread and waits for the kernels to stop. */
  halt(): void;
}

export function notBuilt(fault: string, cause?: unknown): EnsdaError {
  const message = `the native addon ${fault}\nRun \`ensda build\` (or \`npx ensda build\`) to compile it.`;
  return new EnsdaError("ENSDA_NOT_BUILT", message, cause === undefined ? undefined : { cause });
}

/**
 * By default an idle libgomp thread spins for milliseconds, on a core that the JavaScript thread or another call needs.
 * This many turns bridge the gap between two loops of one call and no more. libgomp reads the setting only as it loads.
 */
const SPIN_COUNT = "1000";

function withShortSpin<Value>(load: () => Value): Value {
  if (process.env.GOMP_SPINCOUNT !== undefined || process.env.OMP_WAIT_POLICY !== undefined) return load();
  process.env.GOMP_SPINCOUNT = SPIN_COUNT;
  try {
    return load();
  } finally {
    delete process.env.GOMP_SPINCOUNT;
  }
}

/** The kernels pass sizes to BLAS in 32 bits. A library that reads 64 links and loads all the same. */
export function checkBlas({ configuration }: Pick<Addon["blas"], "configuration">): void {
  if (!/\bUSE64BITINT\b/.test(configuration)) return;
  const message =
    `the OpenBLAS in use has 64-bit integers (ILP64), and ensda needs one with 32-bit integers: ${configuration}\n` +
    "Load or install a build without INTERFACE64, check LD_LIBRARY_PATH and CMAKE_PREFIX_PATH, then run `ensda build`.";
  throw new EnsdaError("ENSDA_NOT_BUILT", message);
}

export function openAddon(file: string): Addon {
  if (!existsSync(file)) throw notBuilt(`is not built: ${file} does not exist`);
  try {
    return withShortSpin(() => createRequire(file)(file));
  } catch (cause) {
    throw notBuilt(`cannot be loaded: ${messageOf(cause)}`, cause);
  }
}

let addon: Addon | undefined;

/** Loads the addon on first use, so that importing the package, and `ensda build` itself, work without it. */
export function loadAddon(): Addon {
  if (addon === undefined) {
    const opened = openAddon(join(packageRoot(), "build", "Release", "ensda.node"));
    checkBlas(opened.blas);
    addon = opened;
    // process.exit() skips Node's clean-up hooks, and would unload OpenBLAS under a running kernel.
    process.once("exit", addon.halt);
  }
  return addon;
}
