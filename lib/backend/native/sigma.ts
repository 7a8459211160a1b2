import type { SigmaKernels } from "../../core/kernels/sigma.js";
import type { NativeCall } from "./call.js";

export function nativeSigma(call: NativeCall): SigmaKernels {
  return {
    interpolate: (levels, source, target, signal) => call("sigma.interpolate", { levels, source, target }, signal),
  };
}
