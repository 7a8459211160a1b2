import { join } from "node:path";
import { refuse } from "../../../core/errors.js";
import { packageRoot } from "../../../core/package-root.js";
import { arrayPath, slurmFolder } from "./array-file.js";

/** What is passed through to sbatch. */
export interface SlurmRequest {
  readonly partition?: string;
  readonly account?: string;
  /** Of each run, in any of Slurm's forms. */
  readonly time?: string;
  /** Other options, each as `--name` or `--name=value`. */
  readonly sbatch?: readonly string[];
}

export interface ArrayShape {
  /** The sweep's, as an absolute path. */
  readonly directory: string;
  readonly jobName: string;
  readonly tasks: number;
  readonly threads: number;
  /** The most tasks at once. */
  readonly jobs?: number;
}

/** Those that ensda sets, and those that would stop it from finding the job again. */
const RESERVED_OPTIONS = [
  ...["array", "job-name", "output", "open-mode", "cpus-per-task", "nodes", "ntasks", "partition", "account", "time"],
  ...["clusters", "wrap", "wait", "test-only"],
];
const CONTROL_CHARACTERS = /\p{Cc}/gu;

/** One word for bash, on one line: sbatch reads the script too, and refuses one with a carriage return. */
export function shellWord(text: string): string {
  const escaped = (character: string) => [...Buffer.from(character)].map((byte) => `\\x${byte.toString(16)}`).join("");
  return `'${text.replaceAll("'", "'\\''").replace(CONTROL_CHARACTERS, (character) => `'$'${escaped(character)}''`)}'`;
}

/** sbatch splits a directive at spaces and ends it at #, unless they are quoted. It expands nothing. */
function directive(option: string): string {
  const [, name, value] = /^([^=]*=)(.*[^\w%+,./:=@-].*)$/s.exec(option) ?? [];
  return `#SBATCH ${name === undefined ? option : `${name}"${value.replace(/["\\]/g, "\\$&")}"`}`;
}

/** The user's options for sbatch, checked. */
export function requestedOptions({ partition, account, time, sbatch = [] }: SlurmRequest): string[] {
  for (const option of sbatch) {
    const [, name] =
      /^--([a-z][a-z-]*)(=|$)/.exec(option) ?? refuse(`--sbatch ${option}: expected --name or --name=value`);
    // sbatch takes any unambiguous start of an option's name.
    const reserved = RESERVED_OPTIONS.find((each) => each.startsWith(name));
    if (reserved) refuse(`--sbatch ${option}: --${reserved} is ensda's to set or leave out`);
  }
  const named = Object.entries({ partition, account, time }).filter(([, value]) => value !== undefined);
  const options = [...named.map(([name, value]) => `--${name}=${value}`), ...sbatch];
  const bad = options.find((option) => /^[^=]*=$/.test(option) || option.search(CONTROL_CHARACTERS) >= 0);
  if (bad) refuse(`${JSON.stringify(bad)}: a value for Slurm must be one line of text, and not empty`);
  return options;
}

/**
 * The options are in the script, so that it tells the whole story, and are also for sbatch's command line, where alone
 * they outrank SBATCH_* variables.
 */
export function jobScript(shape: ArrayShape, requested: readonly string[]): { script: string; options: string[] } {
  const { directory, jobName, tasks, threads, jobs } = shape;
  const logStem = join(slurmFolder(directory), jobName);
  // Slurm reads % and \ in a log's path as patterns. Such a log gets all but Slurm's own remarks, through `exec`.
  const output = /[%\\\p{Cc}]/u.test(logStem) ? "/dev/null" : `${logStem}-%a.log`;
  const options = [
    `--job-name=${jobName}`,
    `--array=0-${tasks - 1}${jobs === undefined ? "" : `%${jobs}`}`,
    ...["--nodes=1", "--ntasks=1", `--cpus-per-task=${threads}`],
    ...["--requeue", "--open-mode=append", `--output=${output}`],
    ...requested,
  ];
  const program = [process.execPath, join(packageRoot(), "dist", "cli.js")].map(shellWord).join(" ");
  const lines = [
    "#!/bin/bash",
    ...options.map(directive),
    "set -eu",
    `exec >>${shellWord(logStem)}"-$SLURM_ARRAY_TASK_ID.log" 2>&1`,
    `cd ${shellWord(process.cwd())}`,
    "export OPENBLAS_NUM_THREADS=1",
    `exec ${program} sweep-task ${shellWord(arrayPath(directory, jobName))} "$SLURM_ARRAY_TASK_ID"`,
  ];
  return { script: `${lines.join("\n")}\n`, options };
}
