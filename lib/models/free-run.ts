import { forecastOnce, type StartedModel, startModel } from "../core/components/start-model.js";
import "../core/disposal.js";
import { checkBounded } from "../core/blow-up.js";
import type { Climate, Model } from "../core/components/model.js";
import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, singleMember } from "../core/ensemble.js";
import { refuse, refuseLength, throwIfAborted } from "../core/errors.js";

export function climateOf(model: Model): Climate {
  if (model.climate) return model.climate;
  refuse(`${model.name} has no "climate", so no free run can be made to give a truth, initial members or samples`);
}

/** One state of a model, run with no assimilation while an experiment is being prepared. Hold it by `await using`. */
export class FreeRun {
  #legs = 0;

  private constructor(
    private readonly model: Model,
    private readonly modelRun: StartedModel,
    private readonly context: Context,
    readonly state: Float64Array,
    private timeHours: number,
  ) {}

  /** A run that has just reached the model's climate, at time 0. */
  static async spunUp(model: Model, context: Context): Promise<FreeRun> {
    const climate = climateOf(model);
    const state = Float64Array.from(climate.start(context.random("start")));
    if (state.length !== model.size) {
      const message = `${model.name}: climate.start returned ${state.length} values, but the model's size is ${model.size}`;
      refuseLength(message);
    }
    const run = new FreeRun(model, await startModel(model, 1, context), context, state, -climate.spinupHours);
    await run.advance(climate.spinupHours).catch(async (error: unknown) => {
      await run.modelRun.stop();
      throw error;
    });
    return run;
  }

  /** A run that goes on from a state at time 0, and changes it in place. */
  static async from(model: Model, state: Float64Array, context: Context): Promise<FreeRun> {
    return new FreeRun(model, await startModel(model, 1, context), context, state, 0);
  }

  async advance(hours: number): Promise<void> {
    const { model, context } = this;
    throwIfAborted(context.signal);
    // Every leg is in cycle 0, so a stochastic model needs another name for its streams each time.
    const leg = this.#legs++;
    const random: Context["random"] = (purpose, member) => context.random(`leg ${leg}/${purpose}`, member);
    await this.modelRun.forecast(singleMember(this.state), { ...context, random, startHours: this.timeHours, hours });
    await checkBounded(model, singleMember(this.state), "preparation", context);
    this.timeHours += hours;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.modelRun.stop();
  }
}

/** A state in the model's climate. */
export async function spunUpState(model: Model, context: Context): Promise<Float64Array> {
  await using run = await FreeRun.spunUp(model, context);
  return run.state;
}

/** Independent states of one free run. Each overwrites the last. */
export async function* climateStates(model: Model, count: number, context: Context): AsyncGenerator<Float64Array> {
  await using run = await FreeRun.spunUp(model, context);
  for (let index = 0; index < count; index++) {
    if (index > 0) await run.advance(climateOf(model).spacingHours);
    yield run.state;
  }
}

/** Fills an ensemble with them. Member k is the same for any ensemble size. */
export async function drawFromClimate(model: Model, ensemble: Ensemble, context: Context): Promise<void> {
  let member = 0;
  for await (const state of climateStates(model, ensemble.members, context)) memberOf(ensemble, member++).set(state);
}

/** A new array holding a state of `from` as a state of `to`. */
export async function convertState(
  from: Model,
  state: Float64Array,
  to: Model,
  context: Context,
): Promise<Float64Array> {
  if (to.convertFrom) {
    const target = emptyEnsemble(1, to.size);
    await to.convertFrom(from, singleMember(state), target, context);
    return target.values;
  }
  if (from.size === to.size) return state.slice();
  refuse(
    `${from.name} has ${from.size} elements and ${to.name} has ${to.size}, so ${to.name} needs a "convertFrom" method`,
  );
}

/** A new array with the forecast from one state. */
export async function forecastFrom(
  model: Model,
  state: Float64Array,
  period: { startHours: number; hours: number },
  context: Context,
): Promise<Float64Array> {
  throwIfAborted(context.signal);
  const forecast = singleMember(state.slice());
  await forecastOnce(model, forecast, { ...context, ...period });
  await checkBounded(model, forecast, "preparation", context);
  return forecast.values;
}
