import { type Context, scopedContextWith } from "../context.js";
import type { Ensemble } from "../ensemble.js";
import { warnProcess } from "../errors.js";
import { callComponent } from "../user-code.js";
import type { ForecastContext, Model, ModelRun } from "./model.js";

/** A model's instance, as `startModel` gives it. */
export interface StartedModel extends ModelRun {
  /** Reaches the model once, however often it is called. A failure is only a warning, so that it costs no result. */
  stop(): Promise<void>;
}

/** Makes an instance safe to stop, and enters it among those that the context's run stops when it ends. */
export function stoppable(name: string, run: ModelRun, { started }: Context): StartedModel {
  let stopped: Promise<void> | undefined;
  const stopOnce = async (): Promise<void> => {
    try {
      await run.stop?.();
    } catch (error) {
      warnProcess(`${name} failed to stop: ${error instanceof Error ? error.message : error}`);
    }
    started?.delete(instance);
  };
  const instance: StartedModel = {
    forecast: (ensemble, context) => run.forecast(ensemble, context),
    save: run.save?.bind(run),
    restore: run.restore?.bind(run),
    stop: () => (stopped ??= stopOnce()),
  };
  if (run.stop) started?.add(instance);
  return instance;
}

/** What advances one set of members from now on. Call it once for each ensemble, truth or free run, and `stop` it. */
export async function startModel(model: Model, members: number, context: Context): Promise<StartedModel> {
  const start = () => model.start?.(scopedContextWith(context, "model start", { members }));
  const run = await callComponent(model.name, context, start);
  return stoppable(model.name, run ?? { forecast: (ensemble, period) => model.forecast(ensemble, period) }, context);
}

/** Stops those that are still running. */
export async function stopModels(started: Context["started"] = new Set()): Promise<void> {
  await Promise.all(Array.from(started, (instance) => instance.stop()));
}

/** One forecast in place, by an instance of its own. */
export async function forecastOnce(model: Model, ensemble: Ensemble, context: ForecastContext): Promise<void> {
  const run = await startModel(model, ensemble.members, context);
  try {
    await run.forecast(ensemble, context);
  } finally {
    await run.stop();
  }
}

/** Brings states back to those that the model can hold, if there is a model. */
export async function constrain(model: Model | undefined, states: Ensemble, context: Context): Promise<void> {
  if (model?.constrain) await callComponent(model.name, context, () => model.constrain?.(states, context));
}
