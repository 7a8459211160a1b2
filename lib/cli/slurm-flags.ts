/** `ensda sweep --slurm`. */

import type { Command } from "commander";
import { EnsdaError, refuse, throwIfAborted } from "../core/errors.js";
import { plural } from "../core/words.js";
import { holds } from "../runs/stored-json.js";
import { slurmFolder } from "../studies/sweep/slurm/array-file.js";
import type { SlurmRequest } from "../studies/sweep/slurm/job-script.js";
import { slurm } from "../studies/sweep/slurm/scheduler.js";
import { awaitTasks, type Submission, submitSweep } from "../studies/sweep/slurm/submit.js";
import { gatherSweep } from "../studies/sweep/sweep-directory.js";
import type { SweepOptions } from "../studies/sweep/sweep-options.js";
import type { SweepResult } from "../studies/sweep/sweep-result.js";
import { interruptible } from "./interrupt.js";
import { printJson, printNote, printResult } from "./output.js";
import { collect } from "./shared-options.js";

export interface SlurmFlags extends SlurmRequest {
  slurm?: boolean;
  dryRun?: boolean;
  wait?: boolean;
  json?: boolean;
  cacheMegabytes?: number;
}

export function withSlurmFlags(command: Command): Command {
  return command
    .option("--slurm", "submit the missing runs as a Slurm job array; needs --out")
    .option("--partition <name>", "with --slurm: the partition")
    .option("--account <name>", "with --slurm: the account to charge")
    .option("--time <limit>", "with --slurm: the time limit of each run, such as 2:00:00")
    .option("--sbatch <option>", "with --slurm: another option, such as --sbatch=--mem=4G; repeatable", collect)
    .option("--dry-run", "with --slurm: print the job script, and write and submit nothing")
    .option("--wait", "with --slurm: stay until the jobs end, and print the result");
}

export function checkSlurmFlags(flags: SlurmFlags): void {
  const { partition, account, time, sbatch, dryRun, wait } = flags;
  for (const [name, value] of Object.entries({ partition, account, time, sbatch, "dry-run": dryRun, wait })) {
    if (value !== undefined && !flags.slurm) refuse(`--${name} needs --slurm`);
  }
  if (dryRun && wait) refuse("--dry-run submits nothing to --wait for");
  if (flags.slurm && flags.cacheMegabytes !== undefined) {
    refuse("--cache-megabytes has no effect with --slurm, where each run is a job of its own");
  }
}

function printSubmission(submission: Submission, { json, dryRun }: SlurmFlags): void {
  if (json) printJson(submission);
  else if (dryRun) for (const { script } of submission.arrays) printResult(script);
  else printNote("Repeat the command with --resume to gather the result, or to submit again any run that failed");
}

async function awaitAndGather(out: string, { signal, onWarning }: SweepOptions): Promise<SweepResult> {
  let shown = 0;
  const onQueued = (runs: number): void => {
    if (runs !== shown) printNote(`${plural(runs, "run")} in the queue`);
    shown = runs;
  };
  await awaitTasks(out, slurm, { signal, onQueued });
  const result = await gatherSweep(out, { signal, onWarning });
  if (result.complete) return result;
  const missing = result.cells.reduce((count, { runs }) => count + result.seeds.length - runs.length, 0);
  const message = `${plural(missing, "run")} left the queue unfinished: the logs are in ${slurmFolder(out)}`;
  throw new EnsdaError("ENSDA_COMPONENT_FAILED", message);
}

async function submitAndGather(sweep: SweepOptions, flags: SlurmFlags): Promise<SweepResult | undefined> {
  const { out, signal, onWarning } = sweep;
  const onSubmitted = (jobId: string, runs: number) => printNote(`Submitted ${plural(runs, "run")} as job ${jobId}`);
  const submission = await submitSweep(sweep, { ...flags, onSubmitted }, slurm);
  const { runs, finished, queued } = submission;
  if (finished + queued > 0)
    printNote(`Of ${plural(runs, "run")}: ${finished} finished, ${queued} already in the queue`);
  throwIfAborted(signal);
  if (out !== undefined && !flags.dryRun) {
    if (flags.wait) return awaitAndGather(out, sweep);
    if (finished === runs) return gatherSweep(out, { signal, onWarning });
  }
  printSubmission(submission, flags);
  return undefined;
}

/** The result, once every run is finished. Until then it prints what it submitted. */
export function sweepOnSlurm(sweep: SweepOptions, flags: SlurmFlags): Promise<SweepResult | undefined> {
  return interruptible((signal) => submitAndGather({ ...sweep, signal }, flags)).catch((error: unknown) => {
    const wasStopped = ["ENSDA_ABORTED", "ENSDA_COMPONENT_FAILED"].includes(Object(error).code);
    if (wasStopped && !flags.dryRun && sweep.out !== undefined && holds("sweep", sweep.out)) {
      printNote(`The work so far is kept in ${sweep.out}, and any queued jobs go on: continue with --resume`);
    }
    throw error;
  });
}
