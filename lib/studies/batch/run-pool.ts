import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { z } from "zod";
import { createBackend } from "../../backend/create.js";
import { defaultThreads } from "../../backend/native/default-threads.js";
import type { ExperimentConfig } from "../../config/config.js";
import { warnProcess } from "../../core/errors.js";
import type { BackendInfo, BackendName, VectorLevel } from "../../core/kernels/backend.js";
import { callbackSchema, parseOptions } from "../../core/options.js";
import type { ExperimentResult } from "../../cycling/run-experiment.js";
import { WorkerPool } from "../../parallel/pool/worker-pool.js";
import type { PairableRun } from "./error-blocks.js";
import type { RunJob } from "./run-job.js";

export interface PoolOptions {
  /** Runs at once. Default: the CPUs that this process may use, divided by `threads`. */
  jobs?: number;
  /** Native threads of each run. Default 1. */
  threads?: number;
  backend?: BackendName;
  vectorLevel?: VectorLevel;
  /** The most disk space for work that runs share. Default 2000; 0 shares nothing. */
  cacheMegabytes?: number;
  /** Between the checkpoints of a run that has a directory. */
  checkpointSeconds?: number;
  signal?: AbortSignal;
  /** Default: a warning of the process. */
  onWarning?: (message: string) => void;
}

export const poolShape = {
  jobs: z.int().min(1).max(512).optional(),
  threads: z.int().min(1).default(1),
  backend: z.enum(["native", "reference"]).default("native"),
  vectorLevel: z.enum(["baseline", "avx2", "avx512"]).optional(),
  cacheMegabytes: z.number().min(0).default(2000),
  checkpointSeconds: z.number().min(0).optional(),
  onWarning: callbackSchema<typeof warnProcess>().default(() => warnProcess),
  signal: z.instanceof(AbortSignal, { error: "expected an AbortSignal" }).optional(),
};
const poolSchema = z.strictObject(poolShape);

export interface PoolRunOptions {
  /** A run directory. What it already holds of the run is continued. */
  directory?: string;
  /** Of the run in that directory. */
  name?: string;
  /** Called a few times a second, with the share of the cycles that is done. */
  onProgress?: (fraction: number) => void;
}

/** The pool that does the work of a backend: a single-threaded run for each of its threads. */
export function poolOptionsFor({ name, threads, vectorLevel }: BackendInfo): PoolOptions {
  return { backend: name, jobs: threads, vectorLevel };
}

/** Runs independent configs in worker processes. Each result is that of the config run alone, and a blow-up is one. */
export class RunPool extends WorkerPool<RunJob, PairableRun> {
  readonly backend: BackendInfo;
  readonly #common: Pick<RunJob, "backend" | "checkpointSeconds">;

  constructor(options: PoolOptions = {}, scratchFolder = tmpdir()) {
    const settings = parseOptions("", poolSchema, options);
    const { jobs, threads, backend: name, vectorLevel, checkpointSeconds } = settings;
    const { info } = createBackend({ name, threads, vectorLevel });
    super(jobs ?? Math.max(1, Math.floor(defaultThreads() / threads)), { ...settings, scratchFolder });
    this.backend = info;
    this.#common = { backend: { name, threads, vectorLevel }, checkpointSeconds };
  }

  async run(config: ExperimentConfig, options?: PoolRunOptions): Promise<ExperimentResult> {
    return (await this.runPairable(config, options)).result;
  }

  /** As `run`, keeping what `compareRuns` needs. */
  runPairable(config: ExperimentConfig, { directory, name, onProgress }: PoolRunOptions = {}): Promise<PairableRun> {
    return this.submit({ ...this.#common, config, name, directory: directory && resolve(directory) }, onProgress);
  }
}
