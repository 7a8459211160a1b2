import type { MethodInput, Propagator, Trajectory } from "../../core/components/method-input.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { joinOperators } from "../../observations/join.js";
import { predict } from "../../observations/predict.js";
import type { VariationalBatch } from "./analysis.js";
import type { Linearization, VariationalProblem } from "./problem.js";
import type { Workspace } from "./workspace.js";

/**
 * Strong-constraint 4D-Var. The background need not be the model's forecast: treatments and random forcing come between.
 * Their sum, states − M(windowStarts), is added to every trajectory, so that a zero increment gives the background back.
 */
export class WindowProblem implements VariationalProblem {
  readonly #shift: Ensemble;
  /** The background's given predictions minus those of its shifted trajectory. */
  #correction?: Ensemble;

  constructor(
    private readonly propagator: Propagator,
    private readonly starts: Ensemble,
    private readonly batch: VariationalBatch,
    private readonly input: MethodInput,
    private readonly workspace: Workspace,
    private readonly context: Context,
  ) {
    this.#shift = workspace.copy("shift", batch.states);
  }

  async linearize(increments?: Ensemble): Promise<Linearization> {
    const { minimizer } = this.context.backend;
    const trajectory = await this.#forecast(increments);
    if (!increments) await minimizer.addScaled(trajectory.end, -1, this.#shift);
    const { predictions, map } = await trajectory.observe(this.#shift);
    const { offsets } = this.batch;
    if (offsets && !increments) {
      this.#correction = this.workspace.copy("correction", offsets);
      await minimizer.addScaled(await this.#predictAtEnd(), 1, this.#correction);
      await minimizer.addScaled(predictions, -1, this.#correction);
    }
    if (this.#correction) await minimizer.addScaled(this.#correction, 1, predictions);
    return { predictions, map };
  }

  /** The analysis is the nonlinear forecast from the analysed start. The offsets become those of its trajectory. */
  async finish(increments: Ensemble): Promise<void> {
    const { minimizer } = this.context.backend;
    const { states, offsets } = this.batch;
    const trajectory = await this.#forecast(increments);
    states.values.set(trajectory.end.values);
    await minimizer.addScaled(this.#shift, 1, states);
    if (!offsets || !this.#correction) return;
    offsets.values.set((await trajectory.observe(this.#shift)).predictions.values);
    await minimizer.addScaled(this.#correction, 1, offsets);
    await minimizer.addScaled(await this.#predictAtEnd(), -1, offsets);
  }

  #predictAtEnd(): Promise<Ensemble> {
    const { window, operator = joinOperators(window?.legs.flatMap(({ observed }) => observed) ?? []) } = this.input;
    return predict(operator, this.batch.states, this.input.values.length, this.context);
  }

  async #forecast(increments?: Ensemble): Promise<Trajectory> {
    const starts = this.workspace.copy("starts", this.starts);
    if (increments) await this.context.backend.minimizer.addScaled(increments, 1, starts);
    return this.propagator.linearize(starts, this.context);
  }
}
