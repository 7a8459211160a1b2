import type { SpectralKernels } from "../../core/kernels/spectral.js";
import type { NativeCall } from "./call.js";

export function nativeSpectral(call: NativeCall): SpectralKernels {
  return {
    synthesize: (grid, coefficients, fields, signal) =>
      call("spectral.synthesize", { grid, coefficients, fields }, signal),
    analyze: (grid, fields, coefficients, signal) => call("spectral.analyze", { grid, fields, coefficients }, signal),
    synthesizeWinds: (grid, coefficients, fields, signal) =>
      call("spectral.synthesizeWinds", { grid, coefficients, fields }, signal),
    analyzeWinds: (grid, fields, coefficients, signal) =>
      call("spectral.analyzeWinds", { grid, fields, coefficients }, signal),
  };
}
