/** What mpirun and srun tell a process through its environment. */

import { refuse } from "../../core/errors.js";
import type { Environment } from "../../core/host.js";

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
  refuse(`${launched} ranks were launched, but MPI sees ${size}: ${remedy}`);
}
