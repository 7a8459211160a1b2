import type { EnsembleKernels } from "../../core/kernels/ensembles.js";
import type { NativeCall } from "./call.js";

export function nativeEnsembles(call: NativeCall): EnsembleKernels {
  return {
    copy: (source, target) => call("ensembles.copy", { source, target }),
    firstUnboundedMember: (ensemble, limit) => call("ensembles.firstUnboundedMember", { ensemble, limit }),
    moments: (ensemble, mean, variance) => call("ensembles.moments", { ensemble, mean, variance }),
    async score(ensemble, truth, weights) {
      const [squaredError, variance] = await call<Float64Array>("ensembles.score", { ensemble, truth, weights });
      return { squaredError, variance };
    },
    multiplySparse: (matrix, input, output) => call("ensembles.multiplySparse", { matrix, input, output }),
    scalePerturbations: (ensemble, factor) => call("ensembles.scalePerturbations", { ensemble, factor }),
    relaxPerturbations: (analysis, background, alpha) =>
      call("ensembles.relaxPerturbations", { analysis, background, alpha }),
    relaxSpread: (analysis, backgroundVariance, alpha) =>
      call("ensembles.relaxSpread", { analysis, backgroundVariance, alpha }),
    addCentredSamples: (ensemble, samples, picks, scale) =>
      call("ensembles.addCentredSamples", { ensemble, samples, picks, scale }),
  };
}
