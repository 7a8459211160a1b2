/** What the benchmarks measure the kernels against. */
import type { Ensemble } from "../../core/ensemble.js";
import type { VectorLevel } from "../../core/kernels/backend.js";
import { nativeCall } from "./call.js";

/** One dsyevd call, with eigenvectors, on each member of `matrices`. It keeps only the eigenvalues. */
export function dsyevdBaseline(): (matrices: Ensemble, eigenvalues: Ensemble, signal?: AbortSignal) => Promise<void> {
  const call = nativeCall(1, "baseline");
  return (matrices, eigenvalues, signal) => call("baseline.dsyevd", { matrices, eigenvalues }, signal);
}

/** `steps` rounds of independent multiply-adds in registers. Gives the number of flops done. */
export function multiplyAddLoop(level: VectorLevel): (steps: number) => Promise<number> {
  const call = nativeCall(1, level);
  return (steps) => call<number>("baseline.multiplyAdds", { steps });
}
