/** Slurm's commands. */
import { execFile } from "node:child_process";
import { EnsdaError } from "../../../core/errors.js";

export interface Scheduler {
  /** The most tasks in one array. */
  arrayLimit(): Promise<number>;
  /** The `taskKey` of each task of these jobs that is waiting, running, suspended or ending. */
  queuedTasks(jobNames: readonly string[]): Promise<Set<string>>;
  /** Returns the job's id. */
  submit(script: string, options: readonly string[]): Promise<string>;
}

export const taskKey = (jobName: string, index: number): string => `${jobName} ${index}`;

/** Slurm's own default for MaxArraySize. */
export const DEFAULT_ARRAY_LIMIT = 1001;
const COMMAND_TIME_LIMIT_MS = 300_000;

export const isSlurmAbsent = (error: unknown): boolean => Object(Object(error).cause).code === "ENOENT";

const fail = (message: string, cause?: unknown) => new EnsdaError("ENSDA_COMPONENT_FAILED", message, { cause });

function call(command: string, args: readonly string[], input?: string): Promise<string> {
  // A user's SQUEUE_STATES or SQUEUE_PARTITION would hide tasks, which would then be submitted twice.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("SQUEUE_")));
  return new Promise((resolve, reject) => {
    const options = { env, maxBuffer: 2 ** 28, timeout: COMMAND_TIME_LIMIT_MS };
    const child = execFile(command, args, options, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const ending = error.killed ? "it did not answer in time" : `it ended with ${error.signal ?? error.code}`;
      const reason = error.code === "ENOENT" ? "it is not on the PATH. Is this a Slurm login node?" : stderr.trim();
      reject(fail(`${command} failed: ${reason || ending}`, error));
    });
    // A command that ends without reading says why in its own words.
    child.stdin?.on("error", () => undefined).end(input);
  });
}

/** From `scontrol show config`. Indices start at 0, so MaxArraySize, which bounds the index, is also the count. */
export function parseArrayLimit(config: string): number {
  const [, size] = /^MaxArraySize\s*=\s*(\d+)/m.exec(config) ?? [];
  if (size === undefined) throw fail("`scontrol show config` does not give MaxArraySize");
  const [, tasks = size] = /^SchedulerParameters\s*=.*\bmax_array_tasks=(\d+)/m.exec(config) ?? [];
  const limit = Math.min(Number(size), Number(tasks));
  if (limit === 0) throw fail("this cluster allows no job arrays: run the sweep without --slurm, within one job");
  return limit;
}

export const slurm: Scheduler = {
  arrayLimit: async () => parseArrayLimit(await call("scontrol", ["show", "config"])),
  async queuedTasks(jobNames) {
    if (jobNames.length === 0) return new Set();
    const listing = await call("squeue", ["--noheader", "--all", "--array", `--name=${jobNames}`, "--format=%j %K"]);
    return new Set(listing.split("\n").map((line) => line.trim()));
  },
  async submit(script, options) {
    const answer = await call("sbatch", ["--parsable", ...options], script);
    const [, id] = /^(\d+)(;.*)?$/m.exec(answer) ?? [];
    if (id === undefined) throw fail(`sbatch gave no job id: ${answer.trim()}`);
    return id;
  },
};
