import type { Backend } from "../../core/kernels/backend.js";
import { covarianceKernels } from "./covariance.js";
import { ensembleKernels } from "./ensembles.js";
import { ensrf } from "./ensrf.js";
import { etkf, letkf } from "./etkf.js";
import { excessVariance } from "./excess-variance.js";
import { denkf, stochasticEnkf } from "./gain.js";
import { hybridKernels } from "./hybrid.js";
import { inflationKernels } from "./inflation.js";
import { applyWeights } from "./interpolated-weights.js";
import { linearLorenz } from "./linear/lorenz.js";
import { linearHeights, linearTwoLevel } from "./linear/two-level.js";
import { lorenzKernels } from "./lorenz.js";
import { matrixKernels } from "./matrices.js";
import { minimizerKernels } from "./minimizer.js";
import { modeKernels } from "./modes.js";
import { moistKernels } from "./moist/index.js";
import { pressureLevelKernels } from "./pressure-levels.js";
import { rotatePerturbations } from "./rotation.js";
import { sigmaKernels } from "./sigma.js";
import { spectralKernels } from "./spectral.js";
import { stochasticKernels } from "./stochastic.js";
import { twoLevelKernels } from "./two-level.js";
import { verificationKernels } from "./verification.js";

/** Every kernel in plain TypeScript on the calling thread. It shares no numerical code with the native backend. */
export function referenceBackend(): Backend {
  return {
    info: { name: "reference", threads: 1 },
    spectral: spectralKernels,
    twoLevel: twoLevelKernels,
    pressureLevels: pressureLevelKernels,
    moist: moistKernels,
    stochastic: stochasticKernels,
    lorenz: lorenzKernels,
    linear: { twoLevel: linearTwoLevel, heights: linearHeights, lorenz: linearLorenz },
    filters: { ensrf, etkf, letkf },
    updates: { applyWeights, denkf, stochasticEnkf, excessVariance, rotatePerturbations },
    ensembles: ensembleKernels,
    inflation: inflationKernels,
    hybrid: hybridKernels,
    matrices: matrixKernels,
    modes: modeKernels,
    covariance: covarianceKernels,
    minimizer: minimizerKernels,
    verification: verificationKernels,
    sigma: sigmaKernels,
  };
}
