import { refuse } from "../errors.js";
import type { Savable, SavedState } from "./savable.js";

const VERSION = 1;

function checkState(owner: string, state: SavedState, targets: SavedState): void {
  const refuseState = (fault: string) => refuse(`${owner} cannot restore this state: ${fault}`);
  if (state.version?.[0] !== VERSION) refuseState(`expected version ${VERSION}, got ${state.version?.[0]}`);
  const stranger = Object.keys(state).find((name) => name !== "version" && !Object.hasOwn(targets, name));
  if (stranger !== undefined) refuseState(`"${stranger}" belongs to another treatment`);
  for (const [name, { length }] of Object.entries(targets)) {
    const saved = state[name];
    if (saved?.length !== length) refuseState(`"${name}" has ${saved?.length ?? "no"} values, not ${length}`);
    if (!saved.every(Number.isFinite)) refuseState(`"${name}" is not finite`);
  }
}

/**
 * Saves copies of the arrays, with the version of their layout, and restores them in place. Older states may lack the
 * `optional` ones. If anything does not fit, nothing is changed.
 */
export function savedArrays(owner: string, required: SavedState, optional: SavedState = {}): Savable {
  return {
    save() {
      const copies = Object.entries({ ...required, ...optional }).map(([name, array]) => [name, array.slice()]);
      return { version: Float64Array.of(VERSION), ...Object.fromEntries(copies) };
    },
    restore(state) {
      const held = Object.entries(optional).filter(([name]) => Object.hasOwn(state, name));
      const targets = { ...required, ...Object.fromEntries(held) };
      checkState(owner, state, targets);
      for (const [name, target] of Object.entries(targets)) target.set(state[name]);
    },
  };
}
