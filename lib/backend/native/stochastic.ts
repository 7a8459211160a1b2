import type { StochasticKernels } from "../../core/kernels/stochastic.js";
import type { NativeCall } from "./call.js";

export function nativeStochastic(call: NativeCall): StochasticKernels {
  return {
    advancePatterns: (grid, patterns, steps, signal) =>
      call("stochastic.advancePatterns", { grid, patterns, steps }, signal),
    forecastTwoLevel: (model, forcing, ensemble, steps, signal) =>
      call("stochastic.forecastTwoLevel", { model, forcing, ensemble, steps }, signal),
  };
}
