import { setImmediate } from "node:timers/promises";
import { EnsdaError, throwIfAborted } from "../../core/errors.js";
import { checkAttached } from "../../core/kernels/argument-checks.js";

const SLICE_MILLISECONDS = 20;

/** Shared by all calls, so that a chain of short ones cannot starve timers and signal handlers either. */
let lastPauseMilliseconds = performance.now();

/** Lets a long kernel share the event loop: `if (pacer.due) await pacer.pause()`. */
export class Pacer {
  /** `arrays` are those that the kernel still needs after a pause, when other code may have detached them. */
  constructor(
    private readonly signal: AbortSignal | undefined,
    private readonly arrays: Readonly<Record<string, ArrayBufferView>>,
  ) {
    if (signal !== undefined && !(signal instanceof AbortSignal)) {
      throw new EnsdaError("ENSDA_INVALID_TYPE", "signal must be an AbortSignal");
    }
    throwIfAborted(signal);
  }

  get due(): boolean {
    return performance.now() - lastPauseMilliseconds > SLICE_MILLISECONDS;
  }

  async pause(): Promise<void> {
    await setImmediate();
    lastPauseMilliseconds = performance.now();
    throwIfAborted(this.signal);
    for (const [name, array] of Object.entries(this.arrays)) checkAttached(name, array);
  }
}
