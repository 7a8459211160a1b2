/** The experiment of Whitaker & Hamill (2012), and how its settings are run. */

import type { ComponentConfig } from "../../../config/component.js";
import type { ExperimentConfig } from "../../../config/config.js";
import type { PairableRun } from "../../batch/error-blocks.js";
import type { EntryContext, Length } from "../entry.js";
import { runPairableOverSeeds } from "../entry.js";

export const T31 = { type: "two-level", truncation: 31 };
export const T42 = { type: "two-level", truncation: 42 };

export const SEEDS = { full: 3, quick: 3 };

export const SELECTION_CAVEAT =
  "Each method's best is picked on the runs that score it, which flatters it, the more so the more settings it has.";

const PAPER_LENGTH: Length = { spinup: 100, cycles: 1000 };
const QUICK_LENGTH: Length = { spinup: 10, cycles: 15 };
export const USUAL_LENGTH: Length = { spinup: 40, cycles: 120 };

export function lengthOf({ quick, long }: EntryContext, usual: Length): Length {
  return long ? PAPER_LENGTH : quick ? QUICK_LENGTH : usual;
}

export function describeExtent({ long, stations }: EntryContext, { spinup, cycles }: Length): string {
  const length = `${cycles} cycles are scored after ${spinup}${long ? ", as in the paper" : " (the paper: 1000 after 100)"}`;
  const network = stations === undefined ? "the built-in network" : `the stations of ${stations}`;
  return `${length}, on ${network}. Differences are paired by seed.`;
}

/** What tells one run of an entry from another. */
export type Variation = Partial<Pick<ExperimentConfig, "model" | "treatments" | "members" | "diagnostics">>;

export interface Setting {
  readonly label: string;
  readonly variation: Variation;
}

/** A setting with its runs, one a seed. */
export type Tried<Given extends Setting = Setting> = Given & {
  readonly runs: readonly PairableRun[];
  /** How many settings it is the best of. Default 1. */
  readonly pickedFrom?: number;
};

/** None for α = 0, so that equal experiments have equal configs. */
export const relaxation = (alpha: number): ComponentConfig[] => (alpha > 0 ? [{ type: "rtps", alpha }] : []);

export const noise = (samples: "truncation-error" | "model-differences", scale: number): ComponentConfig[] =>
  scale > 0 ? [{ type: "additive", samples: { type: samples }, scale }] : [];

function configOf(variation: Variation, length: Length, stations?: string): ExperimentConfig {
  return {
    truth: T42,
    model: T31,
    observations: { type: "heights", errorSd: 10, everyHours: 12, ...(stations !== undefined && { stations }) },
    filter: { type: "ensrf", localization: { type: "gaspari-cohn", cutoffKm: 3500 } },
    members: 20,
    ...length,
    ...variation,
  };
}

/** Runs each different setting with each seed, as one batch. Returns what joins a setting to its runs. */
export async function runSettings(context: EntryContext, length: Length, settings: readonly Setting[]) {
  const keyOf = ({ variation }: Setting): string => JSON.stringify(variation);
  const variations = new Map(settings.map((setting) => [keyOf(setting), setting.variation]));
  const keys = [...variations.keys()];
  const configs = [...variations.values()].map((variation) => configOf(variation, length, context.stations));
  const runs = await runPairableOverSeeds(context, configs);
  return <Given extends Setting>(setting: Given): Tried<Given> => ({
    ...setting,
    runs: runs[keys.indexOf(keyOf(setting))],
  });
}
