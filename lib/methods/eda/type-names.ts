import type { FilterSetup } from "../../core/components/filter.js";
import { refuse } from "../../core/errors.js";
import { suggestName } from "../../core/nearest-name.js";
import { NAME } from "./options.js";

/** Refuses a type that an option names and the run will never see. */
export function checkTypeNames(option: string, named: readonly string[], { observationTypes }: FilterSetup): void {
  if (!observationTypes) return;
  const stray = named.find((type) => !observationTypes.includes(type));
  if (stray !== undefined)
    refuse(`${NAME}.${option}: no observation has the type "${stray}". ${suggestName(stray, observationTypes)}`);
}
