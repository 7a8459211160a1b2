import { z } from "zod";
import { magnitudeLimitOf } from "../core/blow-up.js";
import type { Model } from "../core/components/model.js";
import { forecastOnce } from "../core/components/start-model.js";
import { type Context, createContext, scopedContext } from "../core/context.js";
import { type Ensemble, sharedEnsemble, singleMember } from "../core/ensemble.js";
import { EnsdaError, refuse, refuseLength, throwIfAborted, warnProcess } from "../core/errors.js";
import { checkFinite, inspectMembers, statesSchema } from "../core/given-ensemble.js";
import type { Backend } from "../core/kernels/backend.js";
import { meanOf } from "../core/moments.js";
import { callbackSchema, float64ArraySchema, objectWith, parseOptions } from "../core/options.js";
import { fillPairs } from "../core/pairs.js";
import { type ExecutionOptions, executionShape, seedSchema } from "../cycling/experiment.js";

/** Member k gives the members 2k and 2k + 1: centre ± (member − control). */
export interface Pairs<State> {
  /** What the perturbations are taken from. Default: the members' mean. */
  readonly control?: State;
  /** What they are added to. Default: the control. */
  readonly centre?: State;
}

export interface ForecastEnsembleOptions extends ExecutionOptions {
  model: Model;
  /** It is left as it is. */
  ensemble: Ensemble;
  hours: number;
  /** Starts from a ± pair for each member. */
  pairs?: boolean | Pairs<Float64Array>;
  /** The initial states' time on the clock of a daily cycle. Default 0. */
  startHours?: number;
  /** For a model that draws random numbers. Default 1. */
  seed?: number;
  /** Hears of members that are far out, all zeros or copies. By default they are warnings of the process. */
  onNote?: (note: string) => void;
}

/** Gives undefined for no pairs. */
export const pairsSchema = <State>(state: z.ZodType<State>) =>
  z
    .preprocess(
      (pairs) => (typeof pairs === "boolean" ? (pairs && {}) || undefined : pairs),
      z.strictObject({ control: state.optional(), centre: state.optional() }).optional(),
    )
    .optional();

const schema = z.strictObject({
  model: objectWith<Model>("a model", "name", "size", "forecast"),
  ensemble: statesSchema(1),
  hours: z.number().min(0),
  pairs: pairsSchema(float64ArraySchema),
  startHours: z.number().default(0),
  seed: seedSchema,
  onNote: callbackSchema<typeof warnProcess>().default(() => warnProcess),
  ...executionShape,
});

/** A new ensemble of twice as many members, brought back to states that the model can hold. */
export async function pairedEnsemble(
  model: Model,
  ensemble: Ensemble,
  pairs: Pairs<Float64Array>,
  context: Context,
): Promise<Ensemble> {
  if (!pairs.control && ensemble.members < 2)
    refuse("forecast.pairs: one member is its own mean, so it needs a control");
  const control = pairs.control ?? (await meanOf(ensemble, context));
  const paired = sharedEnsemble(2 * ensemble.members, ensemble.size);
  fillPairs(ensemble, control, pairs.centre ?? control, paired);
  await model.constrain?.(paired, context);
  return paired;
}

/** In place. A blow-up throws ENSDA_BLEW_UP. */
export async function advanceEnsemble(
  model: Model,
  ensemble: Ensemble,
  context: Context,
  startHours: number,
  hours: number,
): Promise<void> {
  await forecastOnce(model, ensemble, { ...context, startHours, hours });
  const limit = magnitudeLimitOf(model);
  const member = await context.backend.ensembles.firstUnboundedMember(ensemble, limit);
  if (member >= 0) {
    const cause = `${model.name} holds a value that is NaN or beyond ±${limit}`;
    throw new EnsdaError("ENSDA_BLEW_UP", `member ${member} blew up within ${hours} h: ${cause}`);
  }
  throwIfAborted(context.signal);
}

async function checkStates(name: string, states: Ensemble, model: Model, backend: Backend): Promise<void> {
  if (states.size !== model.size) {
    const message = `forecast.${name}: a state has ${states.size} elements, but those of ${model.name} have ${model.size}`;
    refuseLength(message);
  }
  await checkFinite(`forecast.${name}`, states, backend);
}

/** A forecast of any ensemble, or of ± pairs made from it, as a new ensemble. A blow-up throws ENSDA_BLEW_UP. */
export async function forecastEnsemble(options: ForecastEnsembleOptions): Promise<Ensemble> {
  const settings = parseOptions("forecast", schema, options);
  const { model, ensemble, hours, pairs, startHours, seed, signal, backend } = settings;
  await checkStates("ensemble", ensemble, model, backend);
  for (const note of inspectMembers("forecast.ensemble", ensemble, model)) settings.onNote(note);
  for (const [name, state] of Object.entries(pairs ?? {}))
    if (state) await checkStates(`pairs.${name}`, singleMember(state), model, backend);
  const context = scopedContext(createContext(backend, seed, 1, signal), "forecast");
  const forecast = pairs
    ? await pairedEnsemble(model, ensemble, pairs, context)
    : sharedEnsemble(ensemble.members, model.size);
  if (!pairs) forecast.values.set(ensemble.values);
  await advanceEnsemble(model, forecast, context, startHours, hours);
  return forecast;
}
