import { z } from "zod";
import { magnitudeLimitOf } from "../../core/blow-up.js";
import type { ForecastContext, LinearForecast, Model, ModelRun } from "../../core/components/model.js";
import { stoppable } from "../../core/components/start-model.js";
import { type Context, scopedContextWith } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import { objectWith, parseOptions } from "../../core/options.js";
import { linearForecastsInTurn } from "../../models/linear-forecast.js";
import {
  type Correction,
  correctionSchema,
  innerProducts,
  subtractError,
  vectorsOf,
  wholeIntervals,
} from "./correction.js";
import { checkSameModel, checkSameSettings } from "./train.js";

export interface CorrectedModelOptions {
  /** Accepts the correction although the model's forecasts have changed since it was trained. Default false. */
  allowOtherSettings?: boolean;
}

type Check = (context: Context) => Promise<void>;
type Linearizable = Model & Required<Pick<Model, "linearize">>;

const isLinearizable = (model: Model): model is Linearizable => model.linearize !== undefined;

const schema = z.strictObject({
  model: objectWith<Model>("a model", "name", "size", "forecast"),
  correction: correctionSchema,
  options: z.strictObject({ allowOtherSettings: z.boolean().default(false) }),
});

/** Cuts a forecast where the clock passes a multiple of the interval. `timeHours` ends the interval that a piece lies in. */
function* piecesOf({ startHours, hours }: ForecastContext, intervalHours: number) {
  const inIntervals = (time: number) => wholeIntervals(time, intervalHours) ?? time / intervalHours;
  const [first, last] = [inIntervals(startHours), inIntervals(startHours + hours)];
  for (let from = first; from < last; from = Math.floor(from) + 1) {
    const end = Math.floor(from) + 1;
    const share = Math.min(end, last) - from;
    yield { startHours: from * intervalHours, hours: share * intervalHours, share, timeHours: end * intervalHours };
  }
}

function correctedForecast(model: Model, run: ModelRun, correction: Correction, check: Check): ModelRun["forecast"] {
  return async (ensemble, context) => {
    await check(context);
    // The model has its own answer to a forecast of no length, or a negative one.
    if (!(context.hours > 0)) return run.forecast(ensemble, context);
    let index = 0;
    for (const { startHours, hours, ...part } of piecesOf(context, correction.intervalHours)) {
      await run.forecast(ensemble, scopedContextWith(context, `interval ${index++}`, { startHours, hours }));
      // A member that has blown up is for the caller to find.
      if ((await context.backend.ensembles.firstUnboundedMember(ensemble, magnitudeLimitOf(model))) >= 0) return;
      await subtractError(correction, ensemble, part, context);
      await model.constrain?.(ensemble, context);
    }
  };
}

/** Only the state-dependent error has a derivative: x becomes x − share × Σ slope × (predictor · x) × pattern. */
function subtractionDerivative(
  { size, statePredictors, statePatterns, stateSlopes }: Correction,
  share: number,
): LinearForecast {
  const subtract = (from: Float64Array, to: Float64Array) => async (batch: Ensemble, context: Context) => {
    if (stateSlopes.length === 0) return;
    const products = await innerProducts(batch, vectorsOf(from, size), context);
    const values = products.values.map((value, index) => -share * stateSlopes[index % stateSlopes.length] * value);
    await context.backend.modes.addCombinations({ ...products, values }, vectorsOf(to, size), batch, context.signal);
  };
  return { tangent: subtract(statePredictors, statePatterns), adjoint: subtract(statePatterns, statePredictors) };
}

/** A constraint's derivative is that of a forecast of no length, if that is all the constraint is. */
async function linearizedConstraint(
  model: Linearizable,
  states: Ensemble,
  context: ForecastContext,
): Promise<LinearForecast> {
  const constrained = { ...states, values: states.values.slice() };
  await model.constrain?.(constrained, context);
  const linear = await model.linearize(states, context);
  if (states.values.every((value, index) => value === constrained.values[index])) return linear;
  const message = `corrected ${model.name} cannot be linearized: its constraint changed a corrected state, and has no derivative`;
  refuse(message);
}

async function linearizeCorrected(
  model: Linearizable,
  correction: Correction,
  states: Ensemble,
  context: ForecastContext,
): Promise<LinearForecast> {
  if (!(context.hours > 0)) return model.linearize(states, context);
  const parts: LinearForecast[] = [];
  for (const { startHours, hours, ...part } of piecesOf(context, correction.intervalHours)) {
    parts.push(await model.linearize(states, { ...context, startHours, hours }));
    if ((await context.backend.ensembles.firstUnboundedMember(states, magnitudeLimitOf(model))) >= 0) break;
    await subtractError(correction, states, part, context);
    parts.push(subtractionDerivative(correction, part.share));
    if (model.constrain)
      parts.push(await linearizedConstraint(model, states, { ...context, startHours: startHours + hours, hours: 0 }));
  }
  return linearForecastsInTurn(parts);
}

/** The model with its trained error taken out after every interval. A part of an interval gets that part of it. */
export function correctedModel(model: Model, correction: Correction, options: CorrectedModelOptions = {}): Model {
  const settings = parseOptions("correctedModel", schema, { model, correction, options });
  checkSameModel(correction, model);
  let isChecked = settings.options.allowOtherSettings;
  async function check(context: Context): Promise<void> {
    if (!isChecked) await checkSameSettings(correction, model, context);
    isChecked = true;
  }
  return withCorrection(model, correction, check);
}

function withCorrection(model: Model, correction: Correction, check: Check): Model {
  const corrected = (run: ModelRun) => correctedForecast(model, run, correction, check);
  const start: Model["start"] = async (setup) => {
    const run = await model.start?.(setup);
    return { ...(run && stoppable(model.name, run, setup)), forecast: corrected(run ?? model) };
  };
  return {
    ...model,
    name: `corrected ${model.name}`,
    // Bound, since spreading leaves out the methods of a class.
    constrain: model.constrain?.bind(model),
    convertFrom: model.convertFrom?.bind(model),
    forecast: corrected(model),
    start: model.start && start,
    linearize: isLinearizable(model)
      ? (states, context) => check(context).then(() => linearizeCorrected(model, correction, states, context))
      : undefined,
    deterministic: model.deterministic && withCorrection(model.deterministic, correction, check),
  };
}
