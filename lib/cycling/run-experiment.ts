import { type BlowUp, BlowUpError } from "../core/blow-up.js";
import type { Staged } from "../core/components/diagnostic.js";
import { normOf } from "../core/components/model.js";
import type { Estimates } from "../core/components/setup.js";
import { checkEnsembleFits } from "../core/ensemble.js";
import type { BackendName } from "../core/kernels/backend.js";
import type { ObservationScore } from "../diagnostics/departures.js";
import type { DiagnosticResults } from "../diagnostics/diagnostics.js";
import type { Divergence } from "../diagnostics/divergence.js";
import type { MeanError, MeanScore } from "../diagnostics/scores.js";
import type { Cycle } from "./cycle.js";
import { cyclesFrom } from "./cycles.js";
import { type Experiment, type ResolvedExperiment, resolveExperiment } from "./experiment.js";
import { RunStatistics } from "./run-statistics.js";
import type { ObservationSource } from "./sources/source.js";
import { sourceOf } from "./sources/source-of.js";

/** "diverged": the run finished, but the filter lost the truth, or the observations. "blew-up": a state left the model's range. */
export type RunStatus = "ok" | "diverged" | "blew-up";

export interface ExperimentResult {
  readonly status: RunStatus;
  readonly backend: BackendName;
  /** Scored cycles that were completed. */
  readonly cycles: number;
  readonly spinup: number;
  readonly members: number;
  readonly seed: number;
  /** Of the errors and spreads. */
  readonly units: string;
  readonly background: MeanScore;
  readonly analysis: MeanScore;
  /** Only where the filter keeps a control. The scores above are then those of the members. */
  readonly control?: Staged<MeanError>;
  readonly observations: {
    /** Those assimilated in the scored cycles. */
    readonly byType: Readonly<Record<string, ObservationScore>>;
    /** The same for those that were only evaluated. Absent if none was. */
    readonly evaluatedByType?: Readonly<Record<string, ObservationScore>>;
    /** Recorded observations that no cycle takes, by reason. */
    readonly unused: Readonly<Record<string, number>>;
    /** How a file of them was read. */
    readonly notes: readonly string[];
  };
  /** Time means of what the filter and the treatments estimate, such as `inflation` and `obsErrorVariance`. Absent if none does. */
  readonly estimates?: Estimates;
  /** Those that the experiment asked for. */
  readonly diagnostics?: DiagnosticResults & Readonly<Record<string, unknown>>;
  /** Why the run counts as diverged. Beside `blowUp`, it says that tracking was lost first. */
  readonly divergence?: Divergence;
  readonly blowUp?: BlowUp;
  /** Reasons to doubt the scores, whatever the status. Absent if there are none. */
  readonly warnings?: readonly string[];
}

export interface RunOptions {
  /** Called after each cycle, spin-up included. The run waits for it. */
  onCycle?: (cycle: Cycle) => void | Promise<void>;
}

/** Runs an experiment to its end and returns its time means. A blow-up is a result, not an exception. */
export async function runExperiment(options: Experiment & RunOptions): Promise<ExperimentResult> {
  const { onCycle, ...settings } = options ?? {};
  const experiment = resolveExperiment(settings);
  checkEnsembleFits(experiment.members, experiment.model.size);
  return runOn(sourceOf(experiment), experiment, onCycle);
}

export async function runOn(source: ObservationSource, experiment: ResolvedExperiment, onCycle: RunOptions["onCycle"]) {
  const statistics = new RunStatistics(experiment, source);
  let blowUp: BlowUp | undefined;
  try {
    for await (const cycle of cyclesFrom(experiment, source, statistics.observer)) {
      statistics.add(cycle);
      await onCycle?.(cycle);
    }
  } catch (error) {
    if (!(error instanceof BlowUpError)) throw error;
    blowUp = error.blowUp;
  }
  await source.ledger?.writeTable();
  return resultOf(experiment, source, statistics, blowUp);
}

export function resultOf(
  experiment: ResolvedExperiment,
  source: ObservationSource,
  statistics: RunStatistics,
  blowUp: BlowUp | undefined,
): ExperimentResult {
  const { cycles, byType, evaluatedByType, ...summary } = statistics.summary();
  const finishedStatus = summary.divergence ? "diverged" : "ok";
  const { backend, model, spinup, members, seed } = experiment;
  return {
    status: blowUp ? "blew-up" : finishedStatus,
    backend: backend.info.name,
    cycles,
    spinup,
    members,
    seed,
    units: normOf(model).units,
    ...summary,
    observations: {
      byType,
      ...(evaluatedByType && { evaluatedByType }),
      unused: source.ledger?.unused ?? source.unused ?? {},
      notes: source.notes ?? [],
    },
    ...(blowUp && { blowUp }),
  };
}
