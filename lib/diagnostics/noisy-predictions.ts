import type { BackgroundView, DiagnosticRun } from "../core/components/diagnostic.js";
import { type Ensemble, memberOf } from "../core/ensemble.js";
import { ByName, type Savable, savable } from "../core/saving/savable.js";
import { addNoise, errorsOf } from "../observations/errors.js";

/**
 * The background's predictions, each with its own draw of observation error. Only then is an observation one more
 * member of a reliable ensemble (Hamill 2001).
 */
function noisyPredictions({ predictions, observations, random }: BackgroundView): Ensemble {
  const noisy = { ...predictions, values: predictions.values.slice() };
  for (let member = 0; member < noisy.members; member++) {
    addNoise(memberOf(noisy, member), errorsOf(observations), random("observation noise", member));
  }
  return noisy;
}

/** Scores each type of observation from the two numbers that a kernel gives for each observation. */
export function againstObservations<Summary>(
  kernel: "ranks" | "distances",
  create: () => Savable & { add(first: number, second: number): void; summary(): Summary },
): DiagnosticRun<{ byType: Record<string, Summary> }> {
  const byType = new ByName(create);
  return {
    ...savable({ byType }),
    // The analysis has seen the observations, so only the background can be verified against them.
    async background(view) {
      const { values, types } = view.observations;
      if (values.length === 0) return;
      const [first, second] = [new Float64Array(values.length), new Float64Array(values.length)];
      await view.backend.verification[kernel](noisyPredictions(view), values, first, second);
      for (let index = 0; index < values.length; index++) byType.of(types[index]).add(first[index], second[index]);
    },
    summary: () => ({ byType: byType.map((part) => part.summary()) }),
  };
}
