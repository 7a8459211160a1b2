import { createBackend, supportedVectorLevels } from "../../lib/backend/create.js";
import { referenceBackend } from "../../lib/backend/reference/index.js";
import type { Backend } from "../../lib/core/kernels/backend.js";

export const reference = referenceBackend();

/** [name, backend] for each vector level of this CPU. */
export const nativeBackends = supportedVectorLevels().map((vectorLevel): [string, Backend] => [
  `native ${vectorLevel}`,
  createBackend({ vectorLevel }),
]);

export const allBackends: [string, Backend][] = [["reference", reference], ...nativeBackends];
