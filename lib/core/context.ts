import type { Backend } from "./kernels/backend.js";
import { RandomStream } from "./random.js";

/** What every component is given when it is called. */
export interface Context {
  readonly backend: Backend;
  readonly signal?: AbortSignal;
  /** Counts from 1, spin-up included; 0 while the run is being prepared. */
  readonly cycle: number;
  /** The stream for this run's seed, this cycle, the purpose and the member. Asking twice gives the same numbers. */
  random(purpose: string, member?: number): RandomStream;
  /** @internal The instances of models that a run has started, and stops when it ends. */
  readonly started?: Set<{ stop(): Promise<void> }>;
}

export function createContext(
  backend: Backend,
  seed: number,
  cycle: number,
  signal?: AbortSignal,
  started?: Context["started"],
): Context {
  return {
    started,
    backend,
    signal,
    cycle,
    random: (purpose, member = 0) => new RandomStream({ seed, purpose, cycle, member }),
  };
}

/** The same context with streams of its own, so that two users of one component draw different numbers. */
export function scopedContext(context: Context, scope: string): Context {
  const { backend, signal, cycle, started } = context;
  return {
    started,
    backend,
    signal,
    cycle,
    random: (purpose, member) => context.random(`${scope}/${purpose}`, member),
  };
}

/**
 * A scoped context that also holds the properties of `details`. Use it on the path of every cycle: V8 takes microseconds
 * to add anything to a spread object, which a small model's cycle notices.
 */
export function scopedContextWith<Details extends object>(
  context: Context,
  scope: string,
  details: Details,
): Context & Details {
  return Object.assign(scopedContext(context, scope), details);
}
