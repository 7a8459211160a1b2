import type { EnsdaError } from "../../core/errors.js";
import { errorOf, type Failure, failureOf } from "../failure.js";
import { type Communicator, communicatorOn, gatherJson } from "./communicator.js";

/** The first failure. It names its rank, unless all say the same or it is an overflow, which one process would meet too. */
function firstAmong(reports: readonly (Failure | undefined)[]): EnsdaError | undefined {
  const first = reports.find((report) => report !== undefined);
  if (!first) return undefined;
  const isCommon = first.code === "ENSDA_NUMERICAL" || reports.every((report) => report?.message === first.message);
  return errorOf(isCommon ? first : { ...first, message: `rank ${reports.indexOf(first)}: ${first.message}` });
}

/**
 * Runs `work` so that an error on one rank is thrown on all. Every exchange starts with a round of reports, in which a
 * rank that has failed takes part too. Aborting the job instead would leave rank 0 no time to finish with its files.
 */
export async function failTogether<Result>(
  communicator: Communicator,
  work: (communicator: Communicator) => Promise<Result>,
): Promise<Result> {
  let agreed: EnsdaError | undefined;
  const report = async (own?: Failure): Promise<void> => {
    agreed ??= firstAmong(await gatherJson(communicator, own));
  };
  const check = async (): Promise<void> => {
    await report();
    if (agreed) throw agreed;
  };
  const allToAll: Communicator["allToAll"] = async (send, receive) => {
    await check();
    await communicator.allToAll(send, receive);
  };
  try {
    const result = await work(communicatorOn({ ...communicator, allToAll }));
    await check();
    return result;
  } catch (error) {
    await report(failureOf(error));
    // No rank leaves until all have tidied up.
    await communicator.barrier();
    throw agreed;
  }
}
