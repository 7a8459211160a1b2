/** The four inflation schemes of Bojarova et al.'s figure 6, on the two-level model. */

import type { ExperimentConfig } from "../../../config/config.js";
import { presetConfig } from "../../../config/presets/presets.js";
import type { Staged } from "../../../core/components/diagnostic.js";
import type { ExperimentResult } from "../../../cycling/run-experiment.js";
import type { EnsembleSpectrum } from "../../../diagnostics/ensemble-spectrum.js";
import type { PairableRun } from "../../batch/error-blocks.js";
import type { EntryContext, Length, Measured, Quantity } from "../entry.js";
import { measured, resultsOf, runPairableOverSeeds } from "../entry.js";

/** The paper's κ is 0.135 of its mean forecast eigenvalue, and so is this roughly, on seed 101. */
export const KAPPA = 400;
/** The paper's external perturbations have about the trace of its forecast ones, and so have these, on seed 101. */
export const BLEND_SCALE = 0.45;
/** The one for which those two were chosen. */
const ANALYSIS = { type: "3dvar", covariance: { type: "trained", varianceFactor: 1 } };

const SCHEMES = {
  plain: { label: "ETKF", options: {} },
  corrected: { label: "ETKF-CORR", options: { kappa: KAPPA } },
  merged: { label: "ETKF-3DVAR", options: { staticMerge: {} } },
  blended: {
    label: "ETKF-blend",
    options: { blend: { samples: { type: "model-differences", count: 100 }, scale: BLEND_SCALE, weight: 0.8 } },
  },
};

type SchemeName = keyof typeof SCHEMES;
export type Stage = keyof Staged<unknown>;

/** A scheme with its runs, one a seed. */
export interface Scheme {
  readonly label: string;
  readonly runs: readonly PairableRun[];
}

export const LEAD_HOURS = [12, 24, 48];

export type Schemes = Readonly<Record<SchemeName, Scheme>>;

function schemeConfig(name: SchemeName): ExperimentConfig {
  const preset = presetConfig("two-level-rescaling");
  // The paper measures growth only with the merge, and it doubles the cost of the forecasts.
  const growth = name === "merged" ? [{ type: "energy-growth" as const, leadHours: LEAD_HOURS }] : [];
  return {
    ...preset,
    filter: { type: "etkf-rescaling", analysis: ANALYSIS, ...SCHEMES[name].options },
    diagnostics: ["ensemble-spectrum", ...growth],
  };
}

export const spectrumOf = (result: ExperimentResult, stage: Stage): EnsembleSpectrum | undefined =>
  result.diagnostics?.ensembleSpectrum?.[stage];

export const growthAt =
  (leadHours: number): Quantity =>
  ({ diagnostics }) =>
    diagnostics?.energyGrowth?.leads.find((lead) => lead.leadHours === leadHours)?.fastest.mean;

export const measuredIn = ({ runs }: Scheme, quantity: Quantity): Measured => measured(resultsOf(runs), quantity);

export async function runSchemes(context: EntryContext, length: Length): Promise<Schemes> {
  const names = Object.keys(SCHEMES) as SchemeName[];
  const configs = names.map((name) => ({ ...schemeConfig(name), ...length }));
  const runs = await runPairableOverSeeds(context, configs);
  const [plain, corrected, merged, blended] = names.map((name, at) => ({ label: SCHEMES[name].label, runs: runs[at] }));
  return { plain, corrected, merged, blended };
}
