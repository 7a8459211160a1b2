import type { Ensemble } from "../ensemble.js";

/** Two vertical coordinates over the same columns. Levels are counted from the lowest. */
export interface SigmaInterpolation {
  /**
   * In a column, source level k lies at the pressure sourcePascals[k] + sourceSigma[k] × its surface pressure. One of the
   * two is all zeros for pressure levels or for σ levels.
   */
  readonly sourcePascals: Float64Array;
  readonly sourceSigma: Float64Array;
  /** Of the source's ground in each column, in m²/s². */
  readonly sourceGeopotential: Float64Array;
  readonly targetSigma: Float64Array;
  readonly targetGeopotential: Float64Array;
}

export interface SigmaKernels {
  /**
   * Fills `target` with `source` on σ levels over other ground. A member of either is u, v, T and q, each level after
   * level, then the surface pressure. Fields are linear in ln p between source levels and constant beyond them, except
   * that T rises by 6.5 K/km below the lowest. The surface pressure follows dΦ = −R T d ln p along that profile.
   */
  interpolate(levels: SigmaInterpolation, source: Ensemble, target: Ensemble, signal?: AbortSignal): Promise<void>;
}
