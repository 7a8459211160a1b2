/** A trained estimate of a forecast's error: mean + Σ βₗ(time of day) eₗ + Σ aₘ sₘ fₘ, with sₘ = gₘ · state anomaly. */

import { z } from "zod";
import { addMultiple } from "../../core/arithmetic.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../../core/ensemble.js";
import { finiteArraySchema } from "../../core/options.js";

/** Errors are forecast minus reference. Patterns lie one after another, in the state's units, with unit norm. */
export interface Correction {
  /** The name of the model that it was trained for. */
  readonly model: string;
  readonly size: number;
  /** The length of the forecasts whose error it gives. */
  readonly intervalHours: number;
  /** How many errors it was fitted to. */
  readonly samples: number;
  readonly mean: Float64Array;
  /** eₗ. */
  readonly diurnalPatterns: Float64Array;
  /** βₗ: every mode's amplitude in forecasts valid at hour 0 of the day, then at one interval later, and so on. */
  readonly diurnalAmplitudes: Float64Array;
  /** The mean forecast, from which state anomalies are taken. */
  readonly meanState: Float64Array;
  /** gₘ, with the norm's weights folded in. */
  readonly statePredictors: Float64Array;
  /** fₘ. */
  readonly statePatterns: Float64Array;
  readonly singularValues: Float64Array;
  /** aₘ. */
  readonly stateSlopes: Float64Array;
  /** The training errors' root mean square in the model's norm: as they were, then after each of the three parts. */
  readonly trainingErrors: Float64Array;
  /** A state, then the model's forecast from it, by which a model with other settings is told apart. */
  readonly probe: Float64Array;
}

export const CORRECTION_ARRAYS = [
  "mean",
  "diurnalPatterns",
  "diurnalAmplitudes",
  "meanState",
  "statePredictors",
  "statePatterns",
  "singularValues",
  "stateSlopes",
  "trainingErrors",
  "probe",
] as const;

export type CorrectionArrays = Pick<Correction, (typeof CORRECTION_ARRAYS)[number]>;

/** The number of intervals in a time, if it is whole. */
export function wholeIntervals(hours: number, intervalHours: number): number | undefined {
  const count = Math.round(hours / intervalHours);
  return Math.abs(hours / intervalHours - count) <= 1e-9 * Math.max(1, Math.abs(count)) ? count : undefined;
}

/** How many times of day the forecasts tell apart: 1 unless the interval divides a day. */
export const timesOfDay = (intervalHours: number): number => wholeIntervals(24, intervalHours) || 1;

/** Which of them a time is, for an interval's multiple. Time 0 is hour 0, and spin-ups run before it. */
export function timeOfDay(timeHours: number, intervalHours: number): number {
  const count = timesOfDay(intervalHours);
  return ((Math.round(timeHours / intervalHours) % count) + count) % count;
}

function expectedLengths(correction: Correction): Record<keyof CorrectionArrays, number> {
  const { size, intervalHours } = correction;
  const diurnalModes = Math.ceil(correction.diurnalPatterns.length / size);
  const stateModes = correction.singularValues.length;
  return {
    mean: size,
    diurnalPatterns: diurnalModes * size,
    diurnalAmplitudes: diurnalModes * timesOfDay(intervalHours),
    meanState: size,
    statePredictors: stateModes * size,
    statePatterns: stateModes * size,
    singularValues: stateModes,
    stateSlopes: stateModes,
    trainingErrors: 4,
    probe: 2 * size,
  };
}

const arraysShape = Object.fromEntries(CORRECTION_ARRAYS.map((name) => [name, finiteArraySchema]));

export const correctionSchema: z.ZodType<Correction> = z
  .strictObject({
    model: z.string(),
    size: z.int().min(1),
    intervalHours: z.number().positive(),
    samples: z.int().min(2),
    ...(arraysShape as Record<keyof CorrectionArrays, typeof finiteArraySchema>),
  })
  .superRefine((correction, context) => {
    const lengths = expectedLengths(correction);
    for (const name of CORRECTION_ARRAYS.filter((each) => correction[each].length !== lengths[each])) {
      const message = `expected ${lengths[name]} values, got ${correction[name].length}`;
      context.addIssue({ code: "custom", path: [name], message });
    }
  });

/** A view of vectors that lie one after another. */
export function vectorsOf(values: Float64Array, size: number): Ensemble {
  return { members: values.length / size, size, values };
}

/** The dot product of each member of `first` with each of `second`. */
export async function innerProducts(first: Ensemble, second: Ensemble, context: Context): Promise<Ensemble> {
  const products = emptyEnsemble(first.members, second.members);
  await context.backend.modes.innerProducts(first, second, products, context.signal);
  return products;
}

/** aₘ sₘ for each member and mode. */
async function stateAmplitudes(correction: Correction, forecasts: Ensemble, context: Context): Promise<Ensemble> {
  const { size, stateSlopes } = correction;
  const predictors = vectorsOf(correction.statePredictors, size);
  const { values: centres } = await innerProducts(vectorsOf(correction.meanState, size), predictors, context);
  const { values } = await innerProducts(forecasts, predictors, context);
  const modes = predictors.members;
  const amplitudes = values.map((value, index) => stateSlopes[index % modes] * (value - centres[index % modes]));
  return vectorsOf(amplitudes, modes);
}

/** Takes `share` of its estimated error from each forecast valid at a time. Returns the members' mean of what it took. */
export async function subtractError(
  correction: Correction,
  forecasts: Ensemble,
  { timeHours, share = 1 }: { timeHours: number; share?: number },
  context: Context,
): Promise<Float64Array> {
  const { size, diurnalAmplitudes } = correction;
  const error = correction.mean.map((value) => share * value);
  const diurnal = vectorsOf(correction.diurnalPatterns, size);
  const first = diurnal.members * timeOfDay(timeHours, correction.intervalHours);
  for (let mode = 0; mode < diurnal.members; mode++) {
    addMultiple(error, share * diurnalAmplitudes[first + mode], memberOf(diurnal, mode));
  }
  const patterns = vectorsOf(correction.statePatterns, size);
  const amplitudes = patterns.members > 0 ? await stateAmplitudes(correction, forecasts, context) : undefined;
  addMultiple(forecasts.values, -1, error);
  if (!amplitudes) return error;
  const weights = { ...amplitudes, values: amplitudes.values.map((amplitude) => -share * amplitude) };
  await context.backend.modes.addCombinations(weights, patterns, forecasts, context.signal);
  const meanAmplitudes = emptyEnsemble(1, patterns.members);
  for (let member = 0; member < forecasts.members; member++) {
    addMultiple(meanAmplitudes.values, share / forecasts.members, memberOf(amplitudes, member));
  }
  await context.backend.modes.addCombinations(meanAmplitudes, patterns, vectorsOf(error, size), context.signal);
  return error;
}
