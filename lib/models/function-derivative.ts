/** The linearization of a model that is written for one state. */

import type { ForecastContext, LinearForecast, Model } from "../core/components/model.js";
import { refuse } from "../core/errors.js";
import type { RandomStream } from "../core/random.js";
import { adoptVector, forEachAbout } from "../core/user-derivative.js";
import type { Advance, AdvanceContext, Advanced } from "./advance.js";

export type StepContext = Omit<AdvanceContext, "random">;

/** `state` is the one that the step starts from, and must not be changed. Change `vector` in place, or return the new one. */
export type StepDerivative = (
  state: Float64Array,
  vector: Float64Array,
  context: StepContext,
) => Advanced | Promise<Advanced>;

interface Linearizable {
  readonly name: string;
  readonly advance: Advance;
  readonly tangent: StepDerivative;
  readonly adjoint: StepDerivative;
  /** How many calls of `advance` make a forecast, and how long each is. */
  stepsOf(context: ForecastContext): { steps: number; hours: number };
}

/** A trajectory with noise in it would differ from one outer loop to the next, and from the control's. */
function refusingStream(name: string, stream: RandomStream): RandomStream {
  const message = `${name} draws random numbers as it advances: to linearize it, give "deterministic", a step without them`;
  return new Proxy(stream, {
    get() {
      refuse(message);
    },
  });
}

export function functionLinearizer(model: Linearizable): Model["linearize"] {
  const { name, advance } = model;
  return async (states, period): Promise<LinearForecast> => {
    const { steps, hours } = model.stepsOf(period);
    const { startHours } = period;
    const stepAt = (step: number, member: number, signal?: AbortSignal): StepContext => ({
      startHours: startHours + step * hours,
      hours,
      member,
      signal,
    });
    const random = refusingStream(name, period.random("advance"));
    const trajectories: Float64Array[][] = Array.from({ length: states.members }, () => []);
    await forEachAbout(name, states, states.members, period, async (state, member, site) => {
      for (let step = 0; step < steps; step++) {
        trajectories[member].push(state.slice());
        const returned = await advance(state, { ...stepAt(step, member, period.signal), random });
        if (returned !== undefined) adoptVector(state, returned, site);
      }
    });
    const sweep =
      (direction: keyof LinearForecast): LinearForecast["tangent"] =>
      (batch, context) =>
        forEachAbout(
          `the ${direction} of ${name}`,
          batch,
          trajectories.length,
          context,
          async (vector, member, site) => {
            for (let count = 0; count < steps; count++) {
              const step = direction === "tangent" ? count : steps - 1 - count;
              const outcome = model[direction](
                trajectories[member][step],
                vector,
                stepAt(step, member, context.signal),
              );
              adoptVector(vector, (outcome instanceof Promise ? await outcome : outcome) ?? vector, site);
            }
          },
        );
    return { tangent: sweep("tangent"), adjoint: sweep("adjoint") };
  };
}
