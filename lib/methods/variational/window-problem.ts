import type { MethodInput, Propagator, Trajectory } from "../../core/components/method-input.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { joinOperators } from "../../observations/join.js";
import { predict } from "../../observations/predict.js";
import type { Linearization, ProblemMaker } from "./problem.js";

/** The predictions from `states` at the end of the window, whenever each observation was made. */
export function predictAtEnd(input: MethodInput, states: Ensemble, context: Context): Promise<Ensemble> {
  const { window, operator = joinOperators(window?.legs.flatMap(({ observed }) => observed) ?? []) } = input;
  return predict(operator, states, input.values.length, context);
}

/**
 * Strong-constraint 4D-Var. The background need not be the model's forecast: treatments and random forcing come between.
 * Their sum, states − M(windowStarts), is added to every trajectory, so that a zero increment gives the background back.
 */
export function windowProblem(propagator: Propagator, windowStarts: Ensemble): ProblemMaker {
  return ({ states, offsets }, input, workspace, context) => {
    const { minimizer } = context.backend;
    const shift = workspace.copy("shift", states);
    /** The background's given predictions minus those of its shifted trajectory. */
    let correction: Ensemble | undefined;

    async function forecast(increments?: Ensemble): Promise<Trajectory> {
      const starts = workspace.copy("starts", windowStarts);
      if (increments) await minimizer.addScaled(increments, 1, starts);
      return propagator.linearize(starts, context);
    }

    async function linearize(increments?: Ensemble): Promise<Linearization> {
      const trajectory = await forecast(increments);
      if (!increments) await minimizer.addScaled(trajectory.end, -1, shift);
      const { predictions, map } = await trajectory.observe(shift);
      if (offsets && !increments) {
        correction = workspace.copy("correction", offsets);
        await minimizer.addScaled(await predictAtEnd(input, states, context), 1, correction);
        await minimizer.addScaled(predictions, -1, correction);
      }
      if (correction) await minimizer.addScaled(correction, 1, predictions);
      return { predictions, map };
    }

    /** The analysis is the nonlinear forecast from the analysed start. The offsets become those of its trajectory. */
    async function finish(increments: Ensemble): Promise<void> {
      const trajectory = await forecast(increments);
      states.values.set(trajectory.end.values);
      await minimizer.addScaled(shift, 1, states);
      if (!offsets || !correction) return;
      offsets.values.set((await trajectory.observe(shift)).predictions.values);
      await minimizer.addScaled(correction, 1, offsets);
      await minimizer.addScaled(await predictAtEnd(input, states, context), -1, offsets);
    }
    return { linearize, finish };
  };
}
