import type { VectorLevel } from "../../core/kernels/backend.js";
import { loadAddon } from "./addon.js";
import { nativeCall } from "./call.js";

/** For benchmarks: `steps` rounds of independent multiply-adds in registers. Gives the number of flops done. */
export function multiplyAddLoop(level: VectorLevel): (steps: number) => Promise<number> {
  const addon = loadAddon();
  const call = nativeCall(addon, addon.createEngine(1, level));
  return (steps) => call<number>("baseline.multiplyAdds", { steps });
}
