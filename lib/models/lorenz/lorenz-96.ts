import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type { ForecastContext, Model } from "../../core/components/model.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../../core/ensemble.js";
import type { LorenzParameters } from "../../core/kernels/lorenz.js";
import { parseOptions } from "../../core/options.js";
import { checkTrajectoriesFit, linearForecastOf } from "../linear-forecast.js";
import { wholeSteps } from "../steps.js";
import {
  HOURS_PER_TIME_UNIT,
  lorenzDynamics,
  type RingOptions,
  ringFields,
  ringShape,
  steppingShape,
} from "./common.js";

/** A long forecast is cut into calls that hold about this much noise. */
const NOISE_VALUES_PER_CALL = 2 ** 18;

export interface Lorenz96Options extends RingOptions {
  /** Adds this times sin(2π j / size) to the forcing at point j, from 0. Li's is 1.6 α. Default 0. */
  biasAmplitude?: number;
  /** Adds this times cos 2π(j / size + t / 24 h) to the forcing. Default 0. */
  diurnalAmplitude?: number;
  /** Adds this times xⱼ cos(2π j / size) to the tendency. Default 0. */
  stateDependentAmplitude?: number;
  /** The variance of Gaussian noise in the forcing, drawn afresh for each point and model step. Default 0. */
  forcingNoiseVariance?: number;
}

const lorenz96Schema = z.strictObject({
  ...ringShape,
  biasAmplitude: z.number().default(0),
  diurnalAmplitude: z.number().default(0),
  stateDependentAmplitude: z.number().default(0),
  forcingNoiseVariance: z.number().min(0).default(0),
  ...steppingShape(0.01),
});

/** Adds to one member's extra forcing: a value for each point, for each step from `firstStep` of a forecast. */
type ExtraForcing = (values: Float64Array, member: number, firstStep: number) => void;

function forcingNoise(sd: number, members: number, context: ForecastContext): ExtraForcing {
  const streams = Array.from({ length: members }, (_, member) => context.random("forcing noise", member));
  return (values, member) => {
    const stream = streams[member];
    for (let index = 0; index < values.length; index++) values[index] += sd * stream.normal();
  };
}

/** A wave that goes round the ring once a day. It is held through each step at its value in the middle. */
function diurnalWave(amplitude: number, size: number, stepHours: number, startHours: number): ExtraForcing {
  return (values, _, firstStep) => {
    for (let index = 0; index < values.length; index++) {
      const hours = startHours + (firstStep + Math.floor(index / size) + 0.5) * stepHours;
      values[index] += amplitude * Math.cos(2 * Math.PI * ((index % size) / size + (hours % 24) / 24));
    }
  };
}

function addedForcing(
  extras: readonly ExtraForcing[],
  { members, size }: Ensemble,
  firstStep: number,
  steps: number,
): Ensemble {
  const added = emptyEnsemble(members, steps * size);
  for (let member = 0; member < members; member++) {
    for (const add of extras) add(memberOf(added, member), member, firstStep);
  }
  return added;
}

async function forecastWithExtras(
  parameters: LorenzParameters,
  extras: readonly ExtraForcing[],
  ensemble: Ensemble,
  steps: number,
  { backend, signal }: ForecastContext,
): Promise<void> {
  const { members, size } = ensemble;
  const stepsPerCall = Math.ceil(NOISE_VALUES_PER_CALL / (members * size));
  for (let done = 0; done < steps; done += stepsPerCall) {
    // A kernel refuses a member that has blown up, which is for the caller to find.
    if (done > 0 && (await backend.ensembles.firstUnboundedMember(ensemble, Number.MAX_VALUE)) >= 0) return;
    const count = Math.min(stepsPerCall, steps - done);
    await backend.lorenz.forecast(parameters, ensemble, count, addedForcing(extras, ensemble, done, count), signal);
  }
}

/** Lorenz's (1996) ring: ẋⱼ = xⱼ₋₁ (xⱼ₊₁ − xⱼ₋₂) − γ xⱼ + F. */
export function lorenz96(options: Lorenz96Options = {}): Model {
  const settings = parseOptions("lorenz96", lorenz96Schema, options);
  const { size, damping, step, integrator, biasAmplitude, diurnalAmplitude, stateDependentAmplitude } = settings;
  const angles = new Float64Array(size).map((_, point) => (2 * Math.PI * point) / size);
  const forcing = angles.map((angle) => settings.forcing + biasAmplitude * Math.sin(angle));
  const feedback =
    stateDependentAmplitude === 0 ? undefined : angles.map((angle) => stateDependentAmplitude * Math.cos(angle));
  const parameters: LorenzParameters = { system: "lorenz-96", integrator, step, forcing, damping, feedback };
  const model = {
    ...lorenzDynamics("lorenz-96", parameters, (random) => random.normals(size), settings.spinupDays),
    ...ringFields(size, ["x"]),
  };
  const { name, stepHours } = model;
  const stepsOf = ({ hours }: ForecastContext) => wholeSteps(name, hours, stepHours);
  const waveOf = ({ startHours }: ForecastContext): ExtraForcing[] =>
    diurnalAmplitude === 0 ? [] : [diurnalWave(diurnalAmplitude, size, stepHours, startHours)];
  const diurnal: Model = {
    ...model,
    forecast: async (ensemble, context) =>
      forecastWithExtras(parameters, waveOf(context), ensemble, stepsOf(context), context),
    async linearize(states, context) {
      const steps = stepsOf(context);
      checkTrajectoriesFit(states, steps, size);
      const added = addedForcing(waveOf(context), states, 0, steps);
      return linearForecastOf(await context.backend.linear.lorenz(parameters, states, steps, added, context.signal));
    },
  };
  const deterministic = diurnalAmplitude === 0 ? model : diurnal;
  const noiseSd = Math.sqrt(settings.forcingNoiseVariance);
  if (noiseSd === 0) return deterministic;
  return {
    ...deterministic,
    deterministic,
    async forecast(ensemble, context) {
      const extras = [forcingNoise(noiseSd, ensemble.members, context), ...waveOf(context)];
      await forecastWithExtras(parameters, extras, ensemble, stepsOf(context), context);
    },
  };
}
configurable(lorenz96, "in-process model", "lorenz-96", lorenz96Schema, {
  sizeOf: ({ size }) => size,
  timeUnitHours: HOURS_PER_TIME_UNIT,
});
