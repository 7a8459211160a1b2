/** Which filters and treatments can work together. */

import { type Filter, isCalledOnce } from "../core/components/filter.js";
import type { Treatment, TreatmentHooks } from "../core/components/treatment.js";
import { refuse } from "../core/errors.js";

export function checkOrder(treatments: readonly Treatment[]): void {
  const mixing = treatments.findIndex(({ memberOrder }) => memberOrder === "mixes");
  const pairing = mixing < 0 ? undefined : treatments.slice(mixing).find(({ memberOrder }) => memberOrder === "pairs");
  if (!pairing) return;
  refuse(`${pairing.name} pairs each member with its own background, so list it before ${treatments[mixing].name}`);
}

/** `owner` names the option that gave the count. */
export function checkMembers(owner: string, members: number, filter: Filter, treatments: readonly Treatment[]): void {
  if (members > 1) return;
  const needy = filter.analyzesMembersAlone ? treatments.find(({ acceptsOneMember }) => !acceptsOneMember) : filter;
  if (!needy) return;
  refuse(`${owner}: expected at least 2, got ${members}: ${needy.name} needs an ensemble`);
}

/** The filter that bias estimators may call again: itself, unless it is to be called once an analysis. */
export function kalmanPartOf(
  filter: Filter,
  started: Filter,
  treatments: readonly { readonly name: string; readonly hooks: TreatmentHooks }[],
): Filter {
  if (!isCalledOnce(started)) return started;
  const kalmanPart = started.kalmanPart ?? filter.kalmanPart;
  const needy = treatments.find(({ hooks }) => hooks.beforeFilter || hooks.carried);
  if (kalmanPart || !needy) return kalmanPart ?? started;
  const message = `${needy.name} needs a Kalman gain, which the filter ${filter.name} does not offer`;
  refuse(`${message}: use another filter, or dee-da-silva with "simplified"`);
}
