import type { Model } from "../core/components/model.js";
import { type Context, scopedContext } from "../core/context.js";
import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import { meanOf } from "../core/moments.js";
import { arrayState } from "../core/saving/component-state.js";
import { type Savable, savable } from "../core/saving/savable.js";
import { constrainAnalysis, Forecaster } from "./forecaster.js";
import { offsetPredictor, operatorPredictor } from "./predictor.js";
import type { Window } from "./sources/source.js";

/** The unperturbed state that a run keeps beside its members, for a method that needs a `control`. */
export class Control {
  #collected?: Ensemble;

  private constructor(
    private readonly model: Model,
    readonly states: Ensemble,
    private readonly forecaster: Forecaster,
  ) {}

  /** It starts as the members' mean, and is forecast with no random forcing. */
  static async start(model: Model, members: Ensemble, keepsStart: boolean, context: Context): Promise<Control> {
    const states = sharedEnsemble(1, model.size);
    states.values.set(await meanOf(members, context));
    const scoped = scopedContext(context, "control");
    return new Control(model, states, await Forecaster.start(model.deterministic ?? model, states, keepsStart, scoped));
  }

  get state(): Savable {
    return savable({ state: arrayState("the control", this.states.values), model: this.forecaster.state });
  }

  /** What the last forecast started from, if that is kept. */
  get start(): Ensemble | undefined {
    return this.forecaster.starts;
  }

  async forecast(window: Window, context: Context): Promise<void> {
    this.#collected = await this.forecaster.cross(window, scopedContext(context, "control"));
  }

  /** In a 4D analysis, the part of the last forecast's predictions that its end does not give. */
  async offsets({ operator }: Window, context: Context): Promise<Ensemble | undefined> {
    if (!this.#collected) return undefined;
    const present = operatorPredictor(this.states, operator, this.#collected.size, context);
    return (await offsetPredictor(present, this.#collected, context)).offsets;
  }

  /** Moves it as `correct` moves the members' mean: a model's bias is the control's too. */
  async follow(members: Ensemble, correct: () => Promise<void>, context: Context): Promise<void> {
    const before = await meanOf(members, context);
    await correct();
    const after = await meanOf(members, context);
    const { values } = this.states;
    for (let element = 0; element < values.length; element++) values[element] += after[element] - before[element];
  }

  constrain(context: Context): Promise<void> {
    return constrainAnalysis(this.model, this.states, context);
  }
}
