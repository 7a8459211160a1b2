import type { ModeKernels } from "../../core/kernels/modes.js";
import type { NativeCall } from "./call.js";
import { localizationsOf } from "./localizations.js";

export function nativeModes(call: NativeCall): ModeKernels {
  const localizations = localizationsOf(call);
  return {
    innerProducts: (first, second, products, signal) =>
      call("modes.innerProducts", { first, second, products }, signal),
    addCombinations: (weights, basis, target, signal) =>
      call("modes.addCombinations", { weights, basis, target }, signal),
    principalAxes: (vectors, axes, squares, signal) => call("modes.principalAxes", { vectors, axes, squares }, signal),
    async localizedProducts(samples, given, vectors, products, signal) {
      const localization = await localizations.handleFor({ ensemble: vectors }, given, { isSerial: false, signal });
      return call("modes.localizedProducts", { samples, localization, vectors, products }, signal);
    },
  };
}
