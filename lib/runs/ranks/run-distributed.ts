import { buildForRanks, type ResolvedConfig } from "../../config/config.js";
import type { Ensemble } from "../../core/ensemble.js";
import type { Backend } from "../../core/kernels/backend.js";
import { cyclesFrom, sourceOf } from "../../cycling/cycles.js";
import { type ResolvedExperiment, resolveExperiment } from "../../cycling/experiment.js";
import { type ExperimentResult, type RunOptions, summarizeCycles } from "../../cycling/run-experiment.js";
import { RunStatistics } from "../../cycling/run-statistics.js";
import type { ObservationSource } from "../../cycling/sources/source.js";
import { columnBackend } from "../../parallel/columns/column-backend.js";
import { columnModel, columnTreatment, columnWindow, type Rank } from "../../parallel/columns/column-components.js";
import { MemberBatches } from "../../parallel/columns/member-batches.js";
import { partitionElements } from "../../parallel/columns/partition.js";
import type { Communicator } from "../../parallel/ranks/communicator.js";
import { configToResume } from "../manifest.js";
import { checkSameSetup, checkSameValues } from "./agreement.js";
import { fillInitialColumns, type Start } from "./initial-columns.js";
import { type RecordOptions, recordOnRanks } from "./record-on-ranks.js";
import { checkDistributable, checkIndependentMembers } from "./refusals.js";

export interface DistributedOptions extends RunOptions {
  readonly communicator: Communicator;
  readonly backend: Backend;
  readonly record?: RecordOptions;
}

/** The most members that any rank can advance at once. */
async function widthOf(communicator: Communicator, { model }: ResolvedConfig, { info }: Backend): Promise<number> {
  const own = model.type === "external" ? Number(model.parallel ?? 1) : info.threads;
  return Math.max(...(await communicator.allGather(Float64Array.of(own))).map(([width]) => width));
}

function columnExperiment(whole: ResolvedExperiment, rank: Rank, elements: readonly Int32Array[]): ResolvedExperiment {
  const shape = { members: whole.members, size: whole.model.size };
  const isColumns = (ensemble: Ensemble) => rank.columns.has(ensemble);
  return {
    ...whole,
    model: columnModel(whole.model, rank),
    truth: whole.truth ?? whole.model,
    treatments: whole.treatments.map((treatment) => columnTreatment(treatment, whole.model, rank)),
    backend: columnBackend(rank.backend, rank.communicator, elements, shape, isColumns),
  };
}

function columnSource(start: Start, rank: Rank): ObservationSource {
  const { source } = start;
  const { communicator, backend } = rank;
  const { totalCycles, intervalHours, types, unused, notes } = source;
  const initialWarnings: string[] = [];
  return {
    ...{ totalCycles, intervalHours, types, unused, notes },
    get state() {
      return source.state;
    },
    windowOf: (cycle) => columnWindow(source.windowOf(cycle), rank),
    async observe(cycle) {
      const observed = await source.observe(cycle);
      await checkSameValues(communicator, `observations in cycle ${cycle}`, observed.observations.values);
      return observed;
    },
    warnings: () => [...initialWarnings, ...(source.warnings?.() ?? [])],
    prepare: (cycle) => source.prepare?.(cycle),
    start: async (context) => source.start?.({ ...context, backend }),
    startEmpty: async (context) => source.startEmpty?.({ ...context, backend }),
    close: async () => source.close?.(),
    async drawMembers(columns, context) {
      initialWarnings.push(...(await fillInitialColumns(columns, start, rank, context)));
    },
  };
}

/**
 * Runs an experiment as one of several ranks, each of which gets the result of a single process, bit for bit.
 * The ensemble of each cycle holds only this rank's elements, in rising order.
 */
export async function runDistributed(config: ResolvedConfig, options: DistributedOptions): Promise<ExperimentResult> {
  const { communicator, backend, onCycle, record } = options;
  await checkSameSetup(communicator, config, backend);
  checkDistributable(config, backend);
  // The initial members are left to the source, which never holds them all.
  const { initialEnsemble: given, ...rest } = record?.resume ? await configToResume(record.out, config) : config;
  const whole = resolveExperiment({ ...(await buildForRanks(rest, communicator.size)), backend });
  checkIndependentMembers(config, whole.model);
  const start = { model: whole.model, source: sourceOf(whole), given };
  const elements = await partitionElements(whole.model, whole.filter, communicator.size, backend);
  const batches = new MemberBatches(
    communicator,
    elements,
    whole.members,
    await widthOf(communicator, config, backend),
  );
  const rank = {
    communicator,
    backend,
    batches,
    elements: elements[communicator.rank],
    columns: new WeakSet<Ensemble>(),
  };
  const [experiment, source] = [columnExperiment(whole, rank, elements), columnSource(start, rank)];
  if (record) return recordOnRanks({ communicator, config, experiment, source, onCycle }, record);
  return summarizeCycles(
    cyclesFrom(experiment, source),
    experiment,
    source,
    new RunStatistics(experiment, source),
    onCycle,
  );
}
