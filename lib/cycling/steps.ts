import { setImmediate as nextTurn } from "node:timers/promises";
import { throwIfAborted } from "../core/errors.js";
import type { Cycle } from "./cycle.js";
import type { ObservationSource } from "./sources/source.js";

/** Small kernels run inline, so a run of them would otherwise never let timers and signals through. */
const LONGEST_TURN_MS = 20;

export interface Stepper {
  readonly isFinished: boolean;
  step(): Promise<Cycle>;
}

/** The one cycle loop. It heeds `signal` between cycles. */
export async function* stepsOf(
  run: Stepper,
  source: ObservationSource,
  signal: AbortSignal | undefined,
): AsyncGenerator<Cycle, void, undefined> {
  let turnStartMs = performance.now();
  try {
    while (!run.isFinished) {
      if (performance.now() - turnStartMs > LONGEST_TURN_MS) {
        await nextTurn();
        turnStartMs = performance.now();
      }
      throwIfAborted(signal);
      yield await run.step();
    }
  } finally {
    await source.close?.();
  }
}
