import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { z } from "zod";
import { createBackend } from "../../backend/create.js";
import { defaultThreads } from "../../backend/native/default-threads.js";
import type { ExperimentConfig } from "../../config/config.js";
import { EnsdaError, throwIfAborted } from "../../core/errors.js";
import type { BackendInfo, BackendName, VectorLevel } from "../../core/kernels/backend.js";
import { parseOptions } from "../../core/options.js";
import type { ExperimentResult } from "../../cycling/run-experiment.js";
import { writeFault } from "../../io/atomic-file.js";
import { CacheIndex } from "./cache-index.js";
import type { PairableRun } from "./error-blocks.js";
import { WorkerProcess } from "./worker-process.js";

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

export const callbackSchema = <Callback>() =>
  z.custom<Callback>((value) => typeof value === "function", { error: "expected a function" });

const warnProcess = (message: string): void => process.emitWarning(message, "EnsdaWarning");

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

/** Runs independent configs in worker processes, in the order asked. Each result is that of the config run alone. */
export class RunPool {
  readonly jobs: number;
  readonly backend: BackendInfo;
  readonly #settings: z.output<typeof poolSchema>;
  readonly #workers = new Set<WorkerProcess>();
  readonly #idle: WorkerProcess[] = [];
  readonly #waiting: (() => void)[] = [];
  readonly #unsettled = new Set<Promise<unknown>>();
  #cache?: CacheIndex;
  #running = 0;
  #isClosed = false;

  /** Shared work is kept in a new folder within `scratchFolder` until `close`. */
  constructor(
    options: PoolOptions = {},
    private readonly scratchFolder = tmpdir(),
  ) {
    this.#settings = parseOptions("", poolSchema, options);
    const { jobs, threads, backend: name, vectorLevel, signal } = this.#settings;
    this.backend = createBackend({ name, threads, vectorLevel }).info;
    this.jobs = jobs ?? Math.max(1, Math.floor(defaultThreads() / threads));
    signal?.addEventListener("abort", this.#abortRuns);
  }

  /** A blow-up is a result. A failure, or the death of its process, rejects this run and no other. */
  async run(config: ExperimentConfig, options?: PoolRunOptions): Promise<ExperimentResult> {
    return (await this.runPairable(config, options)).result;
  }

  /** As `run`, keeping what `compareRuns` needs. */
  runPairable(config: ExperimentConfig, options: PoolRunOptions = {}): Promise<PairableRun> {
    const run = this.#inTurn(config, options);
    const forget = () => this.#unsettled.delete(run);
    this.#unsettled.add(run);
    run.then(forget, forget);
    return run;
  }

  /**
   * Calls `work`, which makes a run, on each item in order: enough at once to keep the workers busy, and no more. At the
   * first failure it closes the pool, waits for the other calls, and rejects.
   */
  async forEach<Item>(items: readonly Item[], work: (item: Item, index: number) => Promise<void>): Promise<void> {
    const entries = items.entries();
    const failures: unknown[] = [];
    const lane = async (): Promise<void> => {
      try {
        for (const [index, item] of entries) await work(item, index);
      } catch (error) {
        if (failures.push(error) === 1) await this.close();
      }
    };
    await Promise.all(Array.from({ length: 2 * this.jobs }, lane));
    if (failures.length > 0) throw failures[0];
  }

  /** Aborts any runs that are left, waits for their checkpoints, and ends the workers. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.#settings.signal?.removeEventListener("abort", this.#abortRuns);
    this.#abortRuns();
    await Promise.allSettled(this.#unsettled);
    await Promise.all([...this.#workers].map((worker) => worker.close()));
    if (this.#cache) rmSync(this.#cache.folder, { recursive: true, force: true });
  }

  readonly #abortRuns = (): void => {
    for (const worker of this.#workers) worker.abort();
  };

  async #inTurn(config: ExperimentConfig, options: PoolRunOptions): Promise<PairableRun> {
    if (this.#running < this.jobs) this.#running++;
    else await new Promise<void>((proceed) => this.#waiting.push(proceed));
    try {
      throwIfAborted(this.#settings.signal);
      if (this.#isClosed) throw new EnsdaError("ENSDA_ABORTED", "the pool is closed");
      return await this.#runOnWorker(config, options);
    } catch (error) {
      // An interrupt also ends a worker that is still starting, or a model's program, in a way of its own.
      throwIfAborted(this.#settings.signal);
      throw error;
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    }
  }

  async #runOnWorker(config: ExperimentConfig, { directory, name, onProgress }: PoolRunOptions): Promise<PairableRun> {
    const { backend, threads, vectorLevel, checkpointSeconds } = this.#settings;
    const worker = this.#freeWorker();
    const job = {
      config,
      backend: { name: backend, threads, vectorLevel },
      directory: directory && resolve(directory),
      name,
      checkpointSeconds,
      cacheFolder: this.#cache?.folder,
    };
    try {
      return await worker.run(job, onProgress);
    } finally {
      this.#idle.push(worker);
    }
  }

  #freeWorker(): WorkerProcess {
    for (let worker = this.#idle.pop(); worker; worker = this.#idle.pop()) {
      if (worker.isAlive) return worker;
      this.#workers.delete(worker);
    }
    if (this.#settings.cacheMegabytes > 0) this.#cache ??= this.#openCache();
    const worker = new WorkerProcess(this.#settings.onWarning, this.#cache);
    this.#workers.add(worker);
    return worker;
  }

  #openCache(): CacheIndex {
    try {
      mkdirSync(this.scratchFolder, { recursive: true });
      const folder = mkdtempSync(join(resolve(this.scratchFolder), "ensda-cache-"));
      return new CacheIndex(folder, 1e6 * this.#settings.cacheMegabytes);
    } catch (cause) {
      throw writeFault(`a folder for shared work in ${this.scratchFolder}`, cause);
    }
  }
}
