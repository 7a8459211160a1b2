import type { CovarianceKernels } from "./covariance.js";
import type { EnsembleKernels } from "./ensembles.js";
import type { FilterKernels } from "./filters.js";
import type { HybridKernels } from "./hybrid.js";
import type { InflationKernels } from "./inflation.js";
import type { LinearKernels } from "./linear.js";
import type { LorenzKernels } from "./lorenz.js";
import type { MatrixKernels } from "./matrices.js";
import type { MinimizerKernels } from "./minimizer.js";
import type { ModeKernels } from "./modes.js";
import type { MoistKernels } from "./moist.js";
import type { PressureLevelKernels } from "./pressure-levels.js";
import type { SigmaKernels } from "./sigma.js";
import type { SpectralKernels } from "./spectral.js";
import type { StochasticKernels } from "./stochastic.js";
import type { TwoLevelKernels } from "./two-level.js";
import type { UpdateKernels } from "./updates.js";
import type { VerificationKernels } from "./verification.js";

export type BackendName = "native" | "reference";
export type VectorLevel = "baseline" | "avx2" | "avx512";

export interface BackendInfo {
  readonly name: BackendName;
  readonly threads: number;
  /** Native only. */
  readonly vectorLevel?: VectorLevel;
  readonly blas?: { readonly configuration: string; readonly kernel: string };
}

/**
 * Every numerical kernel. A call is coarse, works on typed arrays, and rejects with a coded EnsdaError on bad input.
 * Kernels named with a verb change their ensemble in place; after an abort its values are unspecified.
 */
export interface Backend {
  readonly info: BackendInfo;
  readonly spectral: SpectralKernels;
  readonly twoLevel: TwoLevelKernels;
  readonly pressureLevels: PressureLevelKernels;
  readonly moist: MoistKernels;
  readonly stochastic: StochasticKernels;
  readonly lorenz: LorenzKernels;
  readonly linear: LinearKernels;
  readonly filters: FilterKernels;
  readonly updates: UpdateKernels;
  readonly ensembles: EnsembleKernels;
  readonly inflation: InflationKernels;
  readonly hybrid: HybridKernels;
  readonly matrices: MatrixKernels;
  readonly modes: ModeKernels;
  readonly covariance: CovarianceKernels;
  readonly minimizer: MinimizerKernels;
  readonly verification: VerificationKernels;
  readonly sigma: SigmaKernels;
}
