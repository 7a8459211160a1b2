import { z } from "zod";
import {
  type BackgroundView,
  type DiagnosticRun,
  type DiagnosticSetup,
  refuseDiagnostic,
} from "../core/components/diagnostic.js";
import { ByName, Sums, savable } from "../core/saving/savable.js";
import { ObservationMean, positionsByType } from "./observation-mean.js";
import { kalmanSensitivities, probedSensitivities, reanalysisInfluence } from "./self-sensitivities.js";
import type { MeanWithInterval } from "./time-mean.js";

export interface InfluenceOptions {
  /** Random vectors in each analysis, each costing about one more. As many as the observations are exact. Default 2. */
  readonly probes?: number;
  /** Scored cycles between samples, from the first. Default 1. */
  readonly everyCycles?: number;
}

export const influenceShape = { probes: z.int().min(1).optional(), everyCycles: z.int().min(1).optional() };

export interface InfluenceScore {
  /** Observations in all the sampled cycles. */
  readonly count: number;
  /** The mean of their diagonal entries of H K. */
  readonly influence: MeanWithInterval;
  /** The sum of those entries in a mean cycle. */
  readonly dfs: number;
}

export interface ObservationInfluence {
  /** "randomized" if any cycle's trace was estimated. */
  readonly method: "exact" | "randomized";
  readonly cycles: number;
  readonly all: InfluenceScore;
  readonly byType: Readonly<Record<string, InfluenceScore>>;
}

/** Where each count of cycles is. */
const SEEN = 0;
const SAMPLED = 1;
const RANDOMIZED = 2;

function ensembleSensitivities(view: BackgroundView, probes: number): Promise<Float64Array> | undefined {
  const { ensembleGain, predictions } = view;
  const { values, errorVariances } = view.observations;
  if (!ensembleGain) return undefined;
  if (ensembleGain.isKalman) return kalmanSensitivities(predictions, errorVariances, view);
  return probedSensitivities(reanalysisInfluence(ensembleGain, values), errorVariances, probes, view);
}

/** Observation influence and the degrees of freedom for signal, tr(H K) (Cardinali et al., equation 3.3). */
export function observationInfluence(
  _setup: DiagnosticSetup,
  { probes = 2, everyCycles = 1 }: InfluenceOptions = {},
): DiagnosticRun<ObservationInfluence> {
  const counts = new Sums(3);
  const all = new ObservationMean();
  const byType = new ByName(() => new ObservationMean());
  const isDue = () => counts.values[SEEN] % everyCycles === 0;
  // An ensemble's gain can be probed only before the analysis, and any other only after it.
  let ofEnsemble: Float64Array | undefined;
  let isKalman = false;
  const scoreOf = (part: ObservationMean): InfluenceScore => {
    const influence = part.summary();
    return { count: part.count, influence, dfs: (influence.mean * part.count) / counts.values[SAMPLED] };
  };
  return {
    ...savable({ counts, all, byType }),
    async background(view) {
      isKalman = view.ensembleGain?.isKalman ?? false;
      ofEnsemble =
        isDue() && view.observations.values.length > 0 ? await ensembleSensitivities(view, probes) : undefined;
    },
    async analysis(view) {
      const { types, errorVariances } = view.observations;
      if (isDue()) counts.values[SAMPLED]++;
      if (isDue() && types.length > 0) {
        const diagonal =
          ofEnsemble ??
          (view.influence && (await probedSensitivities(view.influence, errorVariances, probes, view))) ??
          refuseDiagnostic(
            "observation-influence",
            `the filter works from more than the ensemble's predictions, and has no "influence"`,
          );
        if (!isKalman && probes < types.length) counts.values[RANDOMIZED]++;
        all.add(diagonal, [...types.keys()]);
        for (const [type, positions] of positionsByType(types)) byType.of(type).add(diagonal, positions);
      }
      counts.values[SEEN]++;
    },
    summary: () => ({
      method: counts.values[RANDOMIZED] > 0 ? "randomized" : "exact",
      cycles: counts.values[SAMPLED],
      all: scoreOf(all),
      byType: byType.map(scoreOf),
    }),
  };
}
