import { refuse, refuseConfig } from "../../core/errors.js";
import type { ExperimentResult } from "../../cycling/run-experiment.js";
import type { Outcome } from "./trials.js";

export const METRICS = ["analysis.error", "background.error", "innovation"] as const;
export type TuneMetric = (typeof METRICS)[number];

export function chooseMetric(asked: TuneMetric | undefined, hasTruth: boolean): TuneMetric {
  const metric = asked ?? (hasTruth ? "analysis.error" : "innovation");
  if (hasTruth || metric === "innovation") return metric;
  refuse(`metric: ${metric} needs a truth, which recorded observations lack. Use innovation.`);
}

/** A geometric mean over types, weighted by their counts, so that their units do not change which setting wins. */
function innovationSize({ observations }: ExperimentResult): number {
  const types = Object.values(observations.byType);
  const total = types.reduce((sum, { count }) => sum + count, 0);
  return Math.exp(types.reduce((sum, { count, innovation }) => sum + count * Math.log(innovation.rms), 0) / total);
}

export function outcomeOf(result: ExperimentResult, metric: TuneMetric): Outcome {
  const { status, analysis, background, cycles } = result;
  if (status === "blew-up") return { status, score: null };
  const score =
    metric === "innovation" ? innovationSize(result) : (metric === "analysis.error" ? analysis : background).error;
  if (Number.isFinite(score)) return { status, score };
  refuseConfig(`metric: a run of ${cycles} scored cycles has no ${metric} to judge it by`);
}
