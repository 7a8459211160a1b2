import type { Integrator } from "../../core/kernels/lorenz.js";
import { plus } from "./rows.js";

export type Tendency = (state: Float64Array) => Float64Array;

const MOST_ITERATIONS = 100;
const SQUARED_TOLERANCE = 1e-26;

function rungeKutta(tendency: Tendency, state: Float64Array, step: number): void {
  const first = tendency(state);
  const second = tendency(plus(state, step / 2, first));
  const third = tendency(plus(state, step / 2, second));
  const fourth = tendency(plus(state, step, third));
  for (let index = 0; index < state.length; index++) {
    state[index] += (step * (first[index] + 2 * second[index] + 2 * third[index] + fourth[index])) / 6;
  }
}

function implicitMidpoint(tendency: Tendency, state: Float64Array, step: number): void {
  const allowed = SQUARED_TOLERANCE * state.reduce((sum, value) => sum + 1 + value * value, 0);
  let midpoint = state;
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const previous = midpoint;
    midpoint = plus(state, step / 2, tendency(previous));
    const change = midpoint.reduce((sum, value, index) => sum + (value - previous[index]) ** 2, 0);
    if (!Number.isFinite(change)) break;
    if (change > allowed) continue;
    for (let index = 0; index < state.length; index++) state[index] = 2 * midpoint[index] - state[index];
    return;
  }
  state.fill(Number.NaN);
}

/** One step of each scheme, in place. */
export const STEPPERS: Readonly<Record<Integrator, typeof rungeKutta>> = {
  rk4: rungeKutta,
  "implicit-midpoint": implicitMidpoint,
};
