/** Which methods, treatments and runs can work together. */

import type { TreatmentSetup } from "../core/components/filter.js";
import type { Method } from "../core/components/method.js";
import type { Needs } from "../core/components/setup.js";
import type { TreatmentDefinition, TreatmentInstance } from "../core/components/treatment.js";
import { refuse } from "../core/errors.js";
import type { StartedMethod } from "./start-method.js";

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

export function checkOrder(treatments: readonly Pick<TreatmentDefinition, "name" | "memberOrder">[]): void {
  const mixing = treatments.findIndex(({ memberOrder }) => memberOrder === "mixes");
  const pairing = mixing < 0 ? undefined : treatments.slice(mixing).find(({ memberOrder }) => memberOrder === "pairs");
  if (!pairing) return;
  refuse(`${pairing.name} pairs each member with its own background, so list it before ${treatments[mixing].name}`);
}

/** Bias estimators need the method's gain. */
export function checkGain(method: StartedMethod, name: string, treatment: TreatmentInstance): void {
  if (method.kalmanPart || !(treatment.beforeFilter || treatment.carried)) return;
  const message = `${name} needs a Kalman gain, which the filter ${method.name} does not offer`;
  refuse(`${message}: use another filter, or dee-da-silva with "simplified"`);
}

/** `owner` names the option that gave the count. */
export function checkMembers(
  owner: string,
  members: number,
  components: readonly Pick<Method, "name" | "needs">[],
): void {
  const needy = members < 2 && components.find(({ needs }) => needs?.ensemble !== false);
  if (needy) refuse(`${owner}: expected at least 2, got ${members}: ${needy.name} needs an ensemble`);
}
