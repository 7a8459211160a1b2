/** What the experiments of Gottwald, Majda, Mitchell & Reich (2012) share. Their slides give few of the settings. */
import type { ComponentConfig } from "../../../config/component.js";
import type { ExperimentConfig } from "../../../config/config.js";
import { meanOf, sumOf } from "../../../core/arithmetic.js";
import { HOURS_PER_TIME_UNIT } from "../../../models/lorenz/common.js";
import type { Measured, Quantity, RateRow, Runs } from "../entry.js";
import { type EntryContext, measured, runOverSeeds } from "../entry.js";

/** Of Lorenz-96 with F = 8, as published. */
export const CLIMATE_SD = 3.6;
export const CLIMATE = { mean: 2.34, variance: CLIMATE_SD ** 2 };

export const LORENZ_96 = { type: "lorenz-96", step: 1 / 240 };
export const ETKF = { type: "etkf" };
export const VLKF = { type: "vlkf", pseudoObservations: "unobserved", ...CLIMATE };

export interface Network {
  /** Their N_obs: every n-th variable is observed. */
  readonly every: number;
  readonly hours: number;
  /** Their η: the observation error over the climate's standard deviation. Default 0.25. */
  readonly noise?: number;
}

export function inflationOf(covarianceFactor: number): ComponentConfig[] {
  return [{ type: "constant-inflation", covarianceFactor, on: "background" }];
}

export function cyclesIn(timeUnits: number, hours: number): number {
  return Math.round((timeUnits * HOURS_PER_TIME_UNIT) / hours);
}

export function sparseConfig({ every, hours, noise = 0.25 }: Network, timeUnits: number): ExperimentConfig {
  return {
    model: LORENZ_96,
    observations: { type: "direct", every, everyHours: hours, errorSd: noise * CLIMATE_SD },
    filter: ETKF,
    treatments: inflationOf(1.05),
    members: 41,
    initialEnsemble: { aroundTruthSd: CLIMATE_SD },
    cycles: cyclesIn(timeUnits, hours),
  };
}

export interface FilterPair {
  readonly etkf: Runs;
  readonly vlkf: Runs;
}

/** Runs each config with both filters. A seed gives the two the same truth, observations and first members. */
export async function runBothFilters(context: EntryContext, configs: ExperimentConfig[]): Promise<FilterPair[]> {
  const both = configs.flatMap((config) => [ETKF, VLKF].map((filter) => ({ ...config, filter })));
  const runs = await runOverSeeds(context, both);
  return configs.map((_, index) => ({ etkf: runs[2 * index], vlkf: runs[2 * index + 1] }));
}

/**
 * Skill is a ratio of errors that are each pooled over the seeds as a root mean square, which the mean of the seeds'
 * own ratios would overstate. This gives the ratio plus each seed's first-order effect on it: their mean is the ratio,
 * and Student's interval for it is that of the delta method.
 */
export function pooledRatio(above: readonly number[], below: readonly number[]): number[] {
  const [top, bottom] = [above, below].map((errors) => meanOf(errors.map((error) => error ** 2)));
  const ratio = Math.sqrt(top / bottom);
  return above.map((error, seed) => ratio * (1 + (error ** 2 / top - below[seed] ** 2 / bottom) / 2));
}

/** A row's `samples` and `runs` for the skill of a filter over a baseline: above 1 where the filter is better. */
export function skillOver(baseline: Runs, filter: Runs, errorOf: Quantity = (run) => run.analysis.error): Measured {
  const samples = pooledRatio(measured(baseline, errorOf).samples, measured(filter, errorOf).samples);
  return { samples, runs: [...baseline, ...filter] };
}

export const vlkfSkill = ({ etkf, vlkf }: FilterPair): Measured => skillOver(etkf, vlkf);

/** One a seed: 1 if its run blew up, and otherwise 0. */
export function blowUps(runs: Runs): number[] {
  return runs.map(({ status }) => Number(status === "blew-up"));
}

export function blowUpRow(label: string, runs: Runs): RateRow {
  return { kind: "rate", label, count: sumOf(blowUps(runs)), trials: runs.length, runs };
}
