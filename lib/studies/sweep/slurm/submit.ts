import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { stringify } from "yaml";
import { refuse, throwIfAborted } from "../../../core/errors.js";
import { type PlannedRun, planSweep, runsInOrder } from "../sweep.js";
import { checkFolder, isFinished, openSweep } from "../sweep-directory.js";
import type { SweepOptions } from "../sweep-options.js";
import { arrayPath, newJobName, queuedRuns, writeArray } from "./array-file.js";
import { jobScript, requestedOptions, type SlurmRequest } from "./job-script.js";
import { DEFAULT_ARRAY_LIMIT, isSlurmAbsent, type Scheduler } from "./scheduler.js";

const LONGEST_POLL_MS = 30_000;
/** In a row: a controller that restarts must not end a wait of days. */
const MOST_FAILED_POLLS = 5;

export interface SubmitOptions extends SlurmRequest {
  /** Write and submit nothing. */
  readonly dryRun?: boolean;
  /** Called as each array is accepted, since a later one may be refused. */
  onSubmitted?(jobId: string, runs: number): void;
}

export interface Submission {
  /** Counts of runs: all, and those that were finished or queued already. */
  readonly runs: number;
  readonly finished: number;
  readonly queued: number;
  readonly arrays: { readonly jobId?: string; readonly runs: number; readonly script: string }[];
}

async function findMissing(directory: string, runs: readonly PlannedRun[], scheduler: Scheduler) {
  // The queue first: a task that ends between the two looks is then seen by one of them.
  const inQueue = await queuedRuns(directory, scheduler);
  const unfinished = runs.filter(({ name }) => !isFinished(directory, name));
  const missing = unfinished.filter(({ name }) => !inQueue.has(name));
  return { missing, finished: runs.length - unfinished.length, queued: unfinished.length - missing.length };
}

function arrayLimit(scheduler: Scheduler, dryRun: boolean, onWarning: (message: string) => void): Promise<number> {
  return scheduler.arrayLimit().catch((error: unknown) => {
    if (!dryRun || !isSlurmAbsent(error)) throw error;
    onWarning(`there is no Slurm here, so its default MaxArraySize of ${DEFAULT_ARRAY_LIMIT} is assumed`);
    return DEFAULT_ARRAY_LIMIT;
  });
}

/** Submits a task for each run that is neither finished nor in the queue. */
export async function submitSweep(sweep: SweepOptions, how: SubmitOptions, scheduler: Scheduler): Promise<Submission> {
  const { dryRun = false, onSubmitted } = how;
  const requested = requestedOptions(how);
  const { plan, configs, request, out, resume, poolOptions } = await planSweep(sweep);
  if (out === undefined) refuse("--slurm needs --out, a folder that every node sees");
  const { backend: name, threads, vectorLevel, checkpointSeconds, jobs, signal, onWarning } = poolOptions;
  const [directory, described] = [resolve(out), await request()];
  const shared = { backend: { name, threads, vectorLevel }, checkpointSeconds, inputs: described.inputs };
  const limit = await arrayLimit(scheduler, dryRun, onWarning);
  if (dryRun) await checkFolder(out, described, resume);
  await using _locked = dryRun ? undefined : await openSweep(out, described, resume, { signal, onWarning });
  const runs = runsInOrder(plan, configs, 1);
  const { missing, ...counts } = await findMissing(directory, runs, scheduler);
  const arrays: Submission["arrays"] = [];
  for (let first = 0; first < missing.length; first += limit) {
    throwIfAborted(signal);
    const part = missing.slice(first, first + limit);
    const jobName = newJobName(plan.name);
    const { script, options } = jobScript({ directory, jobName, tasks: part.length, threads, jobs }, requested);
    let jobId: string | undefined;
    if (!dryRun) {
      const tasks = part.map(({ name, title, config }) => ({ name, title, config: stringify(config) }));
      await writeArray(arrayPath(directory, jobName), { ...shared, tasks });
      jobId = await scheduler.submit(script, options);
      onSubmitted?.(jobId, part.length);
    }
    arrays.push({ jobId, runs: part.length, script });
  }
  return { runs: runs.length, ...counts, arrays };
}

/** Returns when none of the sweep's tasks is in the queue. It asks less often as time goes by. */
export async function awaitTasks(
  directory: string,
  scheduler: Scheduler,
  { signal, onQueued }: { signal?: AbortSignal; onQueued?(runs: number): void },
): Promise<void> {
  const startedMs = performance.now();
  for (let failures = 0; ; ) {
    throwIfAborted(signal);
    try {
      const { size } = await queuedRuns(directory, scheduler);
      if (size === 0) return;
      failures = 0;
      onQueued?.(size);
    } catch (error) {
      if (++failures === MOST_FAILED_POLLS) throw error;
    }
    const pauseMs = Math.min(LONGEST_POLL_MS, 1000 + (performance.now() - startedMs) / 20);
    await sleep(pauseMs, undefined, { signal }).catch(() => undefined);
  }
}
