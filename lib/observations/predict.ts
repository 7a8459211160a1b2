import type { CountedOperator, ObservationOperator } from "../core/components/observations.js";
import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../core/ensemble.js";
import { EnsdaError, refuseLength } from "../core/errors.js";
import type { LinearMap } from "../core/linear-map.js";
import { inStage } from "../core/stage.js";
import { callComponent } from "../core/user-code.js";
import { selectionOf, sparseMap } from "./sparse-operator.js";

/** Applies an operator, which may be a user's, and checks that it gave `count` finite values a member. */
export async function predict(
  operator: ObservationOperator,
  ensemble: Ensemble,
  count: number,
  context: Context,
): Promise<Ensemble> {
  const { members } = ensemble;
  const apply = () => inStage("prediction", () => operator(ensemble, context));
  const values: unknown = (await callComponent("the observation operator", context, apply))?.values;
  if (!(values instanceof Float64Array)) {
    throw new EnsdaError(
      "ENSDA_INVALID_TYPE",
      "the observation operator must return { members, size, values: Float64Array }",
    );
  }
  if (values.length !== members * count) {
    const message = `the observation operator returned ${values.length} values for ${members} members × ${count} observations`;
    refuseLength(message);
  }
  // An operator may hand back the state itself, which the filter is about to change.
  const predictions = {
    members,
    size: count,
    values: values.buffer === ensemble.values.buffer ? values.slice() : values,
  };
  const member = await context.backend.ensembles.firstUnboundedMember(predictions, Number.MAX_VALUE);
  if (member < 0) return predictions;
  const index = values.findIndex((value) => !Number.isFinite(value));
  const message = `the observation operator gave ${values[index]} for observation ${index % count} of member ${member}`;
  throw new EnsdaError("ENSDA_NOT_FINITE", message);
}

/** The same members with only some elements. */
export function pickElements(ensemble: Ensemble, elements: Int32Array): Ensemble {
  const picked = emptyEnsemble(ensemble.members, elements.length);
  for (let member = 0; member < ensemble.members; member++) {
    const [from, to] = [memberOf(ensemble, member), memberOf(picked, member)];
    for (let index = 0; index < elements.length; index++) to[index] = from[elements[index]];
  }
  return picked;
}

/** Some of an operator's predictions, none of them twice. */
export function pickPredictions({ operator, count }: CountedOperator, picks: Int32Array): CountedOperator {
  if (picks.length === count) return { operator, count };
  const picked: ObservationOperator = async (states, context) =>
    pickElements(await predict(operator, states, count, context), picks);
  const linearize = operator.linearize?.bind(operator);
  if (!linearize) return { operator: picked, count: picks.length };
  picked.linearize = async (states, linearizing) => {
    const [whole, selection] = [await linearize(states, linearizing), sparseMap(selectionOf(picks), count)];
    const through =
      (first: LinearMap["apply"], second: LinearMap["apply"]): LinearMap["apply"] =>
      async (from, to, context) => {
        const all = emptyEnsemble(from.members, count);
        await first(from, all, context);
        await second(all, to, context);
      };
    return { apply: through(whole.apply, selection.apply), adjoint: through(selection.adjoint, whole.adjoint) };
  };
  return { operator: picked, count: picks.length };
}
