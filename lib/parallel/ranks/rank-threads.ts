import { hostname } from "node:os";
import { defaultThreads } from "../../backend/native/default-threads.js";
import { type Host, thisHost } from "../../core/host.js";
import { type Communicator, gatherJson } from "./communicator.js";

/** The numbers of the CPUs in the affinity mask. Only Linux tells them; elsewhere ranks are taken to be unbound. */
function allowedCpus({ cpus, read }: Host): number[] {
  const list = /^Cpus_allowed_list:\s*(\S+)/m.exec(read("/proc/self/status"))?.[1] ?? `0-${cpus - 1}`;
  return list.split(",").flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, index) => first + index);
  });
}

/** This rank's part of its host. A CPU to which several ranks are bound is divided among them. Every rank must call it. */
export async function rankThreads(
  communicator: Communicator,
  ranksOnHost: number,
  host: Host = thisHost(),
  hostName = hostname(),
): Promise<number> {
  const own = allowedCpus(host);
  const all = await gatherJson(communicator, { hostName, mask: own });
  const neighbours = all.filter((other) => other.hostName === hostName).map(({ mask }) => new Set(mask));
  const share = own.reduce((sum, cpu) => sum + 1 / neighbours.filter((mask) => mask.has(cpu)).length, 0);
  // Six sixths may add up to just under one.
  const cpus = Math.min(host.cpus, Math.max(1, Math.floor(share + 1e-9)));
  return defaultThreads({ ...host, cpus }, ranksOnHost);
}
