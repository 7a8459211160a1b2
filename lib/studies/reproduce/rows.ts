/** How entries state their evidence as rows, and how far past its bound a claim must lie to count. */

import { meanOf } from "../../core/arithmetic.js";
import type { ClaimRow, Measured, NumberRow } from "./entry.js";

/**
 * Of the quantity compared with. It is the least gain that Whitaker & Hamill (2012) report as one, that of evolved
 * noise. Every comparison has the same share, so that none can be picked to suit its result.
 */
export const LEAST_EFFECT_PERCENT = 2;

/** For a bound that is itself a stated size, such as "a gain above 5%", and not the point of no effect. */
export const IN_BOUND = 0;

export function leastEffectOn(baseline: number | readonly number[]): number {
  return (LEAST_EFFECT_PERCENT / 100) * Math.abs(meanOf([baseline].flat()));
}

type Side = ClaimRow["is"];
/** One value a seed, with or without the runs behind them. */
export type Evidence = readonly number[] | Measured;

const partsOf = (evidence: Evidence) => ("samples" in evidence ? evidence : { samples: evidence });

export function numberRow(label: string, evidence: Evidence, more?: Partial<NumberRow>): NumberRow {
  return { kind: "number", label, ...partsOf(evidence), ...more };
}

export function claim(
  label: string,
  of: Evidence,
  is: Side,
  than: ClaimRow["than"],
  more?: Partial<ClaimRow>,
): ClaimRow {
  return { kind: "claim", label, ...partsOf(of), is, than, ...more };
}

/** A claim whose bound is a stated size. */
export const bounded: typeof claim = (...given) => ({ ...claim(...given), leastEffect: IN_BOUND });

/** A claim about a change in per cent. */
export function percentChange(label: string, of: Evidence, is: Side, bound: number): ClaimRow {
  return claim(label, of, is, bound, { leastEffect: bound === 0 ? LEAST_EFFECT_PERCENT : IN_BOUND });
}

/** A claim about the difference between two sets of runs, seed by seed. */
export function paired(label: string, of: Measured, is: Side, than: Measured): ClaimRow {
  return claim(label, of, is, than.samples, { runs: [...of.runs, ...than.runs] });
}

/** Seed by seed, and then through `change`. */
export function ratioOf(above: Measured, below: Measured, change = (ratio: number) => ratio): Measured {
  const samples = above.samples.map((value, seed) => change(value / below.samples[seed]));
  return { samples, runs: [...above.runs, ...below.runs] };
}

export const percentAbove = (ratio: number): number => 100 * (ratio - 1);
