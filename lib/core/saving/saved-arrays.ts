import { refuse } from "../errors.js";
import type { Savable, SavedState } from "./savable.js";

const VERSION = 1;

export function refuseState(owner: string, fault: string): never {
  refuse(`${owner} cannot restore this state: ${fault}`);
}

/** Copies of the arrays, with the version of their layout. */
export function saveArrays(arrays: SavedState): SavedState {
  const copies = Object.entries(arrays).map(([name, array]) => [name, array.slice()]);
  return { version: Float64Array.of(VERSION), ...Object.fromEntries(copies) };
}

/**
 * Fills `required` from what `saveArrays` gave, and those of `optional` that it holds: older states lack them. If
 * anything does not fit, nothing is changed.
 */
export function restoreArrays(owner: string, state: SavedState, required: SavedState, optional: SavedState = {}): void {
  const held = Object.entries(optional).filter(([name]) => Object.hasOwn(state, name));
  const targets = { ...required, ...Object.fromEntries(held) };
  if (state.version?.[0] !== VERSION) refuseState(owner, `expected version ${VERSION}, got ${state.version?.[0]}`);
  const stranger = Object.keys(state).find((name) => name !== "version" && !Object.hasOwn(targets, name));
  if (stranger !== undefined) refuseState(owner, `"${stranger}" belongs to another treatment`);
  for (const [name, { length }] of Object.entries(targets)) {
    const saved = state[name];
    if (saved?.length !== length) refuseState(owner, `"${name}" has ${saved?.length ?? "no"} values, not ${length}`);
    if (!saved.every(Number.isFinite)) refuseState(owner, `"${name}" is not finite`);
  }
  for (const [name, target] of Object.entries(targets)) target.set(state[name]);
}

/** Saves a fixed set of arrays, and restores them in place. */
export function savedArrays(owner: string, required: SavedState, optional?: SavedState): Savable {
  const save = () => saveArrays({ ...required, ...optional });
  return { save, restore: (state) => restoreArrays(owner, state, required, optional) };
}
