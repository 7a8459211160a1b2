import type { ObservationOperator } from "../core/components/observations.js";
import type { Context } from "../core/context.js";
import type { Ensemble } from "../core/ensemble.js";
import { EnsdaError, refuseLength } from "../core/errors.js";
import { inStage } from "../core/stage.js";
import { callComponent } from "../core/user-code.js";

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
