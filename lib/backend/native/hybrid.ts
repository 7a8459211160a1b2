import type { HybridKernels } from "../../core/kernels/hybrid.js";
import type { NativeCall } from "./call.js";

export function nativeHybrid(call: NativeCall): HybridKernels {
  return {
    modulate: (perturbations, fields, increments, signal) =>
      call("hybrid.modulate", { perturbations, fields, increments }, signal),
    demodulate: (perturbations, sensitivities, fields, signal) =>
      call("hybrid.demodulate", { perturbations, sensitivities, fields }, signal),
  };
}
