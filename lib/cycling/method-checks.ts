/** Which filters and treatments can work together. */

import type { Filter } from "../core/components/filter.js";
import type { Treatment, TreatmentDefinition, TreatmentInstance } from "../core/components/treatment.js";
import { refuse } from "../core/errors.js";
import { methodOf } from "../methods/define-method.js";
import type { StartedMethod } from "../methods/start-method.js";
import { definitionOf } from "../treatments/define-treatment.js";

export function checkOrder(treatments: readonly TreatmentDefinition[]): void {
  const mixing = treatments.findIndex(({ memberOrder }) => memberOrder === "mixes");
  const pairing = mixing < 0 ? undefined : treatments.slice(mixing).find(({ memberOrder }) => memberOrder === "pairs");
  if (!pairing) return;
  refuse(`${pairing.name} pairs each member with its own background, so list it before ${treatments[mixing].name}`);
}

/** `owner` names the option that gave the count. */
export function checkMembers(owner: string, members: number, filter: Filter, treatments: readonly Treatment[]): void {
  if (members > 1) return;
  const needy = [methodOf(filter), ...treatments.map(definitionOf)].find(({ needs }) => needs?.ensemble !== false);
  if (!needy) return;
  refuse(`${owner}: expected at least 2, got ${members}: ${needy.name} needs an ensemble`);
}

/** Bias estimators need the method's gain. */
export function checkGain(method: StartedMethod, name: string, treatment: TreatmentInstance): void {
  if (method.kalmanPart || !(treatment.beforeFilter || treatment.carried)) return;
  const message = `${name} needs a Kalman gain, which the filter ${method.name} does not offer`;
  refuse(`${message}: use another filter, or dee-da-silva with "simplified"`);
}
