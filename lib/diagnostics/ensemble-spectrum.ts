/** The eigenvalues of (HX)ᵀ R⁻¹ HX / (K − 1) for the perturbations X (Bojarova et al., equation 8 and figure 5). */

import { sumOf } from "../core/arithmetic.js";
import type { DiagnosticRun, DiagnosticSetup, Staged, StageView } from "../core/components/diagnostic.js";
import type { Ensemble } from "../core/ensemble.js";
import { savable } from "../core/saving/savable.js";
import { ensembleAxes, precisionsOf } from "../methods/rescaling/axes.js";
import { type MeanWithInterval, TimeMean } from "./time-mean.js";

/** Time means over the cycles that had observations. */
export interface EnsembleSpectrum {
  /** K − 1 of them, largest first. */
  readonly eigenvalues: readonly MeanWithInterval[];
  readonly trace: MeanWithInterval;
  /** The largest eigenvalue over the trace: 1 / (K − 1) for a flat spectrum. */
  readonly leadingShare: MeanWithInterval;
}

function spectrumMeans(members: number) {
  const eigenvalues = Array.from({ length: members - 1 }, () => new TimeMean());
  const [trace, leadingShare] = [new TimeMean(), new TimeMean()];
  return {
    ...savable({ ...Object.fromEntries(eigenvalues.entries()), trace, leadingShare }),
    async add(predictions: Ensemble, view: StageView): Promise<void> {
      if (predictions.size === 0) return;
      const found = (await ensembleAxes(predictions, precisionsOf(view.observations.errorVariances), view)).eigenvalues;
      for (const [axis, mean] of eigenvalues.entries()) mean.add(found[axis]);
      trace.add(sumOf(found));
      if (found[0] > 0) leadingShare.add(found[0] / sumOf(found));
    },
    summary: (): EnsembleSpectrum => ({
      eigenvalues: eigenvalues.map((mean) => mean.summary(0)),
      trace: trace.summary(0),
      leadingShare: leadingShare.summary(0),
    }),
  };
}

export function ensembleSpectrum({ members }: DiagnosticSetup): DiagnosticRun<Staged<EnsembleSpectrum>> {
  const [background, analysis] = [spectrumMeans(members), spectrumMeans(members)];
  return {
    ...savable({ background, analysis }),
    background: (view) => background.add(view.predictions, view),
    analysis: async (view) => analysis.add(await view.predict(), view),
    summary: () => ({ background: background.summary(), analysis: analysis.summary() }),
  };
}
