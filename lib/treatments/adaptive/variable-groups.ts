import type { Model, StateVariable } from "../../core/components/model.js";
import { refuse } from "../../core/errors.js";
import { suggestName } from "../../core/nearest-name.js";
import { placedVariables, type StateLayout } from "../../core/state/layout.js";

/** For each observation type, the variables whose inflation it informs. */
export type VariablesByType = Readonly<Record<string, readonly string[]>>;

/** For each of the layout's variables, such as "u", the names of the model's variables that start within it. */
function levelsByField(layout: StateLayout, variables: readonly StateVariable[]): [string, string[]][] {
  return placedVariables(layout).flatMap((field): [string, string[]][] => {
    const isWithin = ({ offset }: StateVariable) => field.offset <= offset && offset < field.offset + field.size;
    const levels = variables.filter(isWithin).map(({ name }) => name);
    return levels.length > 0 ? [[field.name, levels]] : [];
  });
}

/** Sorts elements and observations into groups: 0 pools all observations, and variable v is group v + 1. */
export class VariableGroups {
  readonly count: number;
  readonly #variables: readonly StateVariable[];
  readonly #byType = new Map<string, readonly number[]>();

  constructor(byVariable: boolean | VariablesByType, model: Model | undefined) {
    const { variables, layout } = model ?? {};
    if (byVariable && !variables?.length)
      refuse("adaptiveInflation.byVariable: needs a model that names its variables");
    this.#variables = byVariable && variables ? variables : [];
    this.count = 1 + this.#variables.length;
    const names = this.#variables.map(({ name }) => name);
    const groupOf = (name: string) =>
      names.indexOf(name) + 1 ||
      refuse(`adaptiveInflation.byVariable: unknown variable "${name}". ${suggestName(name, names)}`);
    for (const [field, levels] of layout ? levelsByField(layout, this.#variables) : [])
      this.#byType.set(field, [0, ...levels.map(groupOf)]);
    for (const name of names) this.#byType.set(name, [0, groupOf(name)]);
    for (const [type, informed] of Object.entries(typeof byVariable === "object" ? byVariable : {})) {
      this.#byType.set(type, [0, ...informed.map(groupOf)]);
    }
  }

  ofElement(element: number): number {
    return this.#variables.findIndex(({ offset, size }) => offset <= element && element < offset + size) + 1;
  }

  ofType(type: string): readonly number[] {
    if (this.count === 1) return [0];
    const fault = "is not a variable's name: list the variables that it informs, or []";
    return this.#byType.get(type) ?? refuse(`adaptiveInflation.byVariable: the observation type "${type}" ${fault}`);
  }
}
