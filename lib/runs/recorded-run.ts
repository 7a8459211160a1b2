import { type BlowUp, BlowUpError } from "../core/blow-up.js";
import type { CycleObserver } from "../core/components/diagnostic.js";
import { stopModels } from "../core/components/start-model.js";
import { EnsdaError } from "../core/errors.js";
import { type Savable, savable } from "../core/saving/savable.js";
import { AssimilationRun } from "../cycling/assimilation-run.js";
import type { Cycle } from "../cycling/cycle.js";
import type { ResolvedExperiment } from "../cycling/experiment.js";
import { type ExperimentResult, type RunOptions, resultOf } from "../cycling/run-experiment.js";
import { RunStatistics } from "../cycling/run-statistics.js";
import type { ObservationSource } from "../cycling/sources/source.js";
import { stepsOf } from "../cycling/steps.js";
import { PlotDataCollector } from "../diagnostics/plot-data-collector.js";
import type { CheckpointPart } from "./checkpoint-file.js";
import type { FieldFiles } from "./field-files.js";
import type { RunStore } from "./run-directory.js";

export interface Recording extends RunOptions {
  readonly checkpointSeconds: number;
  readonly fields?: FieldFiles;
  /** Maps, spectra and ranks need the whole ensemble. */
  readonly withoutPlots?: boolean;
  readonly signal?: AbortSignal;
  /** From then on an interrupt must leave the cycle in hand alone. */
  onPrepared?(): void;
}

function allOf(observers: readonly (CycleObserver | undefined)[]): CycleObserver {
  const present = observers.filter((observer) => observer !== undefined);
  return {
    async background(view) {
      for (const observer of present) await observer.background?.(view);
    },
    async analysis(view) {
      for (const observer of present) await observer.analysis?.(view);
    },
  };
}

/** A run whose cycles go into a directory. It saves only between cycles, so never a half-updated ensemble. */
export class RecordedRun {
  readonly #statistics: RunStatistics;
  readonly #plots?: PlotDataCollector;
  #cycle = 0;

  /** Refuses what cannot apply, before any file is touched. */
  constructor(
    private readonly experiment: ResolvedExperiment,
    private readonly source: ObservationSource,
    private readonly recording: Recording,
  ) {
    const { model, members, observations } = experiment;
    const { observedElements } = source;
    this.#statistics = new RunStatistics(experiment, source);
    if (recording.withoutPlots) return;
    this.#plots = new PlotDataCollector({ model, members, hasTruth: "observe" in observations, observedElements });
  }

  complete(directory: RunStore, resume: boolean): Promise<ExperimentResult> {
    // Only now, since an interrupted run saves what its models remember after the loop has ended.
    return this.#complete(directory, resume).finally(() => stopModels(this.experiment.started));
  }

  async #complete(directory: RunStore, resume: boolean): Promise<ExperimentResult> {
    const checkpoint = await directory.open(resume);
    await this.recording.fields?.files.cutBackTo(directory.savedCycle);
    this.#cycle = directory.savedCycle;
    let run: AssimilationRun | undefined;
    let blowUp: BlowUp | undefined;
    try {
      run = await this.#start(checkpoint, directory);
      if (run) await this.#cycleToEnd(run, directory);
    } catch (error) {
      if (!(error instanceof BlowUpError)) throw await this.#stopped(error, directory);
      blowUp = error.blowUp;
      if (run) await directory.writePlotData?.(this.#plots?.summary());
    }
    const result = resultOf(this.experiment, this.source, this.#statistics, blowUp);
    await directory.finish(result);
    await this.source.ledger?.writeTable();
    return result;
  }

  #state(run: Savable): Savable {
    return savable({ run, statistics: this.#statistics, plots: this.#plots });
  }

  /** Gives no run if every cycle has been done already. */
  async #start(checkpoint: CheckpointPart | undefined, directory: RunStore): Promise<AssimilationRun | undefined> {
    const { experiment, source } = this;
    const observer = allOf([this.#statistics.observer, this.#plots, this.recording.fields]);
    if (!checkpoint) return AssimilationRun.start(experiment, source, observer);
    if (checkpoint.cycle === source.totalCycles) {
      this.#state({ save: () => ({}), restore: () => undefined }).restore(checkpoint.state);
      await directory.writePlotData?.(this.#plots?.summary());
      return undefined;
    }
    const run = await AssimilationRun.startAfter(checkpoint.cycle, experiment, source, observer);
    this.#state(run.state).restore(checkpoint.state);
    return run;
  }

  async #cycleToEnd(run: AssimilationRun, directory: RunStore): Promise<void> {
    const { checkpointSeconds, signal, onCycle, onPrepared } = this.recording;
    const save = () => directory.save(this.#cycle, this.#state(run.state).save(), this.#plots?.summary());
    onPrepared?.();
    try {
      for await (const cycle of stepsOf(run, this.source, signal)) {
        await this.#record(cycle, directory);
        await onCycle?.(cycle);
        if (run.isFinished || (await directory.isDue(checkpointSeconds))) await save();
      }
    } catch (error) {
      // A cycle that failed part of the way is lost: the last checkpoint stands.
      const isInterrupt = error instanceof EnsdaError && error.code === "ENSDA_ABORTED";
      if (isInterrupt && run.cycle === this.#cycle && this.#cycle > directory.savedCycle) await save();
      throw error;
    }
  }

  async #record(cycle: Cycle, directory: RunStore): Promise<void> {
    const { fields } = this.recording;
    this.#statistics.add(cycle);
    this.#plots?.add(cycle);
    await directory.addRow(cycle);
    if (fields?.isDue(cycle.cycle)) {
      directory.checkLock();
      await fields.write(cycle);
    }
    this.#cycle = cycle.cycle;
  }

  /** The error to throw for a run that cannot go on. */
  async #stopped(error: unknown, directory: RunStore): Promise<unknown> {
    const code = error instanceof EnsdaError ? error.code : undefined;
    if (this.#cycle === 0 && code !== "ENSDA_ABORTED" && code !== "ENSDA_LOCKED") await directory.clearIfNew();
    if (code !== "ENSDA_DISK_FULL" || directory.savedCycle === 0) return error;
    const remedy = `The checkpoint of cycle ${directory.savedCycle} is whole: make room, and continue with --resume.`;
    return new EnsdaError(code, `${(error as Error).message}. ${remedy}`, { cause: error });
  }
}
