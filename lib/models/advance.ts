import type { RandomStream } from "../core/random.js";

export interface AdvanceContext {
  /** The time of the state, counted from the start of cycling. */
  readonly startHours: number;
  readonly hours: number;
  readonly member: number;
  /** This member's own stream, for a stochastic model. */
  readonly random: RandomStream;
  readonly signal?: AbortSignal;
}

// biome-ignore lint/suspicious/noConfusingVoidType: a function that works in place has no return statement.
export type Advanced = void | ArrayLike<number>;

export type Advance = (state: Float64Array, context: AdvanceContext) => Advanced | Promise<Advanced>;
