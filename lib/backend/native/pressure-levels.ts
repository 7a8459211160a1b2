import type { PressureLevelKernels } from "../../core/kernels/pressure-levels.js";
import type { NativeCall } from "./call.js";

export function nativePressureLevels(call: NativeCall): PressureLevelKernels {
  return {
    interpolate: (problem, states, fields, signal) =>
      call("pressureLevels.interpolate", { problem, states, fields }, signal),
  };
}
