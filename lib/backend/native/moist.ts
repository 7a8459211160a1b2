import type { MoistKernels } from "../../core/kernels/moist.js";
import type { NativeCall } from "./call.js";

export function nativeMoist(call: NativeCall): MoistKernels {
  return {
    forecast: (model, ensemble, steps, options, signal) =>
      call("moist.forecast", { model, ensemble, steps, options }, signal),
  };
}
