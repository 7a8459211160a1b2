import type { CycleObserver, DiagnosticRun } from "../core/components/diagnostic.js";
import { normOf } from "../core/components/model.js";
import { createContext, scopedContext } from "../core/context.js";
import type { SavedState } from "../core/saving/savable.js";
import { addedLater, ByName, type Savable, savable } from "../core/saving/savable.js";
import { DepartureHistory, type ObservationScore } from "../diagnostics/departures.js";
import { type DiagnosticResults, startDiagnostics } from "../diagnostics/diagnostics.js";
import {
  type Divergence,
  InnovationSize,
  leftObservations,
  lostTruth,
  stateLostTruth,
  TruthVariability,
} from "../diagnostics/divergence.js";
import { EstimateHistory } from "../diagnostics/estimate-history.js";
import { ScoreHistory } from "../diagnostics/scores.js";
import { LatestWarnings } from "../diagnostics/warnings.js";
import type { Cycle } from "./cycle.js";
import type { ResolvedExperiment } from "./experiment.js";
import type { ObservationSource } from "./sources/source.js";

/** Everything that a run accumulates. Restored between two cycles, it goes on to the same bits. */
export class RunStatistics implements Savable {
  readonly #background: ScoreHistory;
  readonly #analysis: ScoreHistory;
  readonly #control: ByName<ScoreHistory>;
  readonly #departures = new DepartureHistory();
  readonly #evaluated = new DepartureHistory();
  readonly #ledger?: Savable;
  readonly #estimates = new EstimateHistory();
  readonly #warnings = new LatestWarnings();
  readonly #variability?: TruthVariability;
  readonly #innovations?: InnovationSize;
  readonly #diagnostics?: DiagnosticRun<DiagnosticResults>;

  /** Refuses a diagnostic that cannot apply. */
  constructor(
    { model, members, observations, diagnostics, truth = model, backend, seed, signal, started }: ResolvedExperiment,
    { observedElements, intervalHours, ledger }: ObservationSource,
  ) {
    this.#ledger = ledger && addedLater(ledger.state);
    const { weights, timeMean } = normOf(model);
    const hasTruth = "observe" in observations;
    this.#background = new ScoreHistory(timeMean);
    this.#analysis = new ScoreHistory(timeMean);
    if (hasTruth) this.#variability = new TruthVariability(weights);
    if (!hasTruth) this.#innovations = new InnovationSize();
    else if (members === 1) this.#innovations = new InnovationSize(0);
    this.#control = new ByName(() => new ScoreHistory(timeMean));
    if (!diagnostics?.length) return;
    const contextAt = (cycle: number) =>
      scopedContext(createContext(backend, seed, cycle, signal, started), "diagnostics");
    const truthModel = hasTruth ? truth : undefined;
    const setup = { model, members, hasTruth, observedElements, truthModel, intervalHours, contextAt };
    this.#diagnostics = startDiagnostics(diagnostics, setup);
  }

  /** For the run to call within each scored cycle. Absent when no diagnostic was asked for. */
  get observer(): CycleObserver | undefined {
    return this.#diagnostics;
  }

  /** Takes every cycle, spin-up included. */
  add(cycle: Cycle): void {
    if (cycle.truth) this.#variability?.add(cycle.truth);
    this.#warnings.follow(cycle.warnings);
    if (!cycle.scored) return;
    this.#background.add(cycle.background);
    this.#analysis.add(cycle.analysis);
    if (cycle.control) {
      this.#control.of("background").add({ ...cycle.control.background, spread: 0 });
      this.#control.of("analysis").add({ ...cycle.control.analysis, spread: 0 });
    }
    this.#departures.add(cycle.observations, cycle.prior, cycle.posterior);
    if (cycle.evaluated)
      this.#evaluated.add(cycle.evaluated.observations, cycle.evaluated.prior, cycle.evaluated.posterior);
    this.#estimates.add(cycle.estimates);
    this.#innovations?.add(cycle.observations, cycle.prior);
  }

  summary() {
    const byType = this.#departures.summary();
    const evaluatedByType = this.#evaluated.summary();
    const estimates = this.#estimates.summary();
    const divergence = this.#divergence(Object.values(byType));
    const { background, analysis } = this.#control.map((history) => {
      const { error, errorInterval } = history.summary();
      return { error, errorInterval };
    });
    const isFree = this.#analysis.count > 0 && Object.keys(byType).length === 0;
    const warnings = [...this.#warnings.list(), ...(isFree ? ["no scored cycle assimilated any observation"] : [])];
    return {
      cycles: this.#analysis.count,
      background: this.#background.summary(),
      analysis: this.#analysis.summary(),
      ...(analysis && { control: { background, analysis } }),
      byType,
      ...(Object.keys(evaluatedByType).length > 0 && { evaluatedByType }),
      ...(estimates && { estimates }),
      ...(this.#diagnostics && { diagnostics: this.#diagnostics.summary() }),
      ...(divergence && { divergence }),
      ...(warnings.length > 0 && { warnings }),
    };
  }

  save(): SavedState {
    return this.#parts().save();
  }

  restore(state: SavedState): void {
    this.#parts().restore(state);
  }

  #divergence(scores: readonly ObservationScore[]): Divergence | undefined {
    const innovations = this.#innovations;
    if (!this.#variability) return innovations && leftObservations(scores, innovations);
    const { standardDeviation } = this.#variability;
    return innovations
      ? stateLostTruth(this.#analysis, standardDeviation, innovations)
      : lostTruth(this.#analysis, standardDeviation);
  }

  #parts(): Savable {
    return savable({
      background: this.#background,
      analysis: this.#analysis,
      control: this.#control,
      departures: this.#departures,
      evaluated: this.#evaluated,
      ledger: this.#ledger,
      estimates: this.#estimates,
      variability: this.#variability,
      innovations: this.#innovations,
      diagnostics: this.#diagnostics,
      warnings: this.#warnings,
    });
  }
}
