import type { TwoLevelKernels } from "../../core/kernels/two-level.js";
import type { NativeCall } from "./call.js";

export function nativeTwoLevel(call: NativeCall): TwoLevelKernels {
  return {
    forecast: (model, ensemble, steps, signal) => call("twoLevel.forecast", { model, ensemble, steps }, signal),
    heights: (model, ensemble, heights, signal) => call("twoLevel.heights", { model, ensemble, heights }, signal),
    regrid: (from, source, to, target, signal) => call("twoLevel.regrid", { from, source, to, target }, signal),
  };
}
