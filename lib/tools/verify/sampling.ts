/** What to compare, where all of it would take the reference backend hours. It depends on counts, never on a clock. */
import type { Span } from "./rule.js";

/** A call on no more values than this costs next to nothing. */
const SMALL_CALL_VALUES = 50_000;
const FIRST_CALLS = 4;
/** Elements × steps × members that the reference forecasts in a few seconds. */
const FORECAST_WORK = 2.5e6;
const FEWEST_MEMBERS = 2;
const SET_UP_STEPS = 12;

/** "set-up" is the thinnest sample, and "full" leaves out only what chaos forbids. */
export type Coverage = "set-up" | "cycle" | "full";

function isPowerOf(base: number, count: number): boolean {
  return base ** Math.round(Math.log(count) / Math.log(base)) === count;
}

/** `count` numbers the calls of one kernel in one stage, from 1, afresh in each cycle. */
export function isCallCompared(coverage: Coverage, count: number, values: number): boolean {
  const isSmall = values <= SMALL_CALL_VALUES;
  if (coverage === "set-up") return isPowerOf(isSmall ? 10 : 100, count);
  return coverage === "full" || isSmall || count <= FIRST_CALLS || isPowerOf(2, count);
}

export function stepsCompared(coverage: Coverage, { steps, mostSteps }: Span<unknown>): number {
  return Math.min(steps, mostSteps, coverage === "set-up" ? SET_UP_STEPS : steps);
}

/** Undefined for all. Otherwise they are evenly spaced, and move on by one with each `turn`. */
export function membersCompared(coverage: Coverage, { states, steps }: Span<unknown>, turn: number) {
  const { members, size } = states;
  const count = Math.max(FEWEST_MEMBERS, Math.floor(FORECAST_WORK / (size * Math.max(1, steps))));
  if (coverage === "full" || count >= members) return undefined;
  return Array.from(
    { length: count },
    (_, at) => members - 1 - ((turn + Math.floor((at * members) / count)) % members),
  );
}
