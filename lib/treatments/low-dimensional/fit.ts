/** Fits the three parts of a correction, each to what the earlier ones leave (Li 2007, section 2.3.5). */

import { addMultiple } from "../../core/arithmetic.js";
import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../../core/ensemble.js";
import type { LocalizationProblem } from "../../core/kernels/filters.js";
import { type CorrectionArrays, innerProducts, timeOfDay, timesOfDay } from "./correction.js";
import { combinations, coupledModes, scaled, squaredNorm } from "./coupled-modes.js";

/** Forecasts one interval apart, and the error of each. */
export interface ErrorSamples {
  readonly forecasts: Ensemble;
  readonly errors: Ensemble;
  /** When the first is valid. */
  readonly firstHours: number;
}

export interface FitPlan {
  readonly intervalHours: number;
  readonly weights: Float64Array;
  readonly diurnalModes: number;
  readonly stateModes: number;
  readonly iterations: number;
  readonly fit: "least-squares" | "li";
  readonly localization?: LocalizationProblem;
}

/** Turns samples into anomalies, and returns their mean. */
export function removeMean(samples: Ensemble): Float64Array {
  const mean = new Float64Array(samples.size);
  for (let sample = 0; sample < samples.members; sample++) {
    addMultiple(mean, 1 / samples.members, memberOf(samples, sample));
  }
  addMultiple(samples.values, -1, mean);
  return mean;
}

function rootMeanSquare(samples: Ensemble, weights: Float64Array): number {
  let sum = 0;
  for (let sample = 0; sample < samples.members; sample++) sum += squaredNorm(memberOf(samples, sample), weights);
  return Math.sqrt(sum / samples.members);
}

/** The mean of the samples at each time of day. */
export function composites(errors: Ensemble, times: readonly number[], count: number): Ensemble {
  const means = emptyEnsemble(count, errors.size);
  const totals = new Float64Array(count);
  for (const time of times) totals[time]++;
  for (const [sample, time] of times.entries()) {
    addMultiple(memberOf(means, time), 1 / totals[time], memberOf(errors, sample));
  }
  return means;
}

async function removeDiurnal({ errors, firstHours }: ErrorSamples, plan: FitPlan, context: Context) {
  const { intervalHours, weights, iterations } = plan;
  const none = { diurnalPatterns: new Float64Array(0), diurnalAmplitudes: new Float64Array(0) };
  if (plan.diurnalModes === 0) return none;
  const times = Array.from({ length: errors.members }, (_, sample) =>
    timeOfDay(firstHours + sample * intervalHours, intervalHours),
  );
  const means = composites(errors, times, timesOfDay(intervalHours));
  // The leading EOFs of the errors themselves are diurnal only where the daily cycle is the largest error.
  const source = plan.fit === "li" ? errors : means;
  const covariance = { left: source, right: source, weights };
  const { patterns } = await coupledModes(covariance, { count: plan.diurnalModes, iterations }, context);
  if (patterns.members === 0) return none;
  const amplitudes = await innerProducts(means, scaled(patterns, weights), context);
  const cycle = await combinations(amplitudes, patterns, context);
  for (const [sample, time] of times.entries()) addMultiple(memberOf(errors, sample), -1, memberOf(cycle, time));
  return { diurnalPatterns: patterns.values, diurnalAmplitudes: amplitudes.values };
}

/** The covariance of one element of two sets of anomalies. */
function covarianceAt(first: Ensemble, second: Ensemble, element: number): number {
  let sum = 0;
  for (let index = element; index < first.values.length; index += first.size) {
    sum += first.values[index] * second.values[index];
  }
  return sum / (first.members - 1);
}

async function removeStateDependent({ forecasts, errors }: ErrorSamples, plan: FitPlan, context: Context) {
  const { weights, localization, iterations } = plan;
  const covariance = { left: errors, right: forecasts, weights, localization };
  const modes = await coupledModes(covariance, { count: plan.stateModes, iterations }, context);
  const { predictors, patterns, singularValues } = modes;
  const stateSlopes = new Float64Array(patterns.members);
  const part = { statePredictors: predictors.values, statePatterns: patterns.values, singularValues, stateSlopes };
  if (patterns.members === 0) return part;
  const ofStates = await innerProducts(forecasts, predictors, context);
  const ofErrors = await innerProducts(errors, scaled(patterns, weights), context);
  for (const [mode, singularValue] of singularValues.entries()) {
    // The two are equal only without localization.
    const coupling = plan.fit === "li" ? singularValue : covarianceAt(ofStates, ofErrors, mode);
    const variance = covarianceAt(ofStates, ofStates, mode);
    stateSlopes[mode] = variance > 0 ? coupling / variance : 0;
  }
  const negated = stateSlopes.map((slope) => -slope);
  await context.backend.modes.addCombinations(scaled(ofStates, negated), patterns, errors, context.signal);
  return part;
}

/** It uses up the samples: the forecasts become anomalies, and the errors what no part explains. */
export async function fitCorrection(
  samples: ErrorSamples,
  plan: FitPlan,
  context: Context,
): Promise<Omit<CorrectionArrays, "probe">> {
  const remaining = () => rootMeanSquare(samples.errors, plan.weights);
  const raw = remaining();
  const mean = removeMean(samples.errors);
  const meanState = removeMean(samples.forecasts);
  const afterMean = remaining();
  const diurnal = await removeDiurnal(samples, plan, context);
  const afterDiurnal = remaining();
  const stateDependent = await removeStateDependent(samples, plan, context);
  const trainingErrors = Float64Array.of(raw, afterMean, afterDiurnal, remaining());
  return { mean, meanState, ...diurnal, ...stateDependent, trainingErrors };
}
