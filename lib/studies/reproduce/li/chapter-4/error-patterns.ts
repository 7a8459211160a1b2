/** The model's own 6-hour errors, from true states: their mean and their leading EOFs (Li 2007, figures 4.1 and 4.2). */

import { sumOf } from "../../../../core/arithmetic.js";
import { type Model, normOf } from "../../../../core/components/model.js";
import type { Context } from "../../../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../../../../core/ensemble.js";
import { unshared } from "../../../../core/shared-work.js";
import { areaWeights } from "../../../../grids/spectral-grid.js";
import { moistParameters } from "../../../../models/moist/moist.js";
import { fieldsOf } from "../../../../models/moist/state.js";
import { innerProducts } from "../../../../treatments/low-dimensional/correction.js";
import { coupledModes, squaredNorm } from "../../../../treatments/low-dimensional/coupled-modes.js";
import { removeMean } from "../../../../treatments/low-dimensional/fit.js";
import { natureRun } from "../../../../treatments/low-dimensional/training-sources.js";

export const INTERVAL_HOURS = 6;
const SEARCH = { count: 3, iterations: 6 };

export interface Eof {
  /** Of the variance of all the errors. */
  readonly percentOfVariance: number;
  /** Of its amplitude's variance, the part in a wave of 24 hours. */
  readonly diurnalPercent: number;
  /** In each sample, with a variance of 1. */
  readonly amplitudes: readonly number[];
  /** The error at an amplitude of 1. */
  readonly pattern: readonly number[];
}

export interface ErrorPatterns {
  /** Of temperature on the lowest level, as Li's are. */
  readonly mean: readonly number[];
  readonly eofs: readonly Eof[];
  /** Of the whole state in the model's norm. */
  readonly stateEofs: readonly Omit<Eof, "pattern">[];
}

/** For whole days of amplitudes with a mean of 0 and a variance of 1. */
function diurnalPercent(amplitudes: readonly number[]): number {
  const along = (wave: (phase: number) => number) =>
    sumOf(amplitudes.map((value, at) => value * wave((2 * Math.PI * at * INTERVAL_HOURS) / 24))) / amplitudes.length;
  return 200 * (along(Math.cos) ** 2 + along(Math.sin) ** 2);
}

/** Of anomalies that are one interval apart. */
export async function leadingEofs(anomalies: Ensemble, weights: Float64Array, context: Context): Promise<Eof[]> {
  const samples = Array.from({ length: anomalies.members }, (_, sample) => memberOf(anomalies, sample));
  const total = sumOf(samples.map((sample) => squaredNorm(sample, weights)));
  const { predictors, patterns } = await coupledModes({ left: anomalies, right: anomalies, weights }, SEARCH, context);
  const products = await innerProducts(predictors, anomalies, context);
  return Array.from({ length: patterns.members }, (_, mode) => {
    const raw = [...memberOf(products, mode)];
    const squares = sumOf(raw.map((value) => value ** 2));
    const sd = Math.sqrt(squares / raw.length);
    const amplitudes = raw.map((value) => value / sd);
    return {
      percentOfVariance: (100 * squares) / total,
      diurnalPercent: diurnalPercent(amplitudes),
      amplitudes,
      pattern: Array.from(memberOf(patterns, mode), (value) => value * sd),
    };
  });
}

export async function errorPatterns(
  { model, truthModel, days }: { model: Model; truthModel: Model; days: number },
  context: Context,
): Promise<ErrorPatterns> {
  const timesOfDay = 24 / INTERVAL_HOURS;
  const setup = { ...context, model, truthModel, size: model.size, members: 1, shared: unshared };
  const source = natureRun({ count: days * timesOfDay });
  const { errors } = await source.collect({ ...setup, intervalHours: INTERVAL_HOURS }, timesOfDay);
  const grid = moistParameters(model, "errorPatterns");
  const areas = areaWeights(grid);
  const lowestKelvin = (state: Float64Array) => fieldsOf(grid, state).t.subarray(0, areas.length);
  const mean = removeMean(errors);
  const lowest = emptyEnsemble(errors.members, areas.length);
  for (let sample = 0; sample < errors.members; sample++) {
    memberOf(lowest, sample).set(lowestKelvin(memberOf(errors, sample)));
  }
  const stateEofs = await leadingEofs(errors, normOf(model).weights, context);
  return {
    mean: [...lowestKelvin(mean)],
    eofs: await leadingEofs(lowest, areas, context),
    stateEofs: stateEofs.map(({ pattern: _, ...eof }) => eof),
  };
}
