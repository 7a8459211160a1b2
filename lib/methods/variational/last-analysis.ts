import type { Recording } from "../../core/components/abilities.js";
import type { MethodInput } from "../../core/components/method-input.js";
import type { Context } from "../../core/context.js";
import { refuse } from "../../core/errors.js";
import type { VariationalBatch, VariationalSolver } from "./analysis.js";

/** What every method with a variational solver tells diagnostics, about one state of its last analysis. */
export function lastAnalysis(name: string, solver: VariationalSolver, varianceSamples = 0) {
  let last: { about: VariationalBatch; input: MethodInput } | undefined;
  let records = {};
  const abilities: Recording = {
    records: () => records,
    async influence(departures, context) {
      const { about, input } = last ?? refuse(`${name} has no influence before an analysis`);
      return solver.applyInfluence(about, departures, input, context);
    },
  };
  /** `about` is that state's background, and must stay as it is until the next analysis. */
  async function note(about: VariationalBatch, input: MethodInput, context: Context): Promise<void> {
    last = { about, input };
    if (varianceSamples === 0) return;
    records = { backgroundVariances: await solver.observedVariances(about, varianceSamples, input, context) };
  }
  return { abilities, note };
}
