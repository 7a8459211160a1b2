import { models } from "../../config/components.js";
import { buildForRanks, type ResolvedConfig } from "../../config/config.js";
import type { Ensemble } from "../../core/ensemble.js";
import { refuse } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";
import { type ResolvedExperiment, resolveExperiment } from "../../cycling/experiment.js";
import { type ExperimentResult, type RunOptions, runOn } from "../../cycling/run-experiment.js";
import type { ObservationSource } from "../../cycling/sources/source.js";
import { sourceOf } from "../../cycling/sources/source-of.js";
import { locationsForFilter } from "../../grids/model-fields.js";
import { columnBackend } from "../../parallel/columns/column-backend.js";
import {
  columnModel,
  columnOperator,
  columnTreatment,
  columnWindow,
  type Rank,
} from "../../parallel/columns/column-components.js";
import { MemberBatches } from "../../parallel/columns/member-batches.js";
import { inStretches, partition } from "../../parallel/columns/partition.js";
import { checkSame, checkSameValues } from "../../parallel/ranks/agreement.js";
import { type Communicator, gatherJson } from "../../parallel/ranks/communicator.js";
import { checkDistributable, requireAmong } from "../../parallel/refusals.js";
import { configToResume } from "../manifest.js";
import { fillInitialColumns, type Start } from "./initial-columns.js";
import { type RecordOptions, recordOnRanks } from "./record-on-ranks.js";

export interface DistributedOptions extends RunOptions {
  readonly communicator: Communicator;
  readonly backend: Backend;
  readonly record?: RecordOptions;
}

/** These are made one at a time, so that a rank can keep just its part. */
const SAMPLES = ["truncation-error", "model-differences", "truth-differences"];

/** Refuses what it can before anything is built. */
function checkConfig({ filter, treatments, diagnostics }: ResolvedConfig, { info }: Backend): void {
  if (info.name !== "native")
    refuse("--mpi: the reference backend sums over the whole state in one pass: use the native one");
  const types = treatments.map(({ type }) => type);
  checkDistributable({ filter: filter.type, weightStride: filter.weightStride, treatments: types }, ["additive"]);
  for (const { samples, evolved } of treatments.filter(({ type }) => type === "additive")) {
    requireAmong("source of samples", (samples as { type: string }).type, SAMPLES);
    if (evolved) refuse("--mpi: evolved additive noise forecasts a second ensemble, which is not spread over ranks");
  }
  if (diagnostics?.length) refuse("--mpi: diagnostics read the whole ensemble, which no rank holds");
}

/** The most members that any rank can advance at once. */
async function widthOf(communicator: Communicator, { model }: ResolvedConfig, { info }: Backend): Promise<number> {
  const own = models.typeOf(model)?.membersAtOnce?.(model) ?? info.threads;
  return Math.max(...(await gatherJson(communicator, own)));
}

function columnExperiment(whole: ResolvedExperiment, rank: Rank): ResolvedExperiment {
  return {
    ...whole,
    model: { ...columnModel(whole.model, rank), locations: locationsForFilter(whole.model, whole.filter) },
    truth: whole.truth ?? whole.model,
    treatments: whole.treatments.map((treatment) => columnTreatment(treatment, whole.model, rank)),
    backend: columnBackend(rank, whole.members),
  };
}

function columnSource(start: Start, rank: Rank): ObservationSource {
  const { source } = start;
  const { columns, backend } = rank;
  const { totalCycles, intervalHours, types, unused, notes, ledger } = source;
  const initialWarnings: string[] = [];
  return {
    ...{ totalCycles, intervalHours, types, unused, notes, ledger },
    adapt: (operator) => columnOperator(operator, rank),
    get state() {
      return source.state;
    },
    windowOf: (cycle) => columnWindow(source.windowOf(cycle), rank),
    async observe(cycle) {
      const observed = await source.observe(cycle);
      await checkSameValues(columns.communicator, `observations in cycle ${cycle}`, observed.observations.values);
      return observed;
    },
    warnings: () => [...initialWarnings, ...(source.warnings?.() ?? [])],
    prepare: (cycle) => source.prepare?.(cycle),
    start: async (context) => source.start?.({ ...context, backend }),
    startEmpty: async (context) => source.startEmpty?.({ ...context, backend }),
    close: async () => source.close?.(),
    async drawMembers(held, context) {
      initialWarnings.push(...(await fillInitialColumns(held, start, rank, context)));
    },
  };
}

/**
 * Runs an experiment as one of several ranks, each of which gets the result of a single process, bit for bit.
 * The ensemble of each cycle holds only this rank's elements, in rising order.
 */
export async function runDistributed(config: ResolvedConfig, options: DistributedOptions): Promise<ExperimentResult> {
  const { communicator, backend, onCycle, record } = options;
  const setup = JSON.stringify([config, backend.info.vectorLevel, backend.info.blas?.kernel]);
  await checkSame(communicator, [setup], "differ in their config, their vector level or their BLAS kernel");
  checkConfig(config, backend);
  // The initial members are left to the source, which never holds them all.
  const { initialEnsemble: given, ...rest } = record?.resume ? await configToResume(record.out, config) : config;
  // Every rank follows all the rows of a file, but only the first writes their table.
  if (communicator.rank > 0 && rest.observations.type === "file")
    rest.observations = { ...rest.observations, table: undefined };
  const whole = resolveExperiment({ ...(await buildForRanks(rest, communicator.size)), backend });
  const { model, filter, members } = whole;
  // The built-in models all keep their members apart. A user's must say so: batches would silently change any other.
  if (config.model.type === "module" && !model.independentMembers) {
    const remedy = "If none of them affects another, give it independentMembers: true";
    refuse(`--mpi: ${model.name} would get its members in batches. ${remedy}`);
  }
  const start = { model, source: sourceOf(whole), given };
  const state = { size: model.size, locations: locationsForFilter(model, filter) };
  const columns = await partition({ state, filter, backend, deal: inStretches }, communicator);
  const batches = new MemberBatches(columns, members, await widthOf(communicator, config, backend));
  const rank = { backend, columns, batches, held: new WeakSet<Ensemble>() };
  const [experiment, source] = [columnExperiment(whole, rank), columnSource(start, rank)];
  if (record) return recordOnRanks({ communicator, config, experiment, source, onCycle }, record);
  return runOn(source, experiment, onCycle);
}
