import { expect, test } from "vitest";
import { outsideJob } from "../../lib/core/host.js";
import { checkLauncher } from "../../lib/parallel/ranks/launcher.js";
import { rankThreads } from "../../lib/parallel/ranks/rank-threads.js";
import { onRanksInProcess } from "../support/ranks-in-process.js";

test("ranks that srun or another MPI started as jobs of their own are refused", () => {
  expect(() => checkLauncher(1, { SLURM_STEP_NUM_TASKS: "4" })).toThrow(/4 ranks .* sees 1: .*--mpi=pmix/);
  expect(() => checkLauncher(1, { PMI_SIZE: "4" })).toThrow(/use the mpirun/);
  expect(() => checkLauncher(4, { SLURM_STEP_NUM_TASKS: "4" })).not.toThrow();
  // One process in a batch script, and one rank under mpirun's daemons.
  expect(() => checkLauncher(1, { SLURM_NTASKS: "4" })).not.toThrow();
  expect(() => checkLauncher(1, { SLURM_STEP_NUM_TASKS: "2", OMPI_COMM_WORLD_SIZE: "1" })).not.toThrow();
});

test("only a rank keeps MPI's variables from its programs", () => {
  const own = { PATH: "/bin", OMP_NUM_THREADS: "2", OMPI_ALLOW_RUN_AS_ROOT: "1" };
  expect(outsideJob({ ...own, OMPI_MCA_ess: "pmi", PMIX_RANK: "0", PMI_FD: "5" })).toEqual(own);
  expect(outsideJob({ ...own, OMPI_MCA_btl: "self" })).toEqual({ ...own, OMPI_MCA_btl: "self" });
});

const QUOTA = { "/proc/self/cgroup": "0::/job", "/sys/fs/cgroup/job/cpu.max": "400000 100000" };

test.each([
  ["one mask", ["a 0-7", "a 0-7"], {}, {}, [4, 4]],
  ["a mask each", ["a 0-7", "a 8-15"], {}, {}, [8, 8]],
  ["two ranks on one socket", ["a 0-7", "a 0-7", "a 8-15"], {}, {}, [4, 4, 8]],
  ["a host each", ["a 0-7", "b 0-7"], {}, {}, [8, 8]],
  ["a Slurm allocation", ["a 0-7", "a 0-7"], { SLURM_CPUS_ON_NODE: "6" }, {}, [3, 3]],
  ["CPUs by task", ["a 0-7", "a 0-7"], { SLURM_CPUS_PER_TASK: "3", SLURM_CPUS_ON_NODE: "6" }, {}, [3, 3]],
  ["a quota", ["a 0-7", "a 0-3,4,5-7"], {}, QUOTA, [2, 2]],
])("ranks divide their CPUs with %s", async (_, ranks, environment, files, expected) => {
  const threads = await onRanksInProcess(ranks.length, (communicator) => {
    const [name, mask] = ranks[communicator.rank].split(" ");
    const texts = { ...files, "/proc/self/status": `Name:\tnode\nCpus_allowed_list:\t${mask}\n` };
    const ranksOnHost = ranks.filter((rank) => rank.startsWith(name)).length;
    return rankThreads(communicator, ranksOnHost, { cpus: 8, environment, read: (path) => texts[path] ?? "" }, name);
  });
  expect(threads).toEqual(expected);
});
