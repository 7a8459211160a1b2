import { type Context, scopedContextWith } from "../context.js";
import { callComponent } from "../user-code.js";
import type { Model, ModelRun } from "./model.js";

/** What advances one set of members from now on. Call it once for each ensemble, truth or free run. */
export async function startModel(model: Model, members: number, context: Context): Promise<ModelRun> {
  const start = () => model.start?.(scopedContextWith(context, "model start", { members }));
  const started = await callComponent(model.name, context, start);
  return started ?? { forecast: (ensemble, forecastContext) => model.forecast(ensemble, forecastContext) };
}
