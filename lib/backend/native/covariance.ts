import type { CovarianceKernels } from "../../core/kernels/covariance.js";
import type { NativeCall } from "./call.js";

export function nativeCovariance(call: NativeCall): CovarianceKernels {
  return {
    applySpectral: (root, input, output, signal) => call("covariance.applySpectral", { root, input, output }, signal),
    adjointSpectral: (root, input, output, signal) =>
      call("covariance.adjointSpectral", { root, input, output }, signal),
    convolveRing: (stencil, input, output, signal) =>
      call("covariance.convolveRing", { stencil, input, output }, signal),
    scaleElements: (factors, input, output, signal) =>
      call("covariance.scaleElements", { factors, input, output }, signal),
  };
}
