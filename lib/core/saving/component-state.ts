import { refuse } from "../errors.js";
import type { Savable } from "./savable.js";

/** The state of a model, filter or treatment that may have none, and may be a user's. What it saves is copied. */
export function stateOf(name: string, component: Partial<Savable>): Savable {
  return {
    save() {
      const entries = Object.entries(component.save?.() ?? {});
      if (entries.length > 0 && !component.restore) refuse(`${name} saves a state, but has no "restore"`);
      return Object.fromEntries(
        entries.map(([key, values]) =>
          values instanceof Float64Array
            ? [key, values.slice()]
            : refuse(`${name} must save "${key}" as a Float64Array`),
        ),
      );
    },
    restore(state) {
      if (component.restore) component.restore(state);
      else if (Object.keys(state).length > 0) refuse(`${name} has no state to restore, but was given one`);
    },
  };
}

/** An array that is saved as it is, without a copy, and restored in place. */
export function arrayState(name: string, values: Float64Array): Savable {
  return {
    save: () => ({ values }),
    restore({ values: saved }) {
      if (saved?.length === values.length) values.set(saved);
      else refuse(`${name} has ${values.length} values, but ${saved?.length ?? 0} were saved`);
    },
  };
}
