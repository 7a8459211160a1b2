import { checkBounded } from "../core/blow-up.js";
import type { Model, ModelRun } from "../core/components/model.js";
import { startModel } from "../core/components/start-model.js";
import { type Context, scopedContext, scopedContextWith } from "../core/context.js";
import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import { stateOf } from "../core/saving/component-state.js";
import type { Savable } from "../core/saving/savable.js";
import { callComponent } from "../core/user-code.js";
import { joinPredictions } from "../observations/join.js";
import { predict } from "../observations/predict.js";
import type { Window } from "./sources/source.js";

/** Takes one set of states, the members or the control, from each analysis to the next. */
export class Forecaster {
  private constructor(
    private readonly model: Model,
    private readonly run: ModelRun,
    private readonly states: Ensemble,
    /** What the last forecast started from, if that is kept. */
    readonly starts: Ensemble | undefined,
  ) {}

  static async start(model: Model, states: Ensemble, keepsStarts: boolean, context: Context): Promise<Forecaster> {
    const run = await startModel(model, states.members, scopedContext(context, "forecast"));
    return new Forecaster(model, run, states, keepsStarts ? sharedEnsemble(states.members, states.size) : undefined);
  }

  /** What the model remembers. */
  get state(): Savable {
    return stateOf(this.model.name, this.run);
  }

  /** Crosses the window. If it stops for observations on the way, it returns all predictions, each from its own time. */
  async cross({ legs }: Window, context: Context): Promise<Ensemble | undefined> {
    const { model, states } = this;
    this.starts?.values.set(states.values);
    const collected: Ensemble[] = [];
    for (const [leg, { startHours, hours, observed }] of legs.entries()) {
      if (hours > 0) {
        const legContext = scopedContextWith(context, leg === 0 ? "forecast" : `forecast ${leg}`, {
          startHours,
          hours,
        });
        await callComponent(model.name, context, () => this.run.forecast(states, legContext));
        await checkBounded(model, states, "forecast", context);
      }
      if (legs.length === 1) return undefined;
      for (const { operator, count } of observed) {
        // Copied, since an operator may write into the same array at the next stop.
        const predictions = await predict(operator, states, count, scopedContext(context, "operator"));
        collected.push({ ...predictions, values: predictions.values.slice() });
      }
    }
    return joinPredictions(states.members, collected);
  }
}

/** Checks analysed states, and brings them back to ones that the model can hold. */
export async function constrainAnalysis(model: Model, states: Ensemble, context: Context): Promise<void> {
  await checkBounded(model, states, "analysis", context);
  if (model.constrain) await callComponent(model.name, context, () => model.constrain?.(states, context));
}
