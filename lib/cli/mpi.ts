import { type Communicator, communicatorOn } from "../parallel/ranks/communicator.js";
import { checkLauncher } from "../parallel/ranks/launcher.js";
import { mpiAddon } from "../parallel/ranks/mpi-addon.js";
import { rankThreads } from "../parallel/ranks/rank-threads.js";
import { exitCodeOf, reportFailure } from "./failure.js";
import { setSilent } from "./output.js";

/** How long a failed rank waits to learn that all have failed, as they do on bad input, which is then said once. */
const GRACE_SECONDS = 3;

/**
 * Runs a command as one rank of an MPI job. Only rank 0 prints, and a failure on any rank ends them all.
 * `defaultThreads` is this rank's part of its host. Signals keep their usual effect, since a waiting rank runs no handler.
 */
export async function withMpi(
  job: (communicator: Communicator, defaultThreads: number) => Promise<void>,
): Promise<void> {
  const mpi = mpiAddon();
  const { rank, size, ranksOnHost } = mpi.start();
  const allToAll: Communicator["allToAll"] = async (send, receive) => mpi.allToAll(send, receive);
  const communicator = communicatorOn({ rank, size, allToAll, abort: mpi.abort });
  setSilent(rank !== 0);
  try {
    checkLauncher(size);
    await job(communicator, await rankThreads(communicator, ranksOnHost));
    await communicator.barrier();
  } catch (error) {
    if (!mpi.allFailWithin(GRACE_SECONDS)) {
      setSilent(false);
      mpi.abort(reportFailure(error, `ensda: rank ${rank} of ${size}`));
    }
    process.exitCode = rank === 0 ? reportFailure(error) : exitCodeOf(error);
  }
  mpi.finish();
}
