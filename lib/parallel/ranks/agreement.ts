import { createHash } from "node:crypto";
import { refuse } from "../../core/errors.js";
import { type Communicator, gatherJson } from "./communicator.js";

/** Every rank reads or makes its inputs for itself, and they must come out alike. `fault` is said of two that differ. */
export async function checkSame(
  communicator: Communicator,
  contents: readonly (string | Float64Array)[],
  fault: string,
): Promise<void> {
  const hash = createHash("sha256");
  for (const content of contents) hash.update(content);
  const digests = await gatherJson(communicator, hash.digest("base64"));
  const odd = digests.findIndex((digest) => digest !== digests[0]);
  if (odd >= 0) refuse(`--mpi: ranks 0 and ${odd} ${fault}`);
}

export function checkSameValues(communicator: Communicator, what: string, values: Float64Array): Promise<void> {
  const remedy = "All must read the same files, and a model must take its random numbers from ensda";
  return checkSame(communicator, [values], `have different ${what}. ${remedy}`);
}
