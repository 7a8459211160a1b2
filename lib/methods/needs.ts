/** Which methods, treatments and runs can work together. */

import type { TreatmentSetup } from "../core/components/filter.js";
import type { Needs } from "../core/components/setup.js";
import { refuse } from "../core/errors.js";

const ONLY_IN_RUNS = [
  ["derivatives", "a model to run through the window"],
  ["window", "the forecast that led to the background"],
  ["control", "a cycled control"],
  ["cycles", "earlier cycles"],
] as const;

export function checkNeeds(name: string, needs: Needs | undefined, { model }: Pick<TreatmentSetup, "model">): void {
  const lacking = !model && ONLY_IN_RUNS.find(([need]) => needs?.[need]);
  if (lacking) refuse(`${name} needs ${lacking[1]}, and a single analysis has none: use runExperiment, or ensda run`);
  if (!needs?.derivatives || model?.linearize) return;
  const message = `${name} needs a tangent-linear and adjoint, but the model ${model?.name} has no "linearize"`;
  refuse(`${message}: give it one, or use a method that needs none, such as 3dvar`);
}
