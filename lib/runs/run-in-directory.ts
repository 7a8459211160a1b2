import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { z } from "zod";
import { buildExperiment, type ExperimentConfig, resolveConfig } from "../config/config.js";
import { readConfig, withAbsolutePaths } from "../config/config-file.js";
import { refuse, refusePath, throwIfAborted, warnProcess } from "../core/errors.js";
import { callbackSchema, objectWith, parseOptions } from "../core/options.js";
import type { SharedWork } from "../core/shared-work.js";
import { parseDateTime } from "../core/time/date-time.js";
import { type ExecutionOptions, type Experiment, executionShape, resolveExperiment } from "../cycling/experiment.js";
import type { ExperimentResult, RunOptions } from "../cycling/run-experiment.js";
import { sourceOf } from "../cycling/sources/source-of.js";
import { DirectoryLock } from "../io/directory-lock.js";
import type { TimeOrigin } from "../io/snapshot-file.js";
import { FieldFiles } from "./field-files.js";
import { configOf, configToResume, describeRun, type Manifest, readManifest } from "./manifest.js";
import { hashInputs } from "./provenance.js";
import { RecordedRun } from "./recorded-run.js";
import { RunDirectory } from "./run-directory.js";
import { FILES, holds } from "./stored-json.js";

export interface RunInDirectoryOptions extends ExecutionOptions, RunOptions {
  /** With `resume`, the default is the directory's own. */
  config?: ExperimentConfig;
  /** Instead of `config`. A change within its objects cannot be seen, so it is for you to resume with the same ones. */
  experiment?: Experiment;
  /** A new or empty folder, unless the run is resumed. */
  out: string;
  /** For reports. Default: the folder's. */
  name?: string;
  /** Goes on from the last checkpoint, or from the start if there is none. */
  resume?: boolean;
  /** The wall time between checkpoints. Default 60; with 0, one follows every cycle. */
  checkpointSeconds?: number;
  /** Writes NetCDF fields every so many scored cycles. */
  fieldsEvery?: number;
  /** Default: a warning of the process. */
  onWarning?: (message: string) => void;
  /** @internal Given by a pool to each of its runs. */
  sharedWork?: SharedWork;
}

export const recordShape = {
  out: z.string().min(1),
  resume: z.boolean().default(false),
  checkpointSeconds: z.number().min(0).default(60),
};

const optionsSchema = z.strictObject({
  config: z.custom<ExperimentConfig>().optional(),
  experiment: objectWith<Experiment>("an experiment, as runExperiment takes", "model").optional(),
  ...recordShape,
  name: z.string().min(1).optional(),
  fieldsEvery: z.int().min(1).optional(),
  onCycle: callbackSchema<RunOptions["onCycle"]>().optional(),
  onWarning: callbackSchema<typeof warnProcess>().default(() => warnProcess),
  sharedWork: z.custom<SharedWork>().optional(),
  backend: executionShape.backend.unwrap().optional(),
  signal: executionShape.signal,
});

type Settings = z.output<typeof optionsSchema>;

/** The config of the run in a directory, as config.yaml has it now. */
export async function storedConfig(directory: string): Promise<ExperimentConfig> {
  const config = configOf(await readManifest(directory));
  if (!config) refusePath(directory, "its run was made of objects, so only the program that made them can resume it");
  const path = join(directory, FILES.config);
  return existsSync(path) ? readConfig(path) : config;
}

async function configFor({ config, experiment, resume, out }: Settings): Promise<ExperimentConfig | undefined> {
  if (experiment ? config !== undefined : config === undefined && !resume) {
    refuse('runInDirectory: expected either a "config" or an "experiment"');
  }
  if (experiment) return undefined;
  // Absolute, so that the run can be resumed from any working folder.
  const checked = resolveConfig(withAbsolutePaths(config ?? (await storedConfig(out)), process.cwd()));
  return resume ? configToResume(out, checked) : checked;
}

function timeOriginOf(config: ExperimentConfig | undefined): TimeOrigin | undefined {
  const dated = [config?.truth, config?.observations].find((part) => part?.start !== undefined);
  if (!dated) return undefined;
  const start = parseDateTime(String(dated.start));
  return start && { start, calendar: String(dated.calendar ?? "standard") };
}

/** A signal that follows another until it is detached. */
function detachable(signal: AbortSignal | undefined): { signal: AbortSignal; detach(): void } {
  const controller = new AbortController();
  const follow = () => controller.abort(signal?.reason);
  signal?.addEventListener("abort", follow);
  return { signal: controller.signal, detach: () => signal?.removeEventListener("abort", follow) };
}

/** Checks all that can be checked before the directory is touched. */
async function plan(settings: Settings, preparationSignal: AbortSignal) {
  const { out, resume, sharedWork } = settings;
  const config = await configFor(settings);
  const inputs = await hashInputs(config);
  const given = config ? await buildExperiment(config) : (settings.experiment as Experiment);
  const backend = settings.backend ?? given.backend;
  const experiment = resolveExperiment({ ...given, backend, signal: preparationSignal, sharedWork });
  const source = sourceOf(experiment);
  const stored = resume && holds("run", out) ? await readManifest(out) : undefined;
  const manifest: Manifest = {
    name: settings.name ?? stored?.name ?? basename(resolve(out)),
    fieldsEvery: settings.fieldsEvery ?? stored?.fieldsEvery,
    ...describeRun(experiment, source.totalCycles, config, inputs),
  };
  const { fieldsEvery } = manifest;
  const fields = fieldsEvery ? new FieldFiles(out, fieldsEvery, experiment, timeOriginOf(config)) : undefined;
  return { experiment, source, manifest, fields };
}

/**
 * Runs an experiment into a directory, with checkpoints. Once `signal` fires it finishes the cycle in hand, writes a
 * checkpoint and throws ENSDA_ABORTED.
 */
export async function runInDirectory(options: RunInDirectoryOptions): Promise<ExperimentResult> {
  const settings = parseOptions("runInDirectory", optionsSchema, options);
  const { out, resume, checkpointSeconds, onCycle, onWarning, signal = settings.experiment?.signal } = settings;
  throwIfAborted(signal);
  const preparation = detachable(signal);
  try {
    const { experiment, source, manifest, fields } = await plan(settings, preparation.signal);
    const recording = { checkpointSeconds, fields, signal, onCycle, onPrepared: preparation.detach };
    const run = new RecordedRun(experiment, source, recording);
    await using lock = await DirectoryLock.acquire(out, { signal, onWarning });
    return await run.complete(new RunDirectory(out, manifest, lock, onWarning), resume);
  } finally {
    preparation.detach();
  }
}
