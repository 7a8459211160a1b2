import type { AnalysisWindow, FilterInput } from "../../core/components/filter.js";
import type { LinearForecast, Model } from "../../core/components/model.js";
import type { ObservationOperator } from "../../core/components/observations.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { EnsdaError, refuse, refuseLength } from "../../core/errors.js";
import { callComponent } from "../../core/user-code.js";
import { joinOperators } from "../../observations/join.js";
import { predict } from "../../observations/predict.js";
import type { VariationalBatch } from "./analysis.js";
import { type Linearization, linearizeOperator, type VariationalProblem } from "./problem.js";
import { type LinearLeg, placeColumns, windowMap } from "./window-map.js";
import type { Workspace } from "./workspace.js";

export const FOUR_D_VAR = "4dvar";

type Leg = AnalysisWindow["legs"][number];

/** The model's states at the end of each leg, and its derivative over each. */
type Trajectory = readonly { readonly end: Ensemble; readonly forecast?: LinearForecast }[];

const countOf = ({ observed }: Leg): number => observed.reduce((sum, { count }) => sum + count, 0);

/**
 * Strong-constraint 4D-Var. The background need not be the model's forecast: treatments and random forcing come between.
 * Their sum, states − M(windowStarts), is added to every trajectory, so that a zero increment gives the background back.
 */
export class WindowProblem implements VariationalProblem {
  readonly #legs: readonly Leg[];
  readonly #starts: Ensemble;
  readonly #shift: Ensemble;
  /** The background's given predictions minus those of its shifted trajectory. */
  #correction?: Ensemble;

  constructor(
    private readonly model: Model,
    private readonly batch: VariationalBatch,
    private readonly input: FilterInput,
    private readonly workspace: Workspace,
    private readonly context: Context,
  ) {
    if (!input.window || !batch.windowStarts) {
      refuse(`${FOUR_D_VAR} needs the window's legs and the states that its forecast started from`);
    }
    this.#legs = input.window.legs;
    this.#starts = batch.windowStarts;
    this.#shift = workspace.copy("shift", batch.states);
    const count = this.#legs.reduce((sum, leg) => sum + countOf(leg), 0);
    if (count !== input.values.length) {
      refuseLength(`the window's legs have ${count} observations, but there are ${input.values.length} values`);
    }
  }

  async linearize(increments?: Ensemble): Promise<Linearization> {
    const { minimizer } = this.context.backend;
    const trajectory = await this.#forecast(increments);
    if (!increments) await minimizer.addScaled(trajectory[trajectory.length - 1].end, -1, this.#shift);
    const { predictions, legs } = await this.#observe(trajectory);
    const { offsets } = this.batch;
    if (offsets && !increments) {
      this.#correction = this.workspace.copy("correction", offsets);
      await minimizer.addScaled(await this.#predictAtEnd(), 1, this.#correction);
      await minimizer.addScaled(predictions, -1, this.#correction);
    }
    if (this.#correction) await minimizer.addScaled(this.#correction, 1, predictions);
    return { predictions, map: windowMap(legs, this.workspace) };
  }

  /** The analysis is the nonlinear forecast from the analysed start. The offsets become those of its trajectory. */
  async finish(increments: Ensemble): Promise<void> {
    const { minimizer } = this.context.backend;
    const { states, offsets } = this.batch;
    const trajectory = await this.#forecast(increments);
    states.values.set(trajectory[trajectory.length - 1].end.values);
    await minimizer.addScaled(this.#shift, 1, states);
    if (!offsets || !this.#correction) return;
    offsets.values.set((await this.#observe(trajectory)).predictions.values);
    await minimizer.addScaled(this.#correction, 1, offsets);
    await minimizer.addScaled(await this.#predictAtEnd(), -1, offsets);
  }

  #predictAtEnd(): Promise<Ensemble> {
    const operator = this.input.operator ?? joinOperators(this.#legs.flatMap(({ observed }) => observed));
    return predict(operator, this.batch.states, this.input.values.length, this.context);
  }

  async #forecast(increments?: Ensemble): Promise<Trajectory> {
    const { model, workspace, context } = this;
    const trajectory: Trajectory[number][] = [];
    let previous = this.#starts;
    for (const [index, { startHours, hours }] of this.#legs.entries()) {
      const end = workspace.copy(`leg end ${index}`, previous);
      if (increments && index === 0) await context.backend.minimizer.addScaled(increments, 1, end);
      const advance = () => model.linearize?.(end, { ...context, startHours, hours });
      trajectory.push({ end, forecast: hours > 0 ? await callComponent(model.name, context, advance) : undefined });
      const member = await context.backend.ensembles.firstUnboundedMember(end, Number.MAX_VALUE);
      if (member >= 0) {
        throw new EnsdaError("ENSDA_BLEW_UP", `member ${member} blew up in a forecast within ${FOUR_D_VAR}`);
      }
      previous = end;
    }
    return trajectory;
  }

  /** Shifts the trajectory in place. */
  async #observe(trajectory: Trajectory): Promise<{ predictions: Ensemble; legs: LinearLeg[] }> {
    const { context } = this;
    const predictions = this.workspace.batch("predictions", this.#starts.members, this.input.values.length);
    const legs: LinearLeg[] = [];
    let first = 0;
    for (const [index, { end, forecast }] of trajectory.entries()) {
      const count = countOf(this.#legs[index]);
      if (count === 0) {
        legs.push({ forecast });
        continue;
      }
      const operator: ObservationOperator = joinOperators(this.#legs[index].observed);
      await context.backend.minimizer.addScaled(this.#shift, 1, end);
      placeColumns(await predict(operator, end, count, context), predictions, first);
      const map = await linearizeOperator(FOUR_D_VAR, operator, end, context);
      legs.push({ forecast, observed: { map, first, count } });
      first += count;
    }
    return { predictions, legs };
  }
}
