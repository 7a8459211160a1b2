import type { Backend, VectorLevel } from "../../core/kernels/backend.js";
import { loadAddon } from "./addon.js";
import { nativeCall } from "./call.js";
import { nativeCovariance } from "./covariance.js";
import { nativeEnsembles } from "./ensembles.js";
import { nativeFilters } from "./filters.js";
import { nativeHybrid } from "./hybrid.js";
import { nativeInflation } from "./inflation.js";
import { nativeLinear } from "./linear.js";
import { nativeLorenz } from "./lorenz.js";
import { nativeMatrices } from "./matrices.js";
import { nativeMinimizer } from "./minimizer.js";
import { nativeModes } from "./modes.js";
import { nativeMoist } from "./moist.js";
import { nativePressureLevels } from "./pressure-levels.js";
import { nativeSigma } from "./sigma.js";
import { nativeSpectral } from "./spectral.js";
import { nativeStochastic } from "./stochastic.js";
import { nativeTwoLevel } from "./two-level.js";
import { nativeUpdates } from "./updates.js";
import { nativeVerification } from "./verification.js";

/** At most `threads` threads compute at once, however many of this backend's calls are in flight. */
export function nativeBackend(threads: number, vectorLevel: VectorLevel): Backend {
  const addon = loadAddon();
  const call = nativeCall(addon, addon.createEngine(threads, vectorLevel));
  return {
    info: { name: "native", threads, vectorLevel, blas: addon.blas },
    spectral: nativeSpectral(call),
    twoLevel: nativeTwoLevel(call),
    moist: nativeMoist(call),
    pressureLevels: nativePressureLevels(call),
    stochastic: nativeStochastic(call),
    lorenz: nativeLorenz(call),
    linear: nativeLinear(call),
    filters: nativeFilters(call),
    updates: nativeUpdates(call),
    ensembles: nativeEnsembles(call),
    inflation: nativeInflation(call),
    hybrid: nativeHybrid(call),
    matrices: nativeMatrices(call),
    modes: nativeModes(call),
    covariance: nativeCovariance(call),
    minimizer: nativeMinimizer(call),
    verification: nativeVerification(call),
    sigma: nativeSigma(call),
  };
}
