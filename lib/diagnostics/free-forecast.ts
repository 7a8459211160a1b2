import { magnitudeLimitOf } from "../core/blow-up.js";
import { mapValues, type RunSetup, refuseDiagnostic, type StageView } from "../core/components/diagnostic.js";
import { type StartedModel, startModel } from "../core/components/start-model.js";
import type { ForecastCorrector } from "../core/components/treatment.js";
import { scopedContext, scopedContextWith } from "../core/context.js";
import { checkEnsembleFits, type Ensemble } from "../core/ensemble.js";
import { type Savable, SavedInParts, type SavedState, Sums, savable } from "../core/saving/savable.js";
import { callComponent } from "../core/user-code.js";
import { heldEnsemble } from "./held-ensemble.js";

/** Room for one forecast that keeps pace with the run, with a model state and random streams of its own. */
export class FreeForecast extends SavedInParts {
  readonly ensemble: Ensemble & Savable;
  /** The cycle of the launch, or 0 while there is no forecast; and the time that it has reached. */
  readonly #clock = new Sums(2);
  protected readonly parts: Savable;
  #run?: StartedModel;
  /** Restoring cannot wait for a model to start, so its state is kept until the next step. */
  #restored?: SavedState;

  constructor(
    private readonly setup: RunSetup,
    members: number,
  ) {
    super();
    this.ensemble = heldEnsemble(members, setup.model.size);
    const model: Savable = {
      save: () => mapValues(this.#restored ?? this.#run?.save?.() ?? {}, (values) => values.slice()),
      restore: (state) => {
        void this.#run?.stop();
        this.#run = undefined;
        this.#restored = Object.keys(state).length > 0 ? state : undefined;
      },
    };
    this.parts = savable({ ensemble: this.ensemble, clock: this.#clock, model });
  }

  /** 0 while there is no forecast. */
  get launchCycle(): number {
    return this.#clock.values[0];
  }

  launch(states: Float64Array, { cycle, timeHours }: StageView): void {
    this.end();
    this.ensemble.values.set(states);
    this.#clock.values.set([cycle, timeHours]);
  }

  end(): void {
    this.#clock.values.fill(0);
    void this.#run?.stop();
    this.#run = undefined;
    this.#restored = undefined;
  }

  /** Catches up with the run, and says whether the members are still within the model's range. */
  async advanceTo(view: StageView, hours: number, correct?: ForecastCorrector): Promise<boolean> {
    const { model } = this.setup;
    const run = this.#run ?? (await this.#start());
    const context = scopedContextWith(view, this.#scope, { startHours: this.#clock.values[1], hours });
    await callComponent(model.name, view, () => run.forecast(this.ensemble, context));
    this.#clock.values[1] = view.timeHours;
    const isInRange = async () =>
      (await view.backend.ensembles.firstUnboundedMember(this.ensemble, magnitudeLimitOf(model))) < 0;
    if (correct && (await isInRange()))
      await correct(scopedContextWith(view, this.#scope, { ensemble: this.ensemble, timeHours: view.timeHours }));
    return isInRange();
  }

  get #scope(): string {
    return `forecast from cycle ${this.launchCycle}`;
  }

  /** Always with the streams of the launch, so that a resumed forecast starts its model as the first did. */
  async #start(): Promise<StartedModel> {
    const context = scopedContext(this.setup.contextAt(this.launchCycle), this.#scope);
    const run = await startModel(this.setup.model, this.ensemble.members, context);
    if (this.#restored) run.restore?.(this.#restored);
    this.#restored = undefined;
    this.#run = run;
    return run;
  }
}

const MOST_FORECASTS_AT_ONCE = 1000;

/** Enough for every forecast of a diagnostic that can be under way at once. */
export function roomForForecasts(name: string, setup: RunSetup, count: number, members: number): FreeForecast[] {
  const limit = `the limit is ${MOST_FORECASTS_AT_ONCE}: raise "everyCycles"`;
  if (count > MOST_FORECASTS_AT_ONCE) refuseDiagnostic(name, `${count} forecasts would run at once, and ${limit}`);
  checkEnsembleFits(count * members, setup.model.size);
  return Array.from({ length: count }, () => new FreeForecast(setup, members));
}
