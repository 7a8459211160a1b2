import { cgroupLimits, type Host, thisHost } from "../../core/host.js";

function cpuQuotas(host: Host): number[] {
  return cgroupLimits(host, "cpu", (file, isVersion2) => {
    const [quota, period] = isVersion2
      ? file("cpu.max").split(" ")
      : [file("cpu.cfs_quota_us"), file("cpu.cfs_period_us")];
    return Number(quota) / Number(period);
  });
}

/**
 * The CPUs that this process may use: the least of its affinity mask, its cgroup quotas and its Slurm allocation.
 * A quota, and an allocation that is not by task, are for all the ranks on the host together.
 */
export function defaultThreads(host: Host = thisHost(), ranksOnHost = 1): number {
  const { SLURM_CPUS_PER_TASK, SLURM_CPUS_ON_NODE } = host.environment;
  const shareOf = (cpus: number): number => (cpus > 0 ? Math.max(1, Math.floor(Math.ceil(cpus) / ranksOnHost)) : 0);
  const slurm = Number(SLURM_CPUS_PER_TASK ?? shareOf(Number(SLURM_CPUS_ON_NODE)));
  return Math.ceil(Math.min(...[host.cpus, slurm, ...cpuQuotas(host).map(shareOf)].filter((limit) => limit > 0)));
}
