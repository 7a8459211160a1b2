import type { Backend } from "../../core/kernels/backend.js";

/** A small computation with a known answer. */
export interface Check {
  readonly name: string;
  run(backend: Backend): Promise<{ actual: ArrayLike<number>; expected: ArrayLike<number> }>;
}
