import { RandomStream } from "../../core/random.js";
import { estimateMean } from "../../diagnostics/student-t.js";
import type { Plan } from "./plan.js";
import { refine, smoothedOrder } from "./refine.js";
import type { Candidate, Space } from "./space.js";
import { type Evaluate, pairedDifference, runTrial, type Tried, wholeScores } from "./trials.js";
import type { ConfirmedTrial, TuneResult, TuneRound, TuneTrial } from "./tune-result.js";

/** Settings this close, as a share of the ranges, are neighbours. */
const NEIGHBOURHOOD = 0.12;

export interface SearchResult extends Pick<TuneResult, "rounds" | "confirmation" | "winner" | "runnerUp" | "start"> {
  /** The winner itself or its nearest neighbour, if a run of it failed in the search. */
  readonly failedNeighbour?: TuneTrial;
}

/** Blow-ups last, before them whatever diverged in this round or an earlier one, and otherwise by score. */
function ranked(round: readonly Tried[], earlier: readonly Tried[]): Tried[] {
  const failedBefore = new Set(earlier.filter(({ trial }) => trial.failures > 0).map(({ id }) => id));
  const order = ({ id, trial }: Tried): number[] => [
    trial.scores.filter((score) => score === null).length,
    trial.failures,
    Number(failedBefore.has(id)),
    trial.mean ?? 0,
  ];
  const gaps = (a: Tried, b: Tried): number[] => order(a).map((value, at) => value - order(b)[at]);
  return round.toSorted((a, b) => gaps(a, b).find(Boolean) ?? 0);
}

function failedNeighbourOf(space: Space, history: readonly Tried[], { point }: Candidate): Tried | undefined {
  const distanceOf = (tried: Tried): number => space.distance(tried.point, point);
  return history
    .filter((tried) => tried.trial.failures > 0 && distanceOf(tried) <= NEIGHBOURHOOD)
    .sort((a, b) => distanceOf(a) - distanceOf(b))[0];
}

/**
 * The lowest errors lie beside divergence, where a few sound runs prove little. A leader next to a failure therefore
 * yields to a finalist further from one, unless it is ahead by more than a standard error.
 */
function cautiousOrder(space: Space, history: readonly Tried[], finalists: readonly Tried[]): readonly Tried[] {
  const [leader] = finalists;
  const safe = finalists.find((finalist) => !failedNeighbourOf(space, history, finalist));
  const deficit = safe && pairedDifference(safe.trial, leader.trial);
  if (!deficit || deficit.mean > deficit.standardError) return finalists;
  return [safe, ...finalists.filter((finalist) => finalist !== safe)];
}

/** The better half of a field are the last round's leaders. New settings fill the rest, as far as there are any. */
function nextField(space: Space, history: readonly Tried[], round: number, size: number, random: RandomStream) {
  const last = history.filter((tried) => tried.round === round - 1);
  const survivors = last.slice(0, Math.ceil(size / 2)).filter(({ trial }) => trial.failures === 0);
  // With nothing sound to refine, look elsewhere.
  const fresh =
    survivors.length > 0
      ? refine(space, history, survivors, { count: size - survivors.length, round, random })
      : space.spread(size, random);
  const byId = new Map([...survivors, ...fresh, ...last].map((candidate) => [candidate.id, candidate]));
  return [...byId.values()].slice(0, size);
}

function confirmed(trial: TuneTrial, winner: TuneTrial): ConfirmedTrial {
  const scores = wholeScores(trial);
  const difference = trial === winner ? undefined : pairedDifference(trial, winner);
  return {
    ...trial,
    ...(scores && { interval: estimateMean(scores).interval }),
    ...(difference && { differenceFromWinner: { mean: difference.mean, interval: difference.interval } }),
  };
}

/**
 * Successive halving with refinement, then the confirmation. Seeds count up from `seed`, and no two stages share one.
 * The outcome depends only on what `evaluate` returns, not on the order in which it does.
 */
export async function search(space: Space, plan: Plan, seed: number, evaluate: Evaluate): Promise<SearchResult> {
  let nextSeed = seed;
  const takeSeeds = (length: number): number[] => Array.from({ length }, () => nextSeed++);
  const { spinup } = plan;
  const history: Tried[] = [];
  const rounds: TuneRound[] = [];
  for (const [round, { settings: size, cycles, seeds: seedCount }] of plan.rounds.entries()) {
    const random = new RandomStream({ seed, purpose: "tune", cycle: round, member: 0 });
    const field = round === 0 ? space.spread(size, random) : nextField(space, history, round, size, random);
    const seeds = takeSeeds(seedCount);
    const stage = `round ${round + 1} of ${plan.rounds.length}`;
    const trials = await Promise.all(
      field.map(({ settings }) => runTrial(evaluate, settings, { seeds, cycles, stage })),
    );
    const tried = field.map((one, at) => ({ ...one, round, scoredCycles: cycles * seedCount, trial: trials[at] }));
    const order = ranked(tried, history);
    history.push(...order);
    rounds.push({ cycles, spinup, seeds, trials: order.map(({ trial }) => trial) });
  }

  const finalists = history.filter(({ round }) => round === rounds.length - 1);
  const [first, second] = cautiousOrder(space, history, smoothedOrder(space, history, finalists));
  const confirmation = { cycles: plan.confirmation.cycles, spinup, seeds: takeSeeds(plan.confirmation.seeds) };
  const [winner, runnerUp, start] = await Promise.all(
    [first.settings, second.settings, {}].map((settings) =>
      runTrial(evaluate, settings, { ...confirmation, stage: "confirmation" }),
    ),
  );
  return {
    rounds,
    confirmation,
    winner: confirmed(winner, winner),
    runnerUp: confirmed(runnerUp, winner),
    start: confirmed(start, winner),
    failedNeighbour: failedNeighbourOf(space, history, first)?.trial,
  };
}
