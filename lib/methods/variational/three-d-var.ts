import { configurable } from "../../core/components/configurable.js";
import { refuse } from "../../core/errors.js";
import { parseOptions } from "../../core/options.js";
import { predict } from "../../observations/predict.js";
import type { VariationalFilter } from "./analysis.js";
import { linearizeOperator, type ProblemMaker } from "./problem.js";
import { type VariationalOptions, variationalFilter, variationalSchema } from "./variational-filter.js";

const NAME = "3dvar";

/** An increment is taken to persist through the window, so the offsets of FGAT stay as they are. */
const problemAtOneTime: ProblemMaker = ({ states, offsets }, { operator, values }, workspace, context) => {
  if (!operator) {
    refuse(`${NAME} needs an "operator" with its derivative: predictions alone do not say how to change the state`);
  }
  const { minimizer } = context.backend;
  return {
    async linearize(increments) {
      const guesses = increments ? workspace.copy("guesses", states) : states;
      if (increments) await minimizer.addScaled(increments, 1, guesses);
      const map = await linearizeOperator(NAME, operator, guesses, context);
      const predictions = workspace.copy("predictions", await predict(operator, guesses, values.length, context));
      if (offsets) await minimizer.addScaled(offsets, 1, predictions);
      return { predictions, map };
    },
    finish: (increments) => minimizer.addScaled(increments, 1, states),
  };
};

/** Incremental 3D-Var of each member on its own. With observations through a window it is FGAT. */
export function threeDVar(options: VariationalOptions): VariationalFilter {
  const method = { name: NAME, needs: {}, prepare: () => problemAtOneTime };
  return variationalFilter(method, parseOptions("threeDVar", variationalSchema, options));
}
configurable(threeDVar, "variational filter", "3dvar", variationalSchema);
