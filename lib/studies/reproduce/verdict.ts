/** The rules by which every row is judged. docs/results.md states them. */
import { EnsdaError } from "../../core/errors.js";
import { proportion } from "../../diagnostics/proportion.js";
import type { Interval } from "../../diagnostics/scores.js";
import { studentT95 } from "../../diagnostics/student-t.js";
import type { ClaimRow, Figure, NumberRow, Printed, RateRow, Row } from "./entry.js";
import { leastEffectOn } from "./rows.js";
import type { Source } from "./source.js";

export const LEAST_SEEDS = 3;
/** Of a figure, or for a rate of all the trials. */
export const CLOSE_SHARE = 0.08;

export const VERDICTS = ["agrees", "close", "differs", "unresolved", "fitted"] as const;
export type Verdict = (typeof VERDICTS)[number];
/** What the numbers alone say. */
export type Outcome = Exclude<Verdict, "fitted">;

export interface Estimate {
  /** NaN if any seed gave no value. */
  readonly value: number;
  /** 95%. Absent with one seed. */
  readonly interval?: Interval;
}

export interface JudgedRow {
  readonly kind: Row["kind"];
  readonly label: string;
  /** What the row is held to: a figure, or a claim's bound, such as "> 1.3". A paired claim is about the difference. */
  readonly target?: string;
  readonly source?: Source;
  /** The target again, if a paper printed it. */
  readonly published?: string;
  /** How far past its bound a claim must lie. */
  readonly leastEffect?: number;
  readonly ours: Estimate;
  /** Absent where there is no target. */
  readonly verdict?: Verdict;
  /** The verdict, had no setting been fitted. */
  readonly outcome?: Outcome;
  readonly fitted?: string;
  /** The interval holds the figure, but is too wide to confirm it. Such a row is unresolved. */
  readonly isLoose?: boolean;
  readonly independent?: { readonly value: string; readonly verdict?: Outcome; readonly isLoose?: boolean };
  /** One a seed. */
  readonly samples?: readonly number[];
  readonly count?: number;
  readonly trials?: number;
  readonly runs: { readonly total: number; readonly diverged: number; readonly blewUp: number };
}

export type Tally = Record<Verdict, number>;

/** The mean over seeds, with Student's interval. */
export function meanOverSeeds(samples: readonly number[]): Estimate {
  const count = samples.length;
  const value = samples.reduce((sum, sample) => sum + sample, 0) / count;
  if (count < 2 || !Number.isFinite(value)) return { value };
  const variance = samples.reduce((sum, sample) => sum + (sample - value) ** 2, 0) / (count - 1);
  const halfWidth = studentT95(count - 1) * Math.sqrt(variance / count);
  return { value, interval: [value - halfWidth, value + halfWidth] };
}

/** Wilson's (1927) score interval, which stays honest at a count of none or all. */
export function rateOf(count: number, trials: number): Estimate {
  const { rate, interval } = proportion(count, trials);
  return { value: rate, interval };
}

/** Half a unit of the last printed digit. */
function roundingOf(printed: Printed): number {
  const [digits, exponent = "0"] = printed.split(/e/i);
  return 0.5 * 10 ** (Number(exponent) - (digits.split(".")[1]?.length ?? 0));
}

/**
 * Agreement needs an interval that both holds the figure and rules out a real difference from it, so that noise can
 * never earn it. The tolerance is a share of `scale`, by default the figure, and no less than the figure's rounding.
 */
export function compare(figure: Figure, { value, interval = [value, value] }: Estimate, scale?: number): Outcome {
  if (!Number.isFinite(value)) return "differs";
  const [low, high] = typeof figure === "string" ? [figure, figure] : figure;
  const toleranceAt = (end: Printed) => Math.max(CLOSE_SHARE * Math.abs(scale ?? Number(end)), roundingOf(end));
  const isNear = (each: number) => Number(low) - toleranceAt(low) <= each && each <= Number(high) + toleranceAt(high);
  const holdsFigure = interval[0] <= Number(high) + roundingOf(high) && Number(low) - roundingOf(low) <= interval[1];
  if (holdsFigure && interval.every(isNear)) return "agrees";
  if (!isNear(value)) return holdsFigure ? "unresolved" : "differs";
  const isNarrow = interval.every((end) => Math.abs(end - value) <= toleranceAt(high));
  return isNarrow ? "close" : "unresolved";
}

type Judgement = Omit<JudgedRow, "kind" | "label" | "runs" | "verdict" | "source" | "published" | "fitted">;

const textOf = (figure: Figure): string => [figure].flat().join("–");

function hasEnoughSeeds(row: Row): boolean {
  return row.isDeterministic || (row.kind === "rate" ? row.trials : row.samples.length) >= LEAST_SEEDS;
}

function heldTo(figure: Figure, row: NumberRow | RateRow, ours: Estimate) {
  if (!hasEnoughSeeds(row)) return { target: textOf(figure), outcome: "unresolved" as const, isLoose: false };
  const outcome = compare(figure, ours, row.kind === "rate" ? 1 : undefined);
  return { target: textOf(figure), outcome, isLoose: outcome === "unresolved" };
}

function judgeNumber(row: NumberRow): Judgement {
  const { target, independent, samples } = row;
  const ours = meanOverSeeds(samples);
  const other = independent && heldTo(independent, row, ours);
  return {
    ...(target && heldTo(target, row, ours)),
    ours,
    ...(other && { independent: { value: other.target, verdict: other.outcome, isLoose: other.isLoose } }),
    samples,
  };
}

/** A claim agrees if the whole interval is past the bound by the least effect, and differs if none of it is. */
function judgeClaim(row: ClaimRow): Judgement {
  const { label, is, than, leastEffect = leastEffectOn(than) } = row;
  if (than === 0 && !row.leastEffect && row.samples.every(Number.isFinite)) {
    throw new EnsdaError("ENSDA_INTERNAL", `the claim "${label}" states no least effect`);
  }
  const bound = typeof than === "number" ? than : 0;
  const samples = typeof than === "number" ? row.samples : row.samples.map((sample, seed) => sample - than[seed]);
  const ours = meanOverSeeds(samples);
  const effects = (ours.interval ?? [ours.value]).map((end) => (is === "above" ? end - bound : bound - end));
  let outcome: Outcome = "unresolved";
  if (hasEnoughSeeds(row) && effects.every((effect) => effect > leastEffect)) outcome = "agrees";
  if (hasEnoughSeeds(row) && effects.every((effect) => effect <= leastEffect)) outcome = "differs";
  return { target: `${is === "above" ? ">" : "<"} ${bound}`, leastEffect, ours, outcome, samples };
}

function judgeRate(row: RateRow): Judgement {
  const { target, count, trials } = row;
  const ours = rateOf(count, trials);
  return { ...(target && heldTo(target, row, ours)), ours, count, trials };
}

/** A match that was fitted proves nothing. A miss in spite of the fitting is still a miss. */
function verdictOf(outcome: Outcome | undefined, { fitted }: Row): Verdict | undefined {
  return fitted && (outcome === "agrees" || outcome === "close") ? "fitted" : outcome;
}

export function judge(row: Row): JudgedRow {
  const { kind, label, source, fitted, runs = [] } = row;
  const judgement = row.kind === "number" ? judgeNumber(row) : row.kind === "claim" ? judgeClaim(row) : judgeRate(row);
  const { target, outcome } = judgement;
  // A claim's bound is never a paper's own figure.
  const published = source?.kind === "paper" && kind !== "claim" ? target : undefined;
  const diverged = runs.filter(({ status }) => status === "diverged").length;
  const blewUp = runs.filter(({ status }) => status === "blew-up").length;
  return {
    kind,
    label,
    ...(target && { published, source, verdict: verdictOf(outcome, row) }),
    fitted,
    ...judgement,
    runs: { total: runs.length, diverged, blewUp },
  };
}

export function tallyOf(rows: readonly JudgedRow[]): Tally {
  const counts = VERDICTS.map((verdict) => [verdict, rows.filter((row) => row.verdict === verdict).length]);
  return Object.fromEntries(counts) as Tally;
}
