import type { LorenzKernels } from "../../core/kernels/lorenz.js";
import type { NativeCall } from "./call.js";

export function nativeLorenz(call: NativeCall): LorenzKernels {
  return {
    forecast: (model, ensemble, steps, noise, signal) =>
      call("lorenz.forecast", { model, ensemble, steps, noise }, signal),
  };
}
