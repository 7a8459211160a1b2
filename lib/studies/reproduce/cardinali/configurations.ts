import type { ExperimentConfig } from "../../../config/config.js";
import { presetConfig } from "../../../config/presets/presets.js";
import type { ExperimentResult } from "../../../cycling/run-experiment.js";
import type { Length } from "../entry.js";

export const NAMES = ["OBS-OBS", "OBS", "ST", "XB", "ST + XB"] as const;
export type Name = (typeof NAMES)[number];

/** As in the paper, OBS-OBS gives no B to an analysis and starts no forecasts. */
export const SCORED = NAMES.filter((name) => name !== "OBS-OBS");

/** One run a seed. */
export type Runs = Readonly<Record<Name, readonly ExperimentResult[]>>;

export interface Extent extends Length {
  /** Cycles between forecasts, and between estimates of the influence. */
  readonly everyCycles: number;
  readonly leadHours: readonly number[];
}

function presetOf(name: Name): ExperimentConfig {
  if (name === "ST + XB") return { ...presetOf("XB"), model: presetOf("ST").model };
  return presetConfig(`two-level-eda-${name.toLowerCase()}`);
}

export function configOf(name: Name, { spinup, cycles, everyCycles, leadHours }: Extent): ExperimentConfig {
  const config = { ...presetOf(name), spinup, cycles };
  if (name === "OBS-OBS") return { ...config, diagnostics: ["normal-modes"] };
  return {
    ...config,
    filter: { ...config.filter, analysis: { ...Object(config.filter.analysis), varianceSamples: 4 } },
    diagnostics: [
      "normal-modes",
      "variance-consistency",
      { type: "observation-influence", probes: 1, everyCycles },
      { type: "forecast-scores", leadHours, everyCycles, climateSamples: 30 },
    ],
  };
}
