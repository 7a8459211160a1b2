import type { Model, StateVariable } from "../core/components/model.js";
import type { Context } from "../core/context.js";
import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import { fillMoments } from "../core/moments.js";
import { layoutOf, placedVariables, type StateLayout } from "../core/state/layout.js";
import { callComponent } from "../core/user-code.js";
import { derivedOf } from "../models/derived-fields.js";
import { isVertical, placeOf } from "./columns.js";
import type { VariableLevel } from "./profiles.js";
import { type StatePart, stateParts, weightedPart } from "./state-parts.js";

export interface ScoredVariable {
  readonly name: string;
  readonly units: string;
  readonly level?: VariableLevel;
  readonly part: StatePart;
}

/** The state's values, then the derived ones. */
export interface Comparison {
  /** The ensemble mean minus the target: NaN with no target. */
  readonly error: Float64Array;
  readonly variance: Float64Array;
}

/** Gives the level of a variable that is exactly one level of one of the layout's variables. */
function levelFinder(layout: StateLayout): (variable: StateVariable) => VariableLevel | undefined {
  const levels = new Map<string, VariableLevel>();
  for (const { name, dimensions, offset, size } of placedVariables(layout)) {
    if (!dimensions[0] || !isVertical(dimensions[0])) continue;
    const { length } = dimensions[0];
    for (let level = 0; level < length; level++) {
      levels.set(`${offset + (level * size) / length} ${size / length}`, placeOf(name, dimensions[0], level));
    }
  }
  return (variable) => levels.get(`${variable.offset} ${variable.size}`);
}

function stateVariables(model: Model): ScoredVariable[] {
  const { byVariable = {} } = stateParts({ model });
  const levelOf = levelFinder(layoutOf(model));
  return (model.variables ?? []).flatMap((variable) => {
    const { name, units } = variable;
    return byVariable[name] ? [{ name, units, level: levelOf(variable), part: byVariable[name] }] : [];
  });
}

function derivedVariables(model: Model): ScoredVariable[] {
  if (!model.derived) return [];
  const { layout, variables, weights } = model.derived;
  const levelOf = levelFinder(layout);
  return variables.map((variable) => {
    const { name, units, offset, size } = variable;
    const elements = new Int32Array(size).map((_, at) => model.size + offset + at);
    const part = weightedPart(elements, weights?.subarray(offset, offset + size));
    return { name, units, level: levelOf(variable), part };
  });
}

/** The variables of a model's state and its derived fields, and what compares ensembles with a target in all of them. */
export class ScoredVariables {
  readonly variables: readonly ScoredVariable[];
  readonly size: number;
  readonly #comparison: Comparison;
  readonly #derived?: { readonly members: Ensemble; readonly target: Ensemble };

  constructor(
    private readonly model: Model,
    members: number,
  ) {
    const derivedSize = model.derived ? derivedOf(model).size : 0;
    this.variables = [...stateVariables(model), ...derivedVariables(model)];
    this.size = model.size + derivedSize;
    this.#comparison = { error: sharedEnsemble(1, this.size).values, variance: sharedEnsemble(1, this.size).values };
    if (derivedSize > 0)
      this.#derived = { members: sharedEnsemble(members, derivedSize), target: sharedEnsemble(1, derivedSize) };
  }

  /** The next call overwrites the result. Fields are derived from each member, and then averaged. */
  async compare(ensemble: Ensemble, target: Float64Array | undefined, context: Context): Promise<Comparison> {
    const { model } = this;
    await this.#fill(0, ensemble, target, context);
    if (this.#derived) {
      const derive = (states: Ensemble, fields: Ensemble) =>
        callComponent(model.name, context, () => model.derived?.compute(states, fields, context));
      await derive(ensemble, this.#derived.members);
      if (target) await derive({ members: 1, size: model.size, values: target }, this.#derived.target);
      await this.#fill(model.size, this.#derived.members, target && this.#derived.target.values, context);
    }
    return this.#comparison;
  }

  async #fill(offset: number, ensemble: Ensemble, target: Float64Array | undefined, { backend }: Context) {
    const error = this.#comparison.error.subarray(offset, offset + ensemble.size);
    await fillMoments(backend, ensemble, error, this.#comparison.variance.subarray(offset, offset + ensemble.size));
    if (target) for (let at = 0; at < error.length; at++) error[at] -= target[at];
    else error.fill(Number.NaN);
  }
}
