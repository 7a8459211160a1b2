/** Means and paired differences of runs, with 95% intervals. */

import { isDeepStrictEqual } from "node:util";
import { refuse } from "../../core/errors.js";
import type { ExperimentResult } from "../../cycling/run-experiment.js";
import { estimateMean } from "../../diagnostics/student-t.js";
import { around, halfWidthOfMean, type MeanWithInterval } from "../../diagnostics/time-mean.js";
import type { PairableRun } from "../batch/error-blocks.js";
import { outcomeOf } from "../tune/metric.js";
import type { PairedDifference, SweepMetric } from "./sweep-result.js";

export const stageOf = (metric: SweepMetric) =>
  (({ "analysis.error": "analysis", "background.error": "background", innovation: undefined }) as const)[metric];

/** NaN after a blow-up. */
export const scoreOf = (result: ExperimentResult, metric: SweepMetric): number =>
  outcomeOf(result, metric).score ?? Number.NaN;

/** The mean score of one setting's runs, none of which blew up. */
export function meanScore(results: readonly ExperimentResult[], metric: SweepMetric): MeanWithInterval {
  const scores = results.map((result) => scoreOf(result, metric));
  if (scores.length > 1) {
    const { mean, interval } = estimateMean(scores);
    return { mean, interval: [Math.max(0, interval[0]), interval[1]] };
  }
  const stage = stageOf(metric);
  const interval = stage && results[0][stage].errorInterval;
  return { mean: scores[0], ...(interval && { interval }) };
}

function halfWidthOverCycles({ blocks }: PairableRun, { blocks: base }: PairableRun, metric: SweepMetric) {
  const stage = stageOf(metric);
  if (!stage || !blocks || !base) return undefined;
  if (!isDeepStrictEqual(blocks.spanHours, base.spanHours) || blocks[stage].length !== base[stage].length) {
    return undefined;
  }
  return halfWidthOfMean(blocks[stage].map((error, block) => error - base[stage][block]));
}

/**
 * One setting's score minus a base's, from their runs on the same seeds. What a truth and its observations do to both
 * cancels, so the interval is often far narrower than either score's. Undefined if a run blew up.
 */
export function compareRuns(
  runs: readonly PairableRun[],
  baseRuns: readonly PairableRun[],
  metric: SweepMetric = "analysis.error",
): PairedDifference | undefined {
  const [seeds, baseSeeds] = [runs, baseRuns].map((each) => each.map(({ result }) => result.seed));
  if (seeds.length === 0 || !isDeepStrictEqual(seeds, baseSeeds) || new Set(seeds).size < seeds.length) {
    refuse(`a paired difference needs the same different seeds on both sides, got [${seeds}] and [${baseSeeds}]`);
  }
  const differences = runs.map(
    ({ result }, index) => scoreOf(result, metric) - scoreOf(baseRuns[index].result, metric),
  );
  if (differences.some(Number.isNaN)) return undefined;
  if (seeds.length === 1)
    return { ...around(differences[0], halfWidthOverCycles(runs[0], baseRuns[0], metric)), over: "cycles" };
  const { mean, interval } = estimateMean(differences);
  return { mean, interval, over: "seeds" };
}
