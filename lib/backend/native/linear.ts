import type { ForecastDerivative, LinearKernels } from "../../core/kernels/linear.js";
import type { NativeHandle } from "./addon.js";
import type { NativeCall } from "./call.js";

/** Trajectories stay in native memory, which is freed when the derivative is collected. */
export function nativeLinear(call: NativeCall): LinearKernels {
  const sweeps = (model: string, trajectories: NativeHandle): ForecastDerivative => ({
    tangent: (ensemble, signal) => call(`linear.${model}Tangent`, { trajectories, ensemble }, signal),
    adjoint: (ensemble, signal) => call(`linear.${model}Adjoint`, { trajectories, ensemble }, signal),
  });
  return {
    twoLevel: async (model, heating, ensemble, steps, signal) =>
      sweeps("twoLevel", await call("linear.recordTwoLevel", { model, heating, ensemble, steps }, signal)),
    lorenz: async (model, ensemble, steps, noise, signal) =>
      sweeps("lorenz", await call("linear.recordLorenz", { model, ensemble, steps, noise }, signal)),
    async heights(model, states, keeping) {
      const trajectories = await call<NativeHandle>("linear.keepTwoLevelStates", { model, ensemble: states }, keeping);
      return {
        tangent: (ensemble, heights, signal) =>
          call("linear.heightsTangent", { trajectories, ensemble, heights }, signal),
        adjoint: (heights, ensemble, signal) =>
          call("linear.heightsAdjoint", { trajectories, heights, ensemble }, signal),
      };
    },
  };
}
