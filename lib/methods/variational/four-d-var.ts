import type { FilterSetup } from "../../core/components/filter.js";
import { refuse } from "../../core/errors.js";
import { parseOptions } from "../../core/options.js";
import type { VariationalFilter } from "./analysis.js";
import type { ProblemMaker } from "./problem.js";
import { type VariationalOptions, variationalFilter, variationalSchema } from "./variational-filter.js";
import { FOUR_D_VAR, WindowProblem } from "./window-problem.js";

function prepare({ model }: FilterSetup): ProblemMaker {
  if (!model) refuse(`${FOUR_D_VAR} runs the model through the window, and a single analysis has no model: use 3dvar`);
  if (!model.linearize) {
    const message = `${FOUR_D_VAR} needs a tangent-linear and adjoint, but the model ${model.name} has no "linearize"`;
    refuse(`${message}: give it one, or use 3dvar`);
  }
  return (batch, input, workspace, context) => new WindowProblem(model, batch, input, workspace, context);
}

/** Incremental strong-constraint 4D-Var of each member on its own, over the forecast since the last analysis. */
export function fourDVar(options: VariationalOptions): VariationalFilter {
  const method = { name: FOUR_D_VAR, readsWindow: true, prepare };
  return variationalFilter(method, parseOptions("fourDVar", variationalSchema, options));
}
