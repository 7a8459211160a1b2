import type { Libsharp } from "./libsharp.js";
import type { Timer } from "./timer.js";

export interface BenchContext {
  /** Less work in each round: a rough figure, soon. */
  readonly quick: boolean;
  readonly libsharp: Libsharp;
  readonly signal?: AbortSignal;
}

/** Makes a row a share of the FMA peak, from the flops of a round, or a growth in cost from one size to another. */
export type Figure = { readonly flops: number } | { readonly from: number; readonly to: number };

/** Two ways to do the same work, ready to be timed. */
export interface Contest {
  readonly ours: Timer;
  readonly baseline: Timer;
  /** The size of the problem, in words. */
  readonly workload: string;
  readonly figure?: Figure;
  /** Called after the first round. Throws if the work was done wrongly: a fast wrong answer is no result. */
  verify?(): void;
  close?(): Promise<unknown>;
}

/** One row of results. */
export interface Comparison {
  readonly name: string;
  readonly baseline: string;
  /** The least acceptable speed-up: the baseline's time over ours. */
  readonly target?: number;
  prepare(context: BenchContext): Promise<Contest>;
}

export interface Benchmark {
  readonly name: string;
  readonly description: string;
  readonly comparisons: readonly Comparison[];
}

/** The mean time of `repeats` calls, in seconds. */
export async function meanSeconds(repeats: number, work: () => Promise<unknown>): Promise<number> {
  const startMs = performance.now();
  for (let repeat = 0; repeat < repeats; repeat++) await work();
  return (performance.now() - startMs) / 1000 / repeats;
}

/**
 * After one call that is not timed, as libsharp's program has. Starting that program forks this process, and each page
 * then faults on its next write.
 */
export async function warmSeconds(count: number, work: () => Promise<unknown>): Promise<number> {
  await work();
  return meanSeconds(count, work);
}
