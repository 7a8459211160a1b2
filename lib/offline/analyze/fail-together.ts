import { EnsdaError, type ErrorCode } from "../../core/errors.js";
import { type Communicator, communicatorOn } from "../../parallel/ranks/communicator.js";

interface Failure {
  readonly code: ErrorCode;
  readonly message: string;
}

function encode(error: unknown): Float64Array {
  const failure: Failure =
    error instanceof EnsdaError
      ? { code: error.code, message: error.message }
      : { code: "ENSDA_INTERNAL", message: String((error instanceof Error && error.stack) || error) };
  return Float64Array.from(Buffer.from(JSON.stringify(failure)));
}

/** The first failure among the ranks' reports, which names its rank unless all say the same. */
function failureAmong(reports: readonly Float64Array[]): EnsdaError | undefined {
  const texts = reports.map((report) => Buffer.from(Uint8Array.from(report)).toString());
  const rank = texts.findIndex((text) => text !== "");
  if (rank < 0) return undefined;
  const { code, message }: Failure = JSON.parse(texts[rank]);
  return new EnsdaError(code, texts.every((text) => text === texts[rank]) ? message : `rank ${rank}: ${message}`);
}

/**
 * Runs `work` so that an error on one rank is thrown on all. Every exchange starts with a round of reports, in which a
 * rank that has failed takes part too. Aborting the job instead would leave rank 0 no time to remove its files.
 */
export async function failTogether<Result>(
  communicator: Communicator,
  work: (communicator: Communicator) => Promise<Result>,
): Promise<Result> {
  let agreed: EnsdaError | undefined;
  const report = async (own: Float64Array = new Float64Array(0)): Promise<void> => {
    agreed ??= failureAmong(await communicator.allGather(own));
  };
  const check = async (): Promise<void> => {
    await report();
    if (agreed) throw agreed;
  };
  const { rank, size, abort } = communicator;
  const allToAll: Communicator["allToAll"] = async (send, receive) => {
    await check();
    await communicator.allToAll(send, receive);
  };
  try {
    const result = await work(communicatorOn({ rank, size, abort, allToAll }));
    await check();
    return result;
  } catch (error) {
    await report(encode(error));
    // No rank leaves until all have tidied up.
    await communicator.barrier();
    throw agreed;
  }
}
