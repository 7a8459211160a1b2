import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import { type Savable, Sums } from "../core/saving/savable.js";

/** An ensemble that a diagnostic keeps from one cycle to a later one. */
export function heldEnsemble(members: number, size: number): Ensemble & Savable {
  const ensemble = sharedEnsemble(members, size);
  const { values } = ensemble;
  return {
    ...ensemble,
    save: () => ({ sums: values.slice() }),
    restore(state) {
      const saved = new Sums(values.length);
      saved.restore(state);
      values.set(saved.values);
    },
  };
}
