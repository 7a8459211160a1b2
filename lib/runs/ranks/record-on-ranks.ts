import { z } from "zod";
import { type ResolvedConfig, resolveConfig } from "../../config/config.js";
import { withAbsolutePaths } from "../../config/config-file.js";
import { parseOptions } from "../../core/options.js";
import type { ResolvedExperiment } from "../../cycling/experiment.js";
import type { ExperimentResult, RunOptions } from "../../cycling/run-experiment.js";
import type { ObservationSource } from "../../cycling/sources/source.js";
import { DirectoryLock } from "../../io/directory-lock.js";
import type { Communicator } from "../../parallel/ranks/communicator.js";
import { configToResume, describeRun } from "../manifest.js";
import { hashInputs } from "../provenance.js";
import { RecordedRun } from "../recorded-run.js";
import { RunDirectory } from "../run-directory.js";
import { recordShape } from "../run-in-directory.js";
import { RankStore } from "./rank-store.js";

/** As for `runInDirectory`. Every rank must see the folder. */
export interface RecordOptions {
  readonly out: string;
  readonly name: string;
  readonly resume?: boolean;
  readonly checkpointSeconds?: number;
  onWarning(message: string): void;
}

interface ColumnRun extends RunOptions {
  readonly communicator: Communicator;
  readonly config: ResolvedConfig;
  readonly experiment: ResolvedExperiment;
  readonly source: ObservationSource;
}

/** Takes one rank's part of a run into a directory, with checkpoints. */
export async function recordOnRanks(run: ColumnRun, options: RecordOptions): Promise<ExperimentResult> {
  const { communicator, experiment, source, onCycle } = run;
  const { name, onWarning } = options;
  const { out, resume, checkpointSeconds } = parseOptions("--mpi", z.object(recordShape), options);
  const checked = resolveConfig(withAbsolutePaths(run.config, process.cwd()));
  const config = resume ? await configToResume(out, checked) : checked;
  const described = describeRun(experiment, source.totalCycles, config, await hashInputs(config));
  const manifest = { name, ranks: communicator.size, ...described };
  const recorded = new RecordedRun(experiment, source, { checkpointSeconds, onCycle, withoutPlots: true });
  await using lock = communicator.rank === 0 ? await DirectoryLock.acquire(out, { onWarning }) : undefined;
  const directory = lock && new RunDirectory(out, manifest, lock, onWarning);
  return await recorded.complete(new RankStore(communicator, out, manifest, directory), resume);
}
