import type { MinimizerKernels } from "../../core/kernels/minimizer.js";
import type { NativeCall } from "./call.js";

export function nativeMinimizer(call: NativeCall): MinimizerKernels {
  return {
    addScaled: (source, factor, target) => call("minimizer.addScaled", { source, factor, target }),
    squaredLengths: (vectors, squares) => call("minimizer.squaredLengths", { vectors, squares }),
    weigh: (departures, weights, squares) => call("minimizer.weigh", { departures, weights, squares }),
    conjugateStep: (search, products, limits, progress) =>
      call("minimizer.conjugateStep", { search, products, limits, progress }),
  };
}
