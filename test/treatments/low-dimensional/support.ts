import { createContext } from "../../../lib/core/context.js";
import {
  box,
  constantInflation,
  createBackend,
  direct,
  letkf,
  lorenz96,
  lowDimensionalCorrection,
  trainCorrection,
} from "../../../lib/index.js";

export const backend = createBackend({ threads: 1 });
export const context = createContext(backend, 99, 0);

export const dot = (first, second): number => first.reduce((sum, value, index) => sum + value * second[index], 0);
export const correlation = (first, second) => dot(first, second) / Math.sqrt(dot(first, first) * dot(second, second));
export const minus = (first, second) => first.map((value, index) => value - second[index]);
export const inflation = (covarianceFactor: number) => constantInflation({ covarianceFactor, on: "background" });

/** Li's Lorenz-96 experiment with a correction. */
export const experimentWith = (truthOptions, correctionOptions, changes = {}) => ({
  truth: lorenz96(truthOptions),
  model: lorenz96(),
  observations: direct({ errorSd: 1, everyHours: 6 }),
  filter: letkf({ localization: box({ cutoff: 6 }) }),
  treatments: [lowDimensionalCorrection(correctionOptions), inflation(1.1)],
  initialEnsemble: { aroundTruthSd: 1 },
  members: 10,
  cycles: 5,
  backend,
  ...changes,
});

export const trained = (truthOptions, correctionOptions, changes = {}) =>
  trainCorrection(experimentWith(truthOptions, correctionOptions, changes));

export async function advanced(model, state: Float64Array, startHours: number, hours: number, using = context) {
  const values = state.slice();
  await model.forecast({ members: 1, size: values.length, values }, { ...using, startHours, hours });
  return values;
}

/** States of a free run that no training has seen, from time 0. */
export async function statesOf(model, count: number, hours: number): Promise<Float64Array[]> {
  const { start, spinupHours } = model.climate;
  const states = [await advanced(model, start(context.random("start")), -spinupHours, spinupHours)];
  while (states.length < count) states.push(await advanced(model, states.at(-1), (states.length - 1) * hours, hours));
  return states;
}
