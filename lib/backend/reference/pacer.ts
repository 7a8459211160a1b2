import { setImmediate } from "node:timers/promises";
import { type Ensemble, memberOf } from "../../core/ensemble.js";
import { EnsdaError, throwIfAborted } from "../../core/errors.js";
import * as check from "../../core/kernels/argument-checks.js";

const SLICE_MILLISECONDS = 20;

/** Shared by all calls, so that a chain of short ones cannot starve timers and signal handlers either. */
let lastPauseMilliseconds = performance.now();

/** Lets a long kernel share the event loop, by `each`, or by `if (pacer.due) await pacer.pause()`. */
export class Pacer {
  /** `arrays` are those that the kernel still needs after a pause, when other code may have detached them. */
  constructor(
    private readonly signal: AbortSignal | undefined,
    private readonly arrays: Readonly<Record<string, ArrayBufferView | Ensemble | undefined>>,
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
    for (const [name, held] of Object.entries(this.arrays)) {
      if (held) check.attached(name, ArrayBuffer.isView(held) ? held : held.values);
    }
  }

  /** Does the work of 0 … count − 1 in order, with a pause between two when one is due. */
  async each(count: number, work: (index: number) => unknown): Promise<void> {
    for (let index = 0; index < count; index++) {
      if (this.due) await this.pause();
      const result = work(index);
      if (result instanceof Promise) await result;
    }
  }
}

/** Gives `work` each member of the first ensemble, with that member of the others. */
export function eachMember(
  named: Record<string, Ensemble>,
  signal: AbortSignal | undefined,
  work: (...states: Float64Array[]) => unknown,
): Promise<void> {
  const all = Object.values(named);
  return new Pacer(signal, named).each(all[0].members, (member) => work(...all.map((one) => memberOf(one, member))));
}
