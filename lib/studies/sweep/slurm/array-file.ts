/**
 * What each task of a job array is to run. The file is named as the job is, and is written before the job is submitted:
 * so whenever a submitter is killed, the next finds every job in the queue, and needs no id, which Slurm reuses.
 */
import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { z } from "zod";
import { parseOptions } from "../../../core/options.js";
import { writeFault } from "../../../io/atomic-file.js";
import { readStored, writeStored } from "../../../runs/stored-json.js";
import { poolShape } from "../../batch/run-pool.js";
import { type Scheduler, taskKey } from "./scheduler.js";

const { backend, threads, vectorLevel, checkpointSeconds } = poolShape;
const arraySchema = z.object({
  backend: z.object({ name: backend, threads, vectorLevel }),
  checkpointSeconds,
  /** The SHA-256 of every file that a run reads, by its path. */
  inputs: z.record(z.string(), z.string()),
  /** By array index. The config is YAML, which unlike JSON holds infinities. */
  tasks: z.array(z.object({ name: z.string(), title: z.string(), config: z.string() })),
});

export type JobArray = z.output<typeof arraySchema>;

export const slurmFolder = (directory: string): string => join(directory, "slurm");

export const arrayPath = (directory: string, jobName: string): string =>
  join(slurmFolder(directory), `${jobName}.json`);

/** Unique, and of characters that mean nothing to a shell, a file system or Slurm. */
export const newJobName = (sweepName: string): string =>
  `ensda-${sweepName.replace(/[^\w-]+/g, "_").slice(0, 24)}-${randomBytes(5).toString("hex")}`;

export async function writeArray(path: string, array: JobArray): Promise<void> {
  await mkdir(dirname(path), { recursive: true }).catch((error) => Promise.reject(writeFault(path, error)));
  await writeStored(path, array);
}

export async function readArray(path: string): Promise<JobArray> {
  return parseOptions(path, arraySchema, await readStored(path), "ENSDA_INVALID_FILE");
}

/** The names of the sweep's runs that have a task in the queue. */
export async function queuedRuns(directory: string, scheduler: Scheduler): Promise<Set<string>> {
  const files = existsSync(slurmFolder(directory)) ? await readdir(slurmFolder(directory)) : [];
  const jobNames = files.filter((file) => /^ensda-[\w-]+\.json$/.test(file)).map((file) => basename(file, ".json"));
  const queued = await scheduler.queuedTasks(jobNames);
  const runs = new Set<string>();
  for (const jobName of jobNames) {
    const { tasks } = await readArray(arrayPath(directory, jobName));
    for (const [index, { name }] of tasks.entries()) if (queued.has(taskKey(jobName, index))) runs.add(name);
  }
  return runs;
}
