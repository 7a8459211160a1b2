/** Every rank makes the truth, the observations and the initial members for itself, so they must all compute alike. */

import { createHash } from "node:crypto";
import type { ResolvedConfig } from "../../config/config.js";
import { refuse } from "../../core/errors.js";
import type { Backend } from "../../core/kernels/backend.js";
import type { Communicator } from "../../parallel/ranks/communicator.js";

/** The first rank whose content is not that of rank 0, or −1. */
async function oddRank(communicator: Communicator, content: string | Float64Array): Promise<number> {
  const digest = createHash("sha256").update(content).digest().readUIntBE(0, 6);
  const digests = await communicator.allGather(Float64Array.of(digest));
  return digests.findIndex(([each]) => each !== digests[0][0]);
}

export async function checkSameSetup(
  communicator: Communicator,
  config: ResolvedConfig,
  { info }: Backend,
): Promise<void> {
  const odd = await oddRank(communicator, JSON.stringify([config, info.vectorLevel, info.blas?.kernel]));
  if (odd >= 0) refuse(`--mpi: ranks 0 and ${odd} differ in their config, their vector level or their BLAS kernel`);
}

export async function checkSameValues(communicator: Communicator, what: string, values: Float64Array): Promise<void> {
  const odd = await oddRank(communicator, values);
  if (odd < 0) return;
  const remedy = "All must read the same files, and a model must take its random numbers from ensda";
  refuse(`--mpi: ranks 0 and ${odd} have different ${what}. ${remedy}`);
}
