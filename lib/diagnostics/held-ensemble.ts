import type { Ensemble } from "../core/ensemble.js";
import { sharedEnsemble } from "../core/ensemble.js";
import type { Savable } from "../core/saving/savable.js";
import { Sums } from "../core/saving/savable.js";

/** An ensemble that a diagnostic keeps from one cycle to a later one. */
export function heldEnsemble(members: number, size: number): Ensemble & Savable {
  return Object.assign(new Sums(sharedEnsemble(members, size).values), { members, size });
}
