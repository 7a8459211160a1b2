/** What the paper measures, from one run's result. */

import { meanOf, sumOf } from "../../../core/arithmetic.js";
import type { ExperimentResult } from "../../../cycling/run-experiment.js";
import type { Quantity } from "../entry.js";

export const WAVES = ["balanced", "eastward", "westward"] as const;
export type Wave = (typeof WAVES)[number];

export const spread: Quantity = ({ background }) => background.spread;
export const error: Quantity = ({ background }) => background.error;
export const controlError: Quantity = ({ control }) => control?.background.error;

export const influence: Quantity = ({ diagnostics }) => diagnostics?.observationInfluence?.all.influence.mean;

/** A mean over the types of the size of the VCC, so that errors of opposite sign do not cancel. */
export const vccSize: Quantity = ({ diagnostics }) =>
  meanOf(Object.values(diagnostics?.varianceConsistency ?? {}).map(({ vcc }) => Math.abs(vcc)));

export const meanFactor: Quantity = ({ estimates }) => meanOf(Object.values(estimates?.noiseFactor ?? {}));

export const atLead =
  (hours: number, score: "spreadErrorRatio" | "crpsSkill" | "ignorance"): Quantity =>
  ({ diagnostics }) =>
    diagnostics?.forecastScores?.leads.find(({ leadHours }) => leadHours === hours)?.[score]?.mean;

/** How far the ratio of spread to error is from 1, averaged over the leads. */
export const unreliability =
  (leadHours: readonly number[]): Quantity =>
  (result) =>
    meanOf(leadHours.map((hours) => Math.abs(1 - (atLead(hours, "spreadErrorRatio")(result) ?? Number.NaN))));

/** The background's spread at each zonal wavenumber. */
export const waveSpreads = ({ diagnostics }: ExperimentResult, wave: Wave): number[] =>
  diagnostics?.normalModes?.background.byWavenumber[wave].map(Math.sqrt) ?? [];

/** The paper's percentages are of spreads summed over scales, and not of variances. */
export const wavePercent =
  (wave: Wave): Quantity =>
  (result) => {
    const summed = (each: Wave) => sumOf(waveSpreads(result, each));
    return (100 * summed(wave)) / sumOf(WAVES.map(summed));
  };
