import { meanOf } from "../../core/arithmetic.js";
import type { RunStatus } from "../../cycling/run-experiment.js";
import { estimateMean } from "../../diagnostics/student-t.js";
import type { Settings } from "../sweep/grid.js";
import type { Candidate } from "./space.js";
import type { TuneTrial } from "./tune-result.js";

/** What a search needs to know of a run. */
export interface Outcome {
  readonly status: RunStatus;
  /** Null after a blow-up. */
  readonly score: number | null;
}

/** Runs a setting. No settings at all means the starting config. */
export type Evaluate = (settings: Settings, run: { seed: number; cycles: number; stage: string }) => Promise<Outcome>;

/** A candidate's part in one round. */
export interface Tried extends Candidate {
  readonly round: number;
  /** Over all its seeds. */
  readonly scoredCycles: number;
  readonly trial: TuneTrial;
}

/** The scores, unless a run blew up. */
export const wholeScores = ({ scores }: Pick<TuneTrial, "scores">): readonly number[] | undefined =>
  scores.every((score) => score !== null) ? scores : undefined;

/** One trial's scores minus another's, seed by seed. */
export function pairedDifference(trial: TuneTrial, base: TuneTrial): ReturnType<typeof estimateMean> | undefined {
  const [scores, baseScores] = [wholeScores(trial), wholeScores(base)];
  return scores && baseScores && estimateMean(scores.map((score, index) => score - baseScores[index]));
}

export async function runTrial(
  evaluate: Evaluate,
  settings: Settings,
  { seeds, cycles, stage }: { seeds: readonly number[]; cycles: number; stage: string },
): Promise<TuneTrial> {
  const outcomes = await Promise.all(seeds.map((seed) => evaluate(settings, { seed, cycles, stage })));
  const failures = outcomes.filter(({ status }) => status !== "ok").length;
  const scores = outcomes.map(({ score }) => score);
  const whole = wholeScores({ scores });
  if (!whole) return { settings, status: "blew-up", failures, scores };
  return { settings, status: failures > 0 ? "diverged" : "ok", failures, scores, mean: meanOf(whole) };
}
