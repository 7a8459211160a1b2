import { medianOf } from "../../core/arithmetic.js";
import { throwIfAborted } from "../../core/errors.js";
import type { BenchContext, Comparison, Contest, Figure } from "./benchmark.js";
import { Unavailable } from "./timer.js";

export interface Timing {
  readonly bestSeconds: number;
  readonly medianSeconds: number;
}

export interface Measurement {
  readonly workload: string;
  readonly figure?: Figure;
  readonly oursTime: Timing;
  readonly baselineTime: Timing;
  /** The baseline's best time over ours. */
  readonly speedUp: number;
  /** Absent where there is no target. */
  readonly met?: boolean;
}

export type Row = Omit<Comparison, "prepare"> & (Measurement | { readonly unavailable: string });

/** Odd, so that the median is one of the rounds. */
export const roundCount = (quick: boolean): number => (quick ? 3 : 9);

function summarize(seconds: readonly number[]): Timing {
  return { bestSeconds: Math.min(...seconds), medianSeconds: medianOf(seconds) };
}

/** The sides take turns, so that a change in the machine's load or clock falls on both. */
async function race(contest: Contest, { quick, signal }: BenchContext, target?: number): Promise<Measurement> {
  const seconds = { ours: [] as number[], baseline: [] as number[] };
  // Round 0 builds plans and neighbour lists, and does not count.
  for (let round = 0; round <= roundCount(quick); round++) {
    for (const side of ["ours", "baseline"] as const) {
      throwIfAborted(signal);
      const time = await contest[side]();
      if (round > 0) seconds[side].push(time);
    }
    if (round === 0) contest.verify?.();
  }
  const oursTime = summarize(seconds.ours);
  const baselineTime = summarize(seconds.baseline);
  const speedUp = baselineTime.bestSeconds / oursTime.bestSeconds;
  const met = target === undefined ? undefined : speedUp >= target;
  return { workload: contest.workload, figure: contest.figure, oursTime, baselineTime, speedUp, met };
}

export async function measure(comparison: Comparison, context: BenchContext): Promise<Row> {
  const { name, baseline, target } = comparison;
  let contest: Contest | undefined;
  try {
    contest = await comparison.prepare(context);
    return { name, baseline, target, ...(await race(contest, context, target)) };
  } catch (error) {
    // An interrupt also ends a baseline's child process, which then fails in a way of its own.
    throwIfAborted(context.signal);
    if (error instanceof Unavailable) return { name, baseline, target, unavailable: error.message };
    throw error;
  } finally {
    await contest?.close?.();
  }
}
