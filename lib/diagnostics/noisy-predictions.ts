import type { BackgroundView } from "../core/components/diagnostic.js";
import { type Ensemble, memberOf } from "../core/ensemble.js";

/**
 * The background's predictions, each with its own draw of observation error. Only then is an observation one more
 * member of a reliable ensemble (Hamill 2001).
 */
export function noisyPredictions({ predictions, observations, random }: BackgroundView): Ensemble {
  const noisy = { ...predictions, values: predictions.values.slice() };
  const errorSds = observations.errorVariances.map(Math.sqrt);
  for (let member = 0; member < noisy.members; member++) {
    const stream = random("observation noise", member);
    const values = memberOf(noisy, member);
    for (let index = 0; index < values.length; index++) values[index] += errorSds[index] * stream.normal();
  }
  return noisy;
}
