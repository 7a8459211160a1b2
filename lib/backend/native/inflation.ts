import type { InflationKernels } from "../../core/kernels/inflation.js";
import type { NativeCall } from "./call.js";
import { localizationsOf } from "./localizations.js";

export function nativeInflation(call: NativeCall): InflationKernels {
  const localizations = localizationsOf(call);
  return {
    async anderson(problem, given, field, signal) {
      const use = { isSerial: false, signal };
      const localization = given === undefined ? undefined : await localizations.handleFor(problem, given, use);
      return call("inflation.anderson", { problem, localization, field }, signal);
    },
    async localSums(problem, given, sums, signal) {
      const shape = { ensemble: { size: problem?.stateSize } };
      const localization = await localizations.handleFor(shape, given, { isSerial: false, signal });
      return call("inflation.localSums", { problem, localization, sums }, signal);
    },
  };
}
