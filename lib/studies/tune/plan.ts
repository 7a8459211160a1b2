import { refuse } from "../../core/errors.js";
import type { Space } from "./space.js";

/** So many settings, each run on so many seeds for so many scored cycles. */
export interface Stage {
  readonly settings: number;
  readonly seeds: number;
  readonly cycles: number;
}

export interface Plan {
  readonly rounds: readonly Stage[];
  readonly confirmation: Stage;
  readonly spinup: number;
}

/** Of the full run, round by round. Spin-up is never cut: that would favour settings which merely settle fast. */
const LENGTH_SHARES = [0.25, 0.5, 1, 1];
const FINALISTS = 4;
/** The winner, the runner-up and the starting config. */
const CONFIRMED = 3;
const CONFIRMATION_SHARE = 0.2;
const FIRST_ROUND_SHARE = 0.2;
const FEWEST_CONFIRMING_SEEDS = 3;
const MOST_SEEDS = 100;
/** In the first round, for each key. */
const FEWEST_SETTINGS = 5;
const MOST_SETTINGS = 20;

const costOf = (stages: readonly Stage[], spinup: number): number =>
  stages.reduce((sum, { settings, seeds, cycles }) => sum + settings * seeds * (spinup + cycles), 0);

export const plannedCycles = ({ rounds, confirmation, spinup }: Plan): number =>
  costOf([...rounds, confirmation], spinup);

/** The field shrinks by the same factor in each round. The finalists get two seeds, so that noise can be judged. */
function leanRounds(first: number, cycles: number): Stage[] {
  const last = LENGTH_SHARES.length - 1;
  return LENGTH_SHARES.map((share, round) => ({
    settings: Math.round(first * (Math.min(first, FINALISTS) / first) ** (round / last)),
    seeds: round === last ? 2 : 1,
    cycles: Math.ceil(share * cycles),
  }));
}

/** Gives one more seed to the cheapest round that can afford it, until none can. */
function withSpareSeeds(lean: readonly Stage[], budget: number, spinup: number): Stage[] {
  const rounds = [...lean];
  for (;;) {
    const spare = budget - costOf(rounds, spinup);
    const [cheapest] = rounds
      .filter((round) => round.seeds < MOST_SEEDS && costOf([{ ...round, seeds: 1 }], spinup) <= spare)
      .sort((a, b) => costOf([a], spinup) - costOf([b], spinup));
    if (!cheapest) return rounds;
    rounds[rounds.indexOf(cheapest)] = { ...cheapest, seeds: cheapest.seeds + 1 };
  }
}

/** Divides a budget before anything runs, so that no result can make a tuning exceed it. */
export function planTuning(space: Space, budget: number, { cycles, spinup }: { cycles: number; spinup: number }): Plan {
  const fewest = Math.min(space.size, FEWEST_SETTINGS * space.axes.length);
  const most = Math.min(space.size, MOST_SETTINGS * space.axes.length);
  const leanCost = (first: number): number => costOf(leanRounds(first, cycles), spinup);
  const confirmingSeedCost = CONFIRMED * (spinup + cycles);
  const least = leanCost(fewest) + FEWEST_CONFIRMING_SEEDS * confirmingSeedCost;
  if (budget < least) {
    refuse(
      `budget: ${budget} cycles are too few to search and confirm with runs of ${spinup} spin-up and ${cycles} scored ` +
        `cycles. Give at least ${least}, or shorten the runs.`,
    );
  }
  const toConfirm = Math.min(CONFIRMATION_SHARE * budget, budget - leanCost(fewest));
  const seeds = Math.min(MOST_SEEDS, Math.max(FEWEST_CONFIRMING_SEEDS, Math.floor(toConfirm / confirmingSeedCost)));
  const toSearch = budget - seeds * confirmingSeedCost;
  const affordable = Math.floor((FIRST_ROUND_SHARE * toSearch) / (spinup + Math.ceil(LENGTH_SHARES[0] * cycles)));
  let first = Math.min(most, Math.max(fewest, affordable));
  while (leanCost(first) > toSearch) first--;
  return {
    rounds: withSpareSeeds(leanRounds(first, cycles), toSearch, spinup),
    confirmation: { settings: CONFIRMED, seeds, cycles },
    spinup,
  };
}
