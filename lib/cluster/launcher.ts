/** What mpirun and srun tell a process through its environment. */
import { EnsdaError } from "../core/errors.js";
import type { Host } from "../core/host.js";

type Environment = Host["environment"];

/** Refuses a job whose processes were started together, but of which MPI sees only `size`. */
export function checkLauncher(size: number, environment: Environment = process.env): void {
  const { OMPI_COMM_WORLD_SIZE, PMI_SIZE, SLURM_STEP_NUM_TASKS } = environment;
  const byMpi = OMPI_COMM_WORLD_SIZE ?? PMI_SIZE;
  // Where mpirun starts its daemons with srun, the step's tasks are not the ranks: they count only against a lone one.
  const launched = Number(byMpi ?? (size === 1 ? SLURM_STEP_NUM_TASKS : undefined) ?? size);
  if (launched === size) return;
  const remedy =
    byMpi === undefined
      ? 'give srun a plugin that "srun --mpi=list" names, as in "srun --mpi=pmix", or use mpirun'
      : "use the mpirun of the MPI that ensda was built with";
  throw new EnsdaError("ENSDA_INVALID_ARGUMENT", `${launched} ranks were launched, but MPI sees ${size}: ${remedy}`);
}

const RANK_MARKS = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"];
/** Of Open MPI and its run-times, PMI and PMIx, and MPICH's Hydra. Leave to run as root is the user's word, not theirs. */
const JOB_VARIABLE = /^(OMPI_(?!ALLOW_RUN_AS_ROOT)|ORTE_|PRTE_|PMIX_|PMI_|HYDI_)/;

/** The environment for a program that a rank starts. With the job's variables, an MPI program would claim to be that rank. */
export function outsideJob(environment: Environment = process.env): Environment {
  if (!RANK_MARKS.some((name) => name in environment)) return environment;
  return Object.fromEntries(Object.entries(environment).filter(([name]) => !JOB_VARIABLE.test(name)));
}
