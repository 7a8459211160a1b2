import type { AnalysisProblem, LocalizationProblem } from "../../core/kernels/filters.js";
import type { UpdateKernels } from "../../core/kernels/updates.js";
import type { NativeCall } from "./call.js";
import type { Localizations } from "./localizations.js";

export function nativeUpdates(call: NativeCall, localizations: Localizations): UpdateKernels {
  async function applyGain(
    kernel: string,
    args: { problem: AnalysisProblem; noise?: object },
    given: LocalizationProblem | undefined,
    signal: AbortSignal | undefined,
  ): Promise<void> {
    if (given === undefined) return call(kernel, args, signal);
    // Like a serial filter, the gain needs the distances between observations.
    const localization = await localizations.handleFor(args.problem, given, { isSerial: true, signal });
    return call(kernel, { ...args, localization }, signal);
  }
  return {
    applyWeights: (ensemble, weights, interpolation, signal) =>
      call("updates.applyWeights", { ensemble, weights, interpolation }, signal),
    denkf: (problem, localization, signal) => applyGain("updates.denkf", { problem }, localization, signal),
    stochasticEnkf: (problem, noise, localization, signal) =>
      applyGain("updates.stochasticEnkf", { problem, noise }, localization, signal),
    excessVariance: (background, analysed, target, excess, signal) =>
      call<number>("updates.excessVariance", { background, analysed, target, excess }, signal),
    rotatePerturbations: (ensemble, normals, signal) =>
      call("updates.rotatePerturbations", { ensemble, normals }, signal),
  };
}
