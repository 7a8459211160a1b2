import type { VerificationKernels } from "../../core/kernels/verification.js";
import type { NativeCall } from "./call.js";

export function nativeVerification(call: NativeCall): VerificationKernels {
  return {
    ranks: (ensemble, target, below, ties) => call("verification.ranks", { ensemble, target, below, ties }),
    distances: (ensemble, target, toTarget, betweenMembers) =>
      call("verification.distances", { ensemble, target, toTarget, betweenMembers }),
    principalVariances: (ensemble, weights, variances) =>
      call("verification.principalVariances", { ensemble, weights, variances }),
    principalAxes: (ensemble, weights, variances, axes) =>
      call("verification.principalAxes", { ensemble, weights, variances, axes }),
  };
}
