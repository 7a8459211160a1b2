/** From runs to rows. A quantity is a list of samples: one a seed. */

import { meanOf } from "../../../core/arithmetic.js";
import { scoreOf } from "../../sweep/compare.js";
import type { ClaimRow, NumberRow, Printed } from "../entry.js";
import { measured, resultsOf } from "../entry.js";
import { claim, leastEffectOn, percentAbove, percentChange } from "../rows.js";
import { printedIn } from "../source.js";
import type { Tried } from "./setup.js";

const NO_VALUE = [Number.NaN];

/** Of the background, in m/s. NaN after a blow-up. */
export function errorOf({ runs }: Tried): readonly number[] {
  return runs.map(({ result }) => scoreOf(result, "background.error"));
}

export const meanErrorOf = (tried: Tried): number => meanOf(errorOf(tried));

export const meanSpreadOf = ({ runs }: Tried): number =>
  meanOf(runs.map(({ result }) => (result.status === "blew-up" ? Number.NaN : result.background.spread)));

/** The percentage by which the background's spread exceeds that of the inflated analysis. */
export function growthOf({ runs }: Tried): readonly number[] {
  return measured(resultsOf(runs), ({ background, analysis }) => percentAbove(background.spread / analysis.spread))
    .samples;
}

/** All NaN if either side has no value. */
export function less(samples: readonly number[], others: readonly number[]): number[] {
  return samples.map((sample, index) => sample - (others[index] ?? Number.NaN));
}

export const hasScore = (tried: Tried): boolean => Number.isFinite(meanErrorOf(tried));

/** The setting with the least error. If all blew up it is the first, whose rows then have no value. */
export function bestOf<Candidate extends Tried>(candidates: readonly Candidate[]): Candidate {
  const sorted = candidates.filter(hasScore).sort((first, second) => meanErrorOf(first) - meanErrorOf(second));
  const pickedFrom = candidates.reduce((count, each) => count + (each.pickedFrom ?? 1), 0);
  return { ...(sorted[0] ?? candidates[0]), pickedFrom };
}

/** The best of more settings has more chances of a lucky score. */
function selectionFor(favoured: Tried, other: Tried): { fitted?: string } {
  if ((favoured.pickedFrom ?? 1) <= (other.pickedFrom ?? 1)) return {};
  return { fitted: "the side that the claim favours is the best of more settings, picked on the runs that score it" };
}

/** What a row needs to know of the settings behind it. */
export const basisOf = (...settings: readonly Tried[]) => ({
  runs: resultsOf([...new Set(settings.flatMap(({ runs }) => runs))]),
});

export function errorRow(name: string, tried: Tried, target?: Printed): NumberRow {
  const label = `Error: ${name} (${tried.label})`;
  return { kind: "number", label, target, source: printedIn("text"), samples: errorOf(tried), ...basisOf(tried) };
}

/** That the first setting's error less the second's is below zero. */
export function beats(label: string, winner: Tried, loser: Tried): ClaimRow {
  const more = { ...basisOf(winner, loser), ...selectionFor(winner, loser) };
  return claim(label, errorOf(winner), "below", errorOf(loser), more);
}

/** That a setting's error exceeds a base's by more than `bound` per cent of the base's, or by less. */
export function percentClaim(label: string, tried: Tried, base: Tried, is: ClaimRow["is"], bound: number): ClaimRow {
  const baseError = meanErrorOf(base);
  const samples = less(errorOf(tried), errorOf(base)).map((difference) => (100 * difference) / baseError);
  const selection = is === "below" ? selectionFor(tried, base) : selectionFor(base, tried);
  return { ...percentChange(label, samples, is, bound), ...basisOf(tried, base), ...selection };
}

/** The best of settings in the order of their parameter, and those beside it. */
export function aroundOptimum<Candidate extends Tried>(curve: readonly Candidate[]) {
  const best = bestOf(curve);
  const index = curve.findIndex(({ runs }) => runs === best.runs);
  return { best, neighbours: curve.filter((_, other) => Math.abs(other - index) === 1) };
}

function riseAt({ best, neighbours }: ReturnType<typeof aroundOptimum>): readonly number[] {
  const [worst] = neighbours.filter(hasScore).sort((first, second) => meanErrorOf(second) - meanErrorOf(first));
  return worst ? less(errorOf(worst), errorOf(best)) : NO_VALUE;
}

/**
 * That one curve's error rises less than a rival's, from its best setting to the worse one beside it. A neighbour that
 * blew up, or is off the grid, must not favour the claim: the rival's is left out, and the curve's own leaves no value.
 */
export function flatter(label: string, curve: readonly Tried[], rival: readonly Tried[]): ClaimRow {
  const [own, other] = [aroundOptimum(curve), aroundOptimum(rival)];
  const ownRise = own.neighbours.filter(hasScore).length === 2 ? riseAt(own) : NO_VALUE;
  const basis = basisOf(own.best, ...own.neighbours, other.best, ...other.neighbours);
  const leastEffect = leastEffectOn(errorOf(own.best));
  return { kind: "claim", label, samples: less(ownRise, riseAt(other)), is: "below", than: 0, leastEffect, ...basis };
}
