import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import { EnsdaError, throwIfAborted } from "../../core/errors.js";
import { writeFault } from "../../io/atomic-file.js";
import { CacheIndex } from "./cache-index.js";
import { WorkerProcess } from "./worker-process.js";

interface Settings {
  /** Shared work is kept in a new folder within this one until `close`. */
  readonly scratchFolder: string;
  readonly cacheMegabytes: number;
  readonly signal?: AbortSignal;
  onWarning(message: string): void;
}

/** Does independent jobs in worker processes, `jobs` at once, in the order asked. */
export class WorkerPool<Job, Result> {
  readonly #workers = new Set<WorkerProcess<Job, Result>>();
  readonly #idle: WorkerProcess<Job, Result>[] = [];
  readonly #waiting: (() => void)[] = [];
  readonly #unsettled = new Set<Promise<unknown>>();
  #cache?: CacheIndex;
  #running = 0;
  #isClosed = false;

  constructor(
    readonly jobs: number,
    private readonly settings: Settings,
  ) {
    settings.signal?.addEventListener("abort", this.#abortJobs);
  }

  /** A failure, or the death of its process, rejects this job and no other. */
  submit(job: Job, onProgress?: (fraction: number) => void): Promise<Result> {
    const run = this.#inTurn(job, onProgress);
    const forget = () => this.#unsettled.delete(run);
    this.#unsettled.add(run);
    run.then(forget, forget);
    return run;
  }

  /**
   * Calls `work`, which submits a job, on each item in order: enough at once to keep the workers busy, and no more. At the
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

  /** Aborts any jobs that are left, waits for them, and ends the workers. */
  async close(): Promise<void> {
    this.#isClosed = true;
    this.settings.signal?.removeEventListener("abort", this.#abortJobs);
    this.#abortJobs();
    await Promise.allSettled(this.#unsettled);
    await Promise.all([...this.#workers].map((worker) => worker.close()));
    if (this.#cache) rmSync(this.#cache.folder, { recursive: true, force: true });
  }

  readonly #abortJobs = (): void => {
    for (const worker of this.#workers) worker.abort();
  };

  async #inTurn(job: Job, onProgress?: (fraction: number) => void): Promise<Result> {
    if (this.#running < this.jobs) this.#running++;
    else await new Promise<void>((proceed) => this.#waiting.push(proceed));
    try {
      throwIfAborted(this.settings.signal);
      if (this.#isClosed) throw new EnsdaError("ENSDA_ABORTED", "the pool is closed");
      const worker = this.#freeWorker();
      return await worker.run(job, onProgress).finally(() => this.#idle.push(worker));
    } catch (error) {
      // An interrupt also ends a worker that is still starting, or a model's program, in a way of its own.
      throwIfAborted(this.settings.signal);
      throw error;
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#running--;
    }
  }

  #freeWorker(): WorkerProcess<Job, Result> {
    for (let worker = this.#idle.pop(); worker; worker = this.#idle.pop()) {
      if (worker.isAlive) return worker;
      this.#workers.delete(worker);
    }
    if (this.settings.cacheMegabytes > 0) this.#cache ??= this.#openCache();
    const worker = new WorkerProcess<Job, Result>(this.settings.onWarning, this.#cache);
    this.#workers.add(worker);
    return worker;
  }

  #openCache(): CacheIndex {
    try {
      mkdirSync(this.settings.scratchFolder, { recursive: true });
      const folder = mkdtempSync(join(resolve(this.settings.scratchFolder), "ensda-cache-"));
      return new CacheIndex(folder, 1e6 * this.settings.cacheMegabytes);
    } catch (cause) {
      throw writeFault(`a folder for shared work in ${this.settings.scratchFolder}`, cause);
    }
  }
}
