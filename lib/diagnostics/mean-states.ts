import type { DiagnosticRun, DiagnosticSetup, Staged, StageView } from "../core/components/diagnostic.js";
import { sharedEnsemble } from "../core/ensemble.js";
import { fillMoments } from "../core/moments.js";
import { savable } from "../core/saving/savable.js";
import { ArrayMean } from "./array-mean.js";

/** Time means of the ensemble mean and of the truth, all over the same cycles. */
export interface MeanStates extends Staged<Float64Array> {
  readonly truth?: Float64Array;
}

/** Gives the ensemble's mean, in an array that the next call overwrites. */
export function meanFinder(size: number): (view: StageView) => Promise<Float64Array> {
  const [mean, variance] = [sharedEnsemble(1, size).values, sharedEnsemble(1, size).values];
  return async ({ backend, ensemble }) => {
    await fillMoments(backend, ensemble, mean, variance);
    return mean;
  };
}

/** A diagnostic that depends only on the time-mean states. */
export function ofMeanStates<Summary>(
  { model: { size }, hasTruth }: DiagnosticSetup,
  summarize: (states: MeanStates) => Summary,
): DiagnosticRun<Summary> {
  const [background, analysis] = [new ArrayMean(size), new ArrayMean(size)];
  const truth = hasTruth ? new ArrayMean(size) : undefined;
  const meanOf = meanFinder(size);
  // Held until the analysis, so that a cycle that blows up counts at neither stage.
  const latestBackground = new Float64Array(size);
  return {
    ...savable({ background, analysis, truth }),
    background: async (view) => latestBackground.set(await meanOf(view)),
    async analysis(view) {
      background.add(latestBackground);
      analysis.add(await meanOf(view));
      if (view.truth) truth?.add(view.truth);
    },
    summary: () => summarize({ background: background.mean, analysis: analysis.mean, truth: truth?.mean }),
  };
}
