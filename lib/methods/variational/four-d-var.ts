import { configurable } from "../../core/components/configurable.js";
import type { FilterSetup } from "../../core/components/filter.js";
import { refuse, refuseLength } from "../../core/errors.js";
import { parseOptions } from "../../core/options.js";
import { countOf, WindowPropagator } from "../propagator.js";
import type { VariationalFilter } from "./analysis.js";
import type { ProblemMaker } from "./problem.js";
import { type VariationalOptions, variationalFilter, variationalSchema } from "./variational-filter.js";
import { windowProblem } from "./window-problem.js";

const NAME = "4dvar";

function prepare({ model }: FilterSetup): ProblemMaker {
  return (batch, input, workspace, context) => {
    const { window, values } = input;
    // A user may call the solver with a window alone.
    const propagator =
      input.propagator ?? (model && window && new WindowPropagator(NAME, model, window.legs, workspace));
    if (!window || !propagator || !batch.windowStarts) {
      refuse(`${NAME} needs the window's legs and the states that its forecast started from`);
    }
    const count = countOf(window.legs);
    if (count !== values.length) {
      refuseLength(`the window's legs have ${count} observations, but there are ${values.length} values`);
    }
    return windowProblem(propagator, batch.windowStarts)(batch, input, workspace, context);
  };
}

/** Incremental strong-constraint 4D-Var of each member on its own, over the forecast since the last analysis. */
export function fourDVar(options: VariationalOptions): VariationalFilter {
  const method = { name: NAME, needs: { derivatives: true }, prepare };
  return variationalFilter(method, parseOptions("fourDVar", variationalSchema, options));
}
configurable(fourDVar, "variational filter", "4dvar", variationalSchema);
