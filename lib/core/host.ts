import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { posix } from "node:path";

/** What the operating system says about this process. */
export interface Host {
  /** The CPUs in the affinity mask. */
  readonly cpus: number;
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** A file's text, or "" where there is none. */
  read(path: string): string;
}

/** For facts from /proc and /sys, which not every system has. */
export function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

export function thisHost(): Host {
  const read = (path: string) => orEmpty(() => readFileSync(path, "utf8"));
  return { cpus: availableParallelism(), environment: process.env, read };
}

function withAncestors(group: string): string[] {
  const parent = posix.dirname(group);
  return parent === group ? [group] : [group, ...withAncestors(parent)];
}

/** The limits that this process's control groups, and those above them, set. No limit reads as NaN, zero or less. */
export function cgroupLimits(
  { read }: Pick<Host, "read">,
  controller: "cpu" | "memory",
  limitOf: (file: (name: string) => string, isVersion2: boolean) => number,
): number[] {
  return read("/proc/self/cgroup")
    .split("\n")
    .flatMap((line) => {
      const [, controllers, group] = /^\d+:([^:]*):(\/.*)$/.exec(line) ?? [];
      if (group === undefined) return [];
      const isVersion2 = controllers === "";
      if (!isVersion2 && !controllers.split(",").includes(controller)) return [];
      return withAncestors(group).map((path) =>
        limitOf((name) => read(posix.join("/sys/fs/cgroup", controllers, path, name)), isVersion2),
      );
    })
    .filter((limit) => limit > 0);
}

/** The least of the machine's memory and the limits of a container or a batch job. */
export function memoryLimitBytes(host: Pick<Host, "read"> = thisHost(), installedBytes = totalmem()): number {
  const limits = cgroupLimits(host, "memory", (file, isVersion2) =>
    Number(file(isVersion2 ? "memory.max" : "memory.limit_in_bytes")),
  );
  return Math.min(installedBytes, ...limits);
}

export type Environment = Host["environment"];

const RANK_MARKS = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"];

/** Of Open MPI and its run-times, PMI and PMIx, and MPICH's Hydra. Leave to run as root is the user's word, not theirs. */
const JOB_VARIABLE = /^(OMPI_(?!ALLOW_RUN_AS_ROOT)|ORTE_|PRTE_|PMIX_|PMI_|HYDI_)/;

/** The environment for a program that a rank starts. With the job's variables, an MPI program would claim to be that rank. */
export function outsideJob(environment: Environment = process.env): Environment {
  if (!RANK_MARKS.some((name) => name in environment)) return environment;
  return Object.fromEntries(Object.entries(environment).filter(([name]) => !JOB_VARIABLE.test(name)));
}
