import type { MethodInput } from "../../core/components/method-input.js";
import type { ObservationOperator } from "../../core/components/observations.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import type { LinearMap } from "../../core/linear-map.js";
import { callComponent } from "../../core/user-code.js";
import type { VariationalBatch } from "./analysis.js";
import type { Workspace } from "./workspace.js";

/** What an outer loop needs, about the background plus an increment. */
export interface Linearization {
  /** To be read before the next linearization. */
  readonly predictions: Ensemble;
  /** From further increments to changes of the predictions. */
  readonly map: LinearMap;
}

/** How the increments of one batch reach the observations and the analysis: all that 3D-Var and 4D-Var differ in. */
export interface VariationalProblem {
  /** First with no increments, then once for each further outer loop. */
  linearize(increments?: Ensemble): Promise<Linearization>;
  /** Turns the batch's states into analyses. */
  finish(increments: Ensemble): Promise<void>;
}

export type ProblemMaker = (
  batch: VariationalBatch,
  input: MethodInput,
  workspace: Workspace,
  context: Context,
) => VariationalProblem;

export async function linearizeOperator(
  method: string,
  operator: ObservationOperator,
  states: Ensemble,
  context: Context,
): Promise<LinearMap> {
  const map = await callComponent("the observation operator", context, () => operator.linearize?.(states, context));
  if (map) return map;
  refuse(`${method} needs the observation operator's derivative and adjoint, but it has no "linearize"`);
}
