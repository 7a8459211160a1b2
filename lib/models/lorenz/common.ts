import { z } from "zod";
import type { Model } from "../../core/components/model.js";
import { INTEGRATORS, type Integrator, type LorenzParameters } from "../../core/kernels/lorenz.js";
import type { RandomStream } from "../../core/random.js";
import { describeState } from "../../grids/describe-state.js";
import { cartesianLocations } from "../../grids/make-locations.js";
import { checkTrajectoriesFit, linearForecastOf } from "../linear-forecast.js";
import { wholeSteps } from "../steps.js";
import { ringSpectrum } from "./ring-spectrum.js";

/** Lorenz's (1996) scaling: a time unit is five days, so 0.05 is 6 hours. */
export const HOURS_PER_TIME_UNIT = 120;
const SPINUP_DAYS = 100;
const SPACING_TIME_UNITS = 5;

export interface SteppingOptions {
  /** In model time units of 120 hours. Default 0.01, and 0.0025 for the slow-fast model. */
  step?: number;
  /** Default "rk4". With "implicit-midpoint", a member whose iteration does not converge has blown up. */
  integrator?: Integrator;
  /** The length of a free run before its states are used. Default 100, which is 20 time units. */
  spinupDays?: number;
}

export interface RingOptions extends SteppingOptions {
  /** Points on the ring, at least 4. Default 40. */
  size?: number;
  /** F. Default 8. */
  forcing?: number;
  /** γ, the coefficient of −x. Default 1. */
  damping?: number;
}

export function steppingShape(defaultStep: number) {
  return {
    step: z.number().min(1e-7).max(1).default(defaultStep),
    integrator: z.enum(INTEGRATORS).default("rk4"),
    spinupDays: z.int().min(0).max(100_000).optional(),
  };
}

export const ringShape = {
  size: z.int().min(4).max(1e8).default(40),
  forcing: z.number().default(8),
  damping: z.number().min(0).default(1),
};

/** What the Lorenz models have in common: their clock, their climate and a forecast with no noise, with its derivative. */
export function lorenzDynamics(
  name: string,
  parameters: LorenzParameters,
  start: (random: RandomStream) => Float64Array,
  spinupDays = SPINUP_DAYS,
) {
  const stepHours = parameters.step * HOURS_PER_TIME_UNIT;
  const inWholeSteps = (timeUnits: number): number => Math.round(timeUnits / parameters.step) * stepHours;
  return {
    name,
    stepHours,
    climate: {
      start,
      spinupHours: inWholeSteps((24 * spinupDays) / HOURS_PER_TIME_UNIT),
      spacingHours: inWholeSteps(SPACING_TIME_UNITS),
    },
    magnitudeLimit: 1e6,
    forecast: async (ensemble, { backend, hours, signal }) =>
      backend.lorenz.forecast(parameters, ensemble, wholeSteps(name, hours, stepHours), undefined, signal),
    async linearize(states, { backend, hours, signal }) {
      const steps = wholeSteps(name, hours, stepHours);
      checkTrajectoriesFit(states, steps, states.size);
      return linearForecastOf(await backend.linear.lorenz(parameters, states, steps, undefined, signal));
    },
  } satisfies Partial<Model>;
}

/** Whole fields on a ring whose points are one unit apart. The norm is the root mean square of the first field. */
export function ringFields(points: number, names: readonly string[]) {
  const grid = cartesianLocations({ x: new Float64Array(points).map((_, point) => point), periods: [points] });
  const state = describeState(names.map((name) => ({ name, grid })));
  return {
    ...state,
    norm: { weights: new Float64Array(state.size).fill(1 / points, 0, points), units: "", timeMean: "mean" },
    spectrum: ringSpectrum(points, names[0]),
  } satisfies Partial<Model>;
}
