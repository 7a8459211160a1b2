import type { BackgroundView } from "../core/components/diagnostic.js";
import { type Ensemble, memberOf } from "../core/ensemble.js";
import { addNoise, errorsOf } from "../observations/errors.js";

/**
 * The background's predictions, each with its own draw of observation error. Only then is an observation one more
 * member of a reliable ensemble (Hamill 2001).
 */
export function noisyPredictions({ predictions, observations, random }: BackgroundView): Ensemble {
  const noisy = { ...predictions, values: predictions.values.slice() };
  for (let member = 0; member < noisy.members; member++) {
    addNoise(memberOf(noisy, member), errorsOf(observations), random("observation noise", member));
  }
  return noisy;
}
