import type { FilterReport } from "../core/components/diagnostic.js";
import type { Filter, FilterSetup } from "../core/components/filter.js";
import type { MethodInput } from "../core/components/method-input.js";
import type { Needs } from "../core/components/setup.js";
import type {
  AnalysisStep,
  AroundFilterStep,
  Estimates,
  FollowUp,
  ForecastCorrector,
  Treatment,
  TreatmentInstance,
} from "../core/components/treatment.js";
import { type Context, scopedContext, scopedContextWith } from "../core/context.js";
import { type Ensemble, emptyEnsemble, isShared, sharedEnsemble } from "../core/ensemble.js";
import { refuse, refuseLength } from "../core/errors.js";
import type { StateLocations } from "../core/locations.js";
import { momentsOf, type PredictedMoments } from "../core/moments.js";
import { stateOf } from "../core/saving/component-state.js";
import { type Savable, type SavedState, savable } from "../core/saving/savable.js";
import { scopedShare } from "../core/shared-work.js";
import { inStage } from "../core/stage.js";
import { callComponent } from "../core/user-code.js";
import { methodOf } from "../methods/define-method.js";
import { checkGain, checkNeeds, checkOrder } from "../methods/needs.js";
import { type StartedMethod, startMethod } from "../methods/start-method.js";
import { definitionOf } from "../treatments/define-treatment.js";
import type { Predictor } from "./predictor.js";

/** One analysis: the ensemble to update, the observations, and the way from one to the other. */
export type AnalysisTask = Omit<AnalysisStep, keyof Context | "carried"> &
  Predictor &
  Pick<MethodInput, "window" | "control" | "controlOffsets">;

const BACKGROUND_HOOKS = ["afterForecast", "beforeAnalysis"] as const;
type BackgroundHook = (typeof BACKGROUND_HOOKS)[number];

const FOLLOW_UP_CHANGES = ["treat", "finish"] as const;

interface Pending {
  readonly name: string;
  readonly step: AroundFilterStep;
  readonly followUp: FollowUp;
}

interface KnownMoments {
  prior?: PredictedMoments;
  posterior?: PredictedMoments;
}

/** What the caller does in the course of an analysis. */
interface AnalysisSteps {
  /** Follows the filter, and then its treatments: they should see the spread that the model can hold, and may leave its range. */
  constrain?(): void | Promise<void>;
  /** Sees the filter's own result, constrained but not yet treated. It returns any moments that need not be found again. */
  onFiltered?(): Promise<KnownMoments | undefined>;
}

interface StartedTreatment {
  readonly name: string;
  /** Names its random streams: adding a treatment of another kind leaves them as they were. */
  readonly scope: string;
  readonly hooks: TreatmentInstance;
}

const callTreatment: typeof callComponent = (name, site, call) =>
  inStage("treatments", () => callComponent(name, site, call));

export function inputOf(task: AnalysisTask, predictions: Ensemble, state?: StateLocations, carried?: Ensemble[]) {
  const { ensemble, offsets, observations, operator, window, control, controlOffsets } = task;
  return {
    ensemble,
    predictions,
    values: observations.values,
    errors: observations.errors,
    errorVariances: observations.errorVariances,
    stateLocations: state,
    observationLocations: observations.locations,
    observationTypes: observations.types,
    companion: offsets,
    carried,
    operator,
    window,
    control,
    controlOffsets,
  };
}

/** A filter with its treatments round it. Cycled runs and single analyses both go through this. */
export class Analyzer {
  #background?: Ensemble;
  readonly #carried: Ensemble[];

  private constructor(
    readonly filter: StartedMethod,
    private readonly treatments: readonly StartedTreatment[],
    private readonly stateLocations: StateLocations | undefined,
  ) {
    this.#carried = treatments.flatMap(({ hooks }) => hooks.carried ?? []);
  }

  static async start(filter: Filter, listed: readonly Treatment[], setup: FilterSetup): Promise<Analyzer> {
    const [method, treatments] = [methodOf(filter), listed.map(definitionOf)];
    checkOrder(treatments);
    for (const { name, needs } of [method, ...treatments]) checkNeeds(name, needs, setup);
    const scoped = (scope: string) => ({
      ...setup,
      ...scopedContext(setup, scope),
      shared: scopedShare(setup.shared, scope),
    });
    const instance = await callComponent(method.name, setup, () => startMethod(method, scoped("filter")));
    checkNeeds(method.name, instance.needs, setup);
    const started: StartedTreatment[] = [];
    for (const [index, treatment] of treatments.entries()) {
      const namesakes = treatments.slice(0, index).filter(({ name }) => name === treatment.name).length;
      const scope = `${treatment.name} ${namesakes}`;
      const start = () => treatment.start({ ...scoped(scope), localization: method.localization });
      const hooks = await callComponent(treatment.name, setup, start);
      checkGain(instance, treatment.name, hooks);
      started.push({ name: treatment.name, scope, hooks });
    }
    return new Analyzer(instance, started, setup.locations);
  }

  get needs(): Needs {
    return this.filter.needs;
  }

  /** Whether the model starts from something other than the analysis. */
  get treatsForecastStart(): boolean {
    return this.treatments.some(({ hooks }) => hooks.beforeForecast);
  }

  /** Whether a treatment corrects the forecast. */
  get correctsForecast(): boolean {
    return this.treatments.some(({ hooks }) => hooks.afterForecast);
  }

  /** Turns an analysis into the states that the model starts from. */
  async treatForecastStart(ensemble: Ensemble, context: Context): Promise<void> {
    for (const { name, scope, hooks } of this.treatments) {
      if (!hooks.beforeForecast) continue;
      const step = scopedContextWith(context, scope, { ensemble });
      await callTreatment(name, context, () => hooks.beforeForecast?.(step));
    }
  }

  /** Turns a forecast into the background that the filter will see. It may be done a hook at a time. */
  async treatBackground(task: AnalysisTask, context: Context, only?: BackgroundHook): Promise<void> {
    for (const hook of only ? [only] : BACKGROUND_HOOKS) {
      for (const { name, scope, hooks } of this.treatments) {
        if (!hooks[hook]) continue;
        const step = this.#step(task, scope, context);
        await callTreatment(name, context, () => hooks[hook]?.(step));
      }
    }
  }

  /** Filters, then treats the analysis. */
  async analyze(task: AnalysisTask, predictions: Ensemble, context: Context, steps: AnalysisSteps = {}): Promise<void> {
    const pending = await this.#beginFollowUps(task, predictions, context);
    const { filter, stateLocations } = this;
    const input = inputOf(task, await this.#firstStages(task, predictions, context), stateLocations, this.#carried);
    await callComponent(filter.name, context, () => filter.analyze(input, scopedContext(context, "filter")));
    await steps.constrain?.();
    await this.#learn(pending, task, context, { ...(await steps.onFiltered?.()) });
    for (const part of FOLLOW_UP_CHANGES) {
      for (const { name, followUp } of pending) {
        if (followUp[part]) await callTreatment(name, context, () => followUp[part]?.());
      }
    }
    // Even with no treatment: a projection rounds, and RTPS at 0 must give the same bits as none.
    await steps.constrain?.();
  }

  /** What the filter and the treatments have learnt so far. */
  estimates(): Estimates {
    return this.#gather((hooks) => hooks.estimates?.(), this.filter.estimates?.());
  }

  warnings(): string[] {
    return this.treatments.flatMap(({ hooks }) => hooks.warnings?.() ?? []);
  }

  /** What the filter tells diagnostics of its last analysis. */
  report(): FilterReport & { correctForecast?: ForecastCorrector } {
    const { filter } = this;
    const correctors = this.treatments.filter(({ hooks }) => hooks.afterFreeForecast);
    const correctForecast: ForecastCorrector = async (step) => {
      for (const { name, hooks } of correctors) await callComponent(name, step, () => hooks.afterFreeForecast?.(step));
    };
    const report = { records: filter.records?.(), influence: filter.influence };
    return correctors.length > 0 ? { ...report, correctForecast } : report;
  }

  /** Several treatments may each take a part of the bias out. Its field is their sum. */
  fields(): Record<string, Float64Array> {
    let total: Float64Array | undefined;
    const others = this.#gather((hooks) => {
      const { bias, ...rest } = hooks.fields?.() ?? {};
      if (bias) total = total?.map((sum, element) => sum + bias[element]) ?? bias;
      return rest;
    });
    return total ? { ...others, bias: total } : others;
  }

  /** The filter's state and the treatments', for a checkpoint. */
  get state(): Savable {
    const treatments = this.treatments.map(({ name, scope, hooks }) => [scope, stateOf(name, hooks)]);
    return savable({ filter: stateOf(this.filter.name, this.filter), ...Object.fromEntries(treatments) });
  }

  /** The state of each treatment, in their order: empty for one that learns nothing. */
  save(): SavedState[] {
    return this.treatments.map(({ hooks }) => hooks.save?.() ?? {});
  }

  restore(states: readonly SavedState[]): void {
    if (states.length !== this.treatments.length) {
      refuseLength(`expected a saved state for each of ${this.treatments.length} treatments, got ${states.length}`);
    }
    for (const [index, { name, hooks }] of this.treatments.entries()) stateOf(name, hooks).restore(states[index]);
  }

  #step(task: AnalysisTask, scope: string, context: Context): AnalysisStep {
    return Object.assign(scopedContextWith(context, scope, task), { carried: this.#carried });
  }

  #gather<Value>(
    read: (hooks: TreatmentInstance) => Record<string, Value> | undefined,
    ofFilter?: Record<string, Value>,
  ): Record<string, Value> {
    const gathered = { ...ofFilter };
    for (const { name, hooks } of this.treatments) {
      for (const [key, value] of Object.entries(read(hooks) ?? {})) {
        if (Object.hasOwn(gathered, key)) {
          const other = ofFilter && Object.hasOwn(ofFilter, key) ? this.filter.name : "an earlier treatment";
          refuse(`${name} estimates "${key}", and so does ${other}: use one of them`);
        }
        gathered[key] = value;
      }
    }
    return gathered;
  }

  /** Moments are found only when asked for: with no operator there are none of the analysis. */
  async #learn(pending: readonly Pending[], task: AnalysisTask, context: Context, known: KnownMoments) {
    if (task.observations.values.length === 0) return;
    const posterior = async () => (known.posterior ??= await momentsOf(await task.predict(), context.backend));
    for (const { name, step, followUp } of pending) {
      if (!followUp.learn) continue;
      const prior = async () => (known.prior ??= await momentsOf(step.backgroundPredictions, context.backend));
      await callTreatment(name, context, () => followUp.learn?.(Object.assign(step, { prior, posterior })));
    }
  }

  /** What each treatment will do after the filter, in their order. */
  async #beginFollowUps(task: AnalysisTask, backgroundPredictions: Ensemble, context: Context): Promise<Pending[]> {
    let background: Promise<Ensemble> | undefined;
    const keepBackground = () => (background ??= this.#copyBackground(task.ensemble, context));
    const pending: Pending[] = [];
    for (const { name, scope, hooks } of this.treatments) {
      if (!hooks.aroundFilter) continue;
      const step = Object.assign(this.#step(task, scope, context), { backgroundPredictions, keepBackground });
      const followUp = await callTreatment(name, context, () => hooks.aroundFilter?.(step));
      if (followUp) pending.push({ name, step, followUp });
    }
    return pending;
  }

  /** Returns the predictions of the ensemble that these stages leave. */
  async #firstStages(task: AnalysisTask, backgroundPredictions: Ensemble, context: Context): Promise<Ensemble> {
    const { values, locations: observationLocations } = task.observations;
    const { filter, stateLocations } = this;
    let predictions = backgroundPredictions;
    for (const { name, scope, hooks } of this.treatments) {
      if (!hooks.beforeFilter || values.length === 0) continue;
      const analyzeCopy = (ensemble: Ensemble, errorVariances: Float64Array) => {
        const { operator } = task;
        const input = { ensemble, predictions, values, errorVariances, stateLocations, observationLocations, operator };
        const analyze = () => filter.kalmanPart?.(input, scopedContext(context, "filter"));
        return callComponent(filter.name, context, analyze);
      };
      const step = Object.assign(this.#step(task, scope, context), { analyzeCopy });
      await callTreatment(name, context, () => hooks.beforeFilter?.(step));
      predictions = await task.predict();
    }
    return predictions;
  }

  async #copyBackground(ensemble: Ensemble, { backend }: Context): Promise<Ensemble> {
    this.#background ??= (isShared(ensemble) ? sharedEnsemble : emptyEnsemble)(ensemble.members, ensemble.size);
    await backend.ensembles.copy(ensemble, this.#background);
    return this.#background;
  }
}
