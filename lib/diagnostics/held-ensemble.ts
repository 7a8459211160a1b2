import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import { type Savable, Sums } from "../core/saving/savable.js";

/** An ensemble that a diagnostic keeps from one cycle to a later one. */
export function heldEnsemble(members: number, size: number): Ensemble & Savable {
  return Object.assign(new Sums(sharedEnsemble(members, size).values), { members, size });
}
