import { EnsdaError } from "../../lib/core/errors.js";
import { type Communicator, communicatorOn } from "../../lib/parallel/ranks/communicator.js";

interface Waiting {
  readonly send: readonly Float64Array[];
  readonly receive: readonly Float64Array[];
  resolve(): void;
  reject(error: unknown): void;
}

/** Runs `job` as each of `size` ranks within this process, with no MPI. It fails as the first rank to fail does. */
export async function onRanksInProcess<Result>(
  size: number,
  job: (communicator: Communicator) => Promise<Result>,
): Promise<Result[]> {
  const waiting = new Map<number, Waiting>();
  let failure: { error: unknown } | undefined;
  let finished = 0;

  const fail = (error: unknown): void => {
    failure ??= { error };
    for (const { reject } of waiting.values()) reject(failure.error);
    waiting.clear();
  };
  const exchange = (): void => {
    const pairs = [...waiting].flatMap(([from, { send }]) =>
      [...waiting].map(([to, { receive }]) => [send[to], receive[from]]),
    );
    if (finished > 0 || pairs.some(([sent, received]) => sent.length !== received.length)) {
      fail(new EnsdaError("ENSDA_INTERNAL", "the ranks are out of step"));
      return;
    }
    for (const [sent, received] of pairs) received.set(sent);
    for (const { resolve } of waiting.values()) resolve();
    waiting.clear();
  };
  const deliver = (): void => {
    if (failure) fail(failure.error);
    else if (waiting.size > 0 && waiting.size + finished === size) exchange();
  };
  const runRank = async (rank: number): Promise<Result> => {
    const allToAll: Communicator["allToAll"] = (send, receive) =>
      new Promise((resolve, reject) => {
        waiting.set(rank, { send, receive, resolve, reject });
        deliver();
      });
    const abort = () => fail(new EnsdaError("ENSDA_ABORTED", `rank ${rank} ended the job`));
    try {
      return await job(communicatorOn({ rank, size, allToAll, abort }));
    } catch (error) {
      fail(error);
      throw error;
    } finally {
      finished++;
      deliver();
    }
  };

  const ranks = Array.from({ length: size }, (_, rank) => runRank(rank));
  await Promise.allSettled(ranks);
  if (failure) throw failure.error;
  return Promise.all(ranks);
}
