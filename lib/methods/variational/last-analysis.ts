import type { Recording } from "../../core/components/abilities.js";
import type { MethodInput } from "../../core/components/method-input.js";
import type { Context } from "../../core/context.js";
import { refuse } from "../../core/errors.js";
import type { VariationalBatch, VariationalSolver } from "./analysis.js";

/** What every method with a variational solver tells diagnostics, about one state of its last analysis. */
export class LastAnalysis {
  #last?: { about: VariationalBatch; input: MethodInput };
  #records = {};

  readonly abilities: Recording = {
    records: () => this.#records,
    influence: async (departures, context) => {
      const { about, input } = this.#last ?? refuse(`${this.name} has no influence before an analysis`);
      return this.solver.applyInfluence(about, departures, input, context);
    },
  };

  constructor(
    private readonly name: string,
    private readonly solver: VariationalSolver,
    private readonly varianceSamples = 0,
  ) {}

  /** `about` is that state's background, and must stay as it is until the next analysis. */
  async note(about: VariationalBatch, input: MethodInput, context: Context): Promise<void> {
    const { solver, varianceSamples } = this;
    this.#last = { about, input };
    if (varianceSamples === 0) return;
    this.#records = { backgroundVariances: await solver.observedVariances(about, varianceSamples, input, context) };
  }
}
