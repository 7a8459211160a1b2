/** What Li's (2007) perfect-model experiments on an atmosphere have in common. */
import type { ExperimentConfig } from "../../../../config/config.js";
import { presetConfig } from "../../../../config/presets/presets.js";
import type { ExperimentResult } from "../../../../cycling/run-experiment.js";
import type { ByLength, Length } from "../../entry.js";

export type Size = Length & { readonly truncation: number };

/** The long one is Li's: 15 days, then a month. */
export const CHAPTER_3_SIZES: ByLength<Size> = {
  quick: { truncation: 15, spinup: 20, cycles: 20 },
  full: { truncation: 30, spinup: 32, cycles: 32 },
  long: { truncation: 30, spinup: 60, cycles: 124 },
};

export const extentOf = ({ truncation, spinup, cycles }: Size): string =>
  `At T${truncation}, ${cycles} cycles are scored after ${spinup}.`;

export function configOf({ truncation, spinup, cycles }: Size, changes?: Partial<ExperimentConfig>): ExperimentConfig {
  const base = presetConfig("moist-letkf");
  return { ...base, model: { ...base.model, truncation }, spinup, cycles, diagnostics: ["variable-split"], ...changes };
}

/** One variable's time mean, such as the error of "z500hPa". */
export const scoreOf =
  (variable: string, stage: "background" | "analysis" = "analysis", score: "error" | "spread" = "error") =>
  ({ diagnostics }: ExperimentResult): number =>
    diagnostics?.variableSplit?.[variable]?.[stage][score] ?? Number.NaN;
