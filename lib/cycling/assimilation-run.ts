import { BlowUpError } from "../core/blow-up.js";
import type { CycleObserver } from "../core/components/diagnostic.js";
import type { FilterSetup } from "../core/components/filter.js";
import { type Norm, normOf } from "../core/components/model.js";
import type { ObservationSet } from "../core/components/observations.js";
import { type Context, createContext, scopedContext } from "../core/context.js";
import { type Ensemble, sharedEnsemble } from "../core/ensemble.js";
import { EnsdaError } from "../core/errors.js";
import { momentsOf } from "../core/moments.js";
import { arrayState } from "../core/saving/component-state.js";
import { type Savable, savable } from "../core/saving/savable.js";
import { unshared } from "../core/shared-work.js";
import { inStage } from "../core/stage.js";
import { scoreOf } from "../diagnostics/scores.js";
import { locationsForFilter } from "../grids/model-fields.js";
import { type AnalysisTask, Analyzer } from "./analyzer.js";
import { Control } from "./control.js";
import type { Cycle } from "./cycle.js";
import { DiagnosticProbes } from "./diagnostic-probes.js";
import type { ResolvedExperiment } from "./experiment.js";
import { constrainAnalysis, Forecaster } from "./forecaster.js";
import { fillInitialEnsemble, inspectInitialEnsemble } from "./initial-ensemble.js";
import { offsetPredictor, operatorPredictor } from "./predictor.js";
import { prepareTogether } from "./prepare-together.js";
import { rehearse } from "./rehearsal.js";
import { inspectObservations, ScreenedWindow } from "./screened-window.js";
import type { ObservationSource, Window } from "./sources/source.js";

/** Waits for every job before reporting a failure, so that none is left running. */
async function finishAll(jobs: Promise<unknown>[]): Promise<void> {
  for (const outcome of await Promise.allSettled(jobs)) if (outcome.status === "rejected") throw outcome.reason;
}

/** What a run tells its filter and treatments as they start. */
export function treatmentSetupOf(
  experiment: ResolvedExperiment,
  source: ObservationSource,
  context: Context,
): FilterSetup {
  const { model, truth = model, members, observations } = experiment;
  return {
    ...context,
    members,
    size: model.size,
    locations: locationsForFilter(model, experiment.filter),
    model,
    truthModel: "observe" in observations ? truth : undefined,
    intervalHours: source.intervalHours,
    observedElements: source.observedElements,
    observationTypes: source.types,
    shared: experiment.sharedWork?.share ?? unshared,
    rehearse: (rehearsal) => rehearse(experiment, rehearsal, AssimilationRun.start),
  };
}

/**
 * The one step that advances a cycled experiment. Between steps its whole state is the cycle's number, the ensemble,
 * any control, what the model, filter and treatments remember and, in a twin experiment, the source's truth.
 */
export class AssimilationRun {
  readonly #norm: Norm;
  readonly #ensemble: Ensemble;
  #analyzer!: Analyzer;
  #probes!: DiagnosticProbes;
  #forecaster!: Forecaster;
  #control?: Control;
  #cycle = 0;
  #initialWarnings: string[] = [];

  private constructor(
    private readonly experiment: ResolvedExperiment,
    private readonly source: ObservationSource,
    private readonly observer?: CycleObserver,
  ) {
    this.#norm = normOf(experiment.model);
    this.#ensemble = sharedEnsemble(experiment.members, experiment.model.size);
  }

  /** Spins up any truth, draws the members and prepares the treatments. */
  static async start(
    experiment: ResolvedExperiment,
    source: ObservationSource,
    observer?: CycleObserver,
  ): Promise<AssimilationRun> {
    const { model, truth = model, initialEnsemble } = experiment;
    const run = new AssimilationRun(experiment, source, observer);
    const context = run.#context(0);
    const makeInitialStates = async () => {
      await source.start?.(context);
      await fillInitialEnsemble(run.#ensemble, experiment, source, scopedContext(context, "initial ensemble"));
      run.#initialWarnings = inspectInitialEnsemble(run.#ensemble, model, initialEnsemble);
      run.#initialWarnings.push(...((await inspectObservations(source, run.#ensemble, context)) ?? []));
    };
    const jobs = [
      () => inStage("training", () => run.#startTreatments(context)),
      () => inStage("spin-up", makeInitialStates),
    ];
    if (experiment.sharedWork) await prepareTogether(experiment.sharedWork, jobs[0], jobs[1], source);
    else if (model.concurrent && truth.concurrent) await finishAll(jobs.map((job) => job()));
    else for (const job of jobs) await job();
    await inStage("spin-up", () => run.#startModel(context));
    return run;
  }

  /** A run that has done `cycle` cycles, with no spin-up. Its `state` must be restored before it steps. */
  static async startAfter(
    cycle: number,
    experiment: ResolvedExperiment,
    source: ObservationSource,
    observer?: CycleObserver,
  ): Promise<AssimilationRun> {
    const run = new AssimilationRun(experiment, source, observer);
    const context = run.#context(0);
    await run.#startTreatments(context);
    await source.startEmpty?.(context);
    await run.#startModel(context);
    run.#cycle = cycle;
    return run;
  }

  /** Ask for it afresh between two steps. What it saves includes the ensemble itself, not a copy. */
  get state(): Savable {
    return savable({
      ensemble: arrayState("the ensemble", this.#ensemble.values),
      model: this.#forecaster.state,
      control: this.#control?.state,
      analysis: this.#analyzer.state,
      source: this.source.state,
    });
  }

  /** The last cycle that was begun. */
  get cycle(): number {
    return this.#cycle;
  }

  get isFinished(): boolean {
    return this.#cycle >= this.source.totalCycles;
  }

  /** Forecast, treat, filter, treat. */
  async step(): Promise<Cycle> {
    const cycle = ++this.#cycle;
    const context = this.#context(cycle);
    const ensemble = this.#ensemble;
    const window = this.source.windowOf(cycle);
    const { timeHours } = window;

    const control = this.#control?.states;
    const collected = await inStage("forecast", () => this.#forecast(window, context));
    const { truth, observations: all, screen } = await inStage("truth", () => this.source.observe(cycle));
    if (!this.isFinished) this.source.prepare?.(cycle + 1);
    const screened = screen && (await ScreenedWindow.of(window, screen, ensemble, collected, context));
    const observations = screened?.observations ?? all;
    const task = await this.#background(window, observations, collected, screened, context);
    const { backend } = context;
    const score = (states: Ensemble) => scoreOf(states, truth, this.#norm.weights, backend);
    const background = await score(ensemble);
    const controlBackground = control && { error: (await score(control)).error };
    const scored = cycle > this.experiment.spinup;
    const view = scored &&
      this.observer && {
        ...scopedContext(context, "diagnostics"),
        timeHours,
        ensemble,
        truth,
        observations,
        control,
        predictControl: this.#probes.controlPredictor(task, context),
      };
    const predictions = await task.predict();
    if (view)
      await this.observer?.background?.({
        ...view,
        predictions,
        ensembleGain: this.#probes.ensembleGain(task, predictions, context),
      });
    const { prior, posterior, evaluated } = await inStage("analysis", () =>
      this.#analyze(task, predictions, screened, context),
    );
    if (view)
      await this.observer?.analysis?.({ ...view, prior, posterior, predict: task.predict, ...this.#analyzer.report() });
    const analysis = await score(ensemble);
    const { totalCycles } = this.source;
    return {
      cycle,
      totalCycles,
      timeHours,
      scored,
      background,
      analysis,
      ensemble,
      control: control &&
        controlBackground && {
          state: control.values,
          background: controlBackground,
          analysis: { error: (await score(control)).error },
        },
      truth,
      observations,
      prior,
      posterior,
      evaluated,
      estimates: this.#analyzer.estimates(),
      fields: () => this.#analyzer.fields(),
      warnings: () => [...this.#initialWarnings, ...(this.source.warnings?.() ?? []), ...this.#analyzer.warnings()],
    };
  }

  #context(cycle: number): Context {
    const { backend, seed, signal, started } = this.experiment;
    return createContext(backend, seed, cycle, signal, started);
  }

  async #startModel(context: Context): Promise<void> {
    const { model } = this.experiment;
    const { window = false, control } = this.#analyzer.needs;
    this.#forecaster = await Forecaster.start(model, this.#ensemble, window, context);
    if (control) this.#control = await Control.start(model, this.#ensemble, window, context);
  }

  async #startTreatments(context: Context): Promise<void> {
    const { filter, treatments } = this.experiment;
    const setup = treatmentSetupOf(this.experiment, this.source, context);
    this.#analyzer = await Analyzer.start(filter, treatments, setup);
    this.#probes = new DiagnosticProbes(this.experiment.model, setup.locations, this.#analyzer.filter);
  }

  /** Returns the members' predictions, if they were made on the way. */
  async #forecast(window: Window, context: Context): Promise<Ensemble | undefined> {
    const analyzer = this.#analyzer;
    if (analyzer.treatsForecastStart)
      await this.#correct(() => analyzer.treatForecastStart(this.#ensemble, context), context);
    await this.#control?.forecast(window, context);
    return this.#forecaster.cross(window, context);
  }

  /** Treats the forecast, and gathers all that the filter will be given. */
  async #background(
    whole: Window,
    observations: ObservationSet,
    collected: Ensemble | undefined,
    screened: ScreenedWindow | undefined,
    context: Context,
  ): Promise<AnalysisTask> {
    const [ensemble, analyzer, control] = [this.#ensemble, this.#analyzer, this.#control];
    const { starts } = this.#forecaster;
    const operatorContext = scopedContext(context, "operator");
    const window = screened?.window ?? whole;
    const controlOffsets = control && (await control.offsets(whole, operatorContext));
    const present = operatorPredictor(ensemble, window.operator, observations.values.length, operatorContext);
    const predictor = collected
      ? await offsetPredictor(present, screened?.narrow(collected) ?? collected, context)
      : present;
    const task = {
      timeHours: window.timeHours,
      ensemble,
      observations,
      window: starts && { legs: window.legs, starts, controlStart: control?.start },
      control: control?.states,
      controlOffsets: controlOffsets && (screened?.narrow(controlOffsets) ?? controlOffsets),
      ...(screened?.following(predictor) ?? predictor),
    };
    if (analyzer.correctsForecast)
      await this.#correct(() => analyzer.treatBackground(task, context, "afterForecast"), context);
    await analyzer.treatBackground(task, context, "beforeAnalysis");
    return task;
  }

  #correct(correct: () => Promise<void>, context: Context): Promise<void> {
    return this.#control?.follow(this.#ensemble, correct, context) ?? correct();
  }

  async #analyze(
    task: AnalysisTask,
    predictions: Ensemble,
    screened: ScreenedWindow | undefined,
    context: Context,
  ): Promise<Pick<Cycle, "prior" | "posterior" | "evaluated">> {
    const { model, backend } = this.experiment;
    const prior = await momentsOf(predictions, backend);
    let posterior = prior;
    const evaluated = screened && (await screened.startEvaluating());
    try {
      await this.#analyzer.analyze(task, predictions, context, {
        constrain: async () => {
          await constrainAnalysis(model, task.ensemble, context);
          await this.#control?.constrain(context);
        },
        onFiltered: async () => {
          posterior = await momentsOf(await task.predict(), backend);
          if (evaluated) evaluated.posterior = await screened.predictEvaluated();
          return { prior, posterior };
        },
      });
    } catch (error) {
      if (!(error instanceof EnsdaError && error.code === "ENSDA_NUMERICAL")) throw error;
      throw new BlowUpError({ cycle: context.cycle, stage: "analysis" }, error.message);
    }
    if (screened) await screened.record(await task.predict());
    return { prior, posterior, evaluated };
  }
}
