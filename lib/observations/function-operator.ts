import { z } from "zod";
import type { ObservationOperator } from "../core/components/observations.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../core/ensemble.js";
import { EnsdaError, refuse, refuseLength } from "../core/errors.js";
import type { LinearMap } from "../core/linear-map.js";
import { isNumberList } from "../core/numbers.js";
import { parseOptions } from "../core/options.js";
import { blamed, describeCall } from "../core/user-code.js";
import { adoptVector, forEachAbout, functionSchema } from "../core/user-derivative.js";

export type Values = ArrayLike<number> | Promise<ArrayLike<number>>;

/** An operator's derivative at `state`, and its transpose. Neither may change its arguments. */
export interface OperatorDerivative {
  /** Returns the change in each observation. */
  tangent(state: Float64Array, perturbation: Float64Array): Values;
  /** From the sensitivity to each observation, returns that to each element of the state. */
  adjoint(state: Float64Array, sensitivity: Float64Array): Values;
}

const derivativeSchema = z.strictObject({
  tangent: functionSchema<OperatorDerivative["tangent"]>("a state and a perturbation"),
  adjoint: functionSchema<OperatorDerivative["adjoint"]>("a state and a sensitivity"),
});

function derivativeAbout(derivative: OperatorDerivative, states: Ensemble): LinearMap {
  const kept = { ...states, values: states.values.slice() };
  const sweep =
    (direction: keyof OperatorDerivative): LinearMap["apply"] =>
    (from, to, context) =>
      forEachAbout(
        `the observation operator's ${direction}`,
        from,
        kept.members,
        context,
        async (vector, about, site) =>
          adoptVector(memberOf(to, site.member), await derivative[direction](memberOf(kept, about), vector), site),
      );
  return { apply: sweep("tangent"), adjoint: sweep("adjoint") };
}

/**
 * An operator from a function that predicts the observations from one state, which it must not change. Variational
 * analyses need its `derivative`.
 */
export function functionOperator(
  observe: (state: Float64Array) => Values,
  derivative?: OperatorDerivative,
): ObservationOperator {
  if (typeof observe !== "function") refuse("functionOperator: expected a function of a state");
  const operator: ObservationOperator = async (ensemble, { cycle, firstMember }) => {
    const first = firstMember ?? 0;
    const isMember = ensemble.members > 1 || firstMember !== undefined;
    let predictions: Ensemble | undefined;
    for (let member = 0; member < ensemble.members; member++) {
      const site = { component: "the observation operator", cycle, member: isMember ? first + member : undefined };
      try {
        const outcome = observe(memberOf(ensemble, member));
        const values: unknown = outcome instanceof Promise ? await outcome : outcome;
        if (!isNumberList(values)) {
          throw new EnsdaError("ENSDA_INVALID_TYPE", `${describeCall(site)}: it must return a list of numbers`);
        }
        predictions ??= emptyEnsemble(ensemble.members, values.length);
        if (values.length !== predictions.size) {
          const message = `${describeCall(site)}: it returned ${values.length} values, but ${predictions.size} for member ${first}`;
          refuseLength(message);
        }
        predictions.values.set(values, member * predictions.size);
      } catch (error) {
        throw blamed(error, site);
      }
    }
    return predictions ?? emptyEnsemble(0, 0);
  };
  if (derivative === undefined) return operator;
  const checked = parseOptions("functionOperator", derivativeSchema, derivative);
  operator.linearize = (states) => derivativeAbout(checked, states);
  return operator;
}
