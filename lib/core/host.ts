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

export function thisHost(): Host {
  const read = (path: string) => {
    try {
      return readFileSync(path, "utf8");
    } catch {
      return "";
    }
  };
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
