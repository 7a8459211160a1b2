import type { Ensemble } from "../ensemble.js";
import type { SpectralGrid } from "./spectral.js";

/** A state made of whole fields on a Gaussian grid: u on each level, v on each level, then the scalars. */
export interface SphericalFields {
  readonly grid: SpectralGrid;
  readonly windLevels: number;
  /** Every other field, such as temperature on each level and surface pressure. */
  readonly scalars: number;
}

/**
 * A square root of a covariance on the sphere. Its variables are vorticity on each level, divergence on each level and
 * the scalars, on the unit sphere. A control vector has a set of coefficients for each, laid out as a spectrum is.
 */
export interface SpectralRoot extends SphericalFields {
  /** variables × variables × (T + 1): for each total wavenumber, a root of the covariance of the unbalanced parts. */
  readonly roots: Float64Array;
  /**
   * (variables − levels) × levels × (T + 1): how much of each level's Φ is added to divergence and the scalars, where
   * ∇²Φ = ∇·(sin φ ∇ψ).
   */
  readonly balance: Float64Array;
  /** Multiplies each element of the state, last of all. */
  readonly factors: Float64Array;
}

/** output(a, j) = Σ over fields b and |k| ≤ reach of weights(a, b, reach + k) × input(b, j + k), round a ring. */
export interface RingStencil {
  readonly points: number;
  readonly fields: number;
  /** At most half the points. */
  readonly reach: number;
  readonly weights: Float64Array;
}

/** Each fills every member of `output` from that member of `input`. */
export interface CovarianceKernels {
  applySpectral(root: SpectralRoot, input: Ensemble, output: Ensemble, signal?: AbortSignal): Promise<void>;
  adjointSpectral(root: SpectralRoot, input: Ensemble, output: Ensemble, signal?: AbortSignal): Promise<void>;
  convolveRing(stencil: RingStencil, input: Ensemble, output: Ensemble, signal?: AbortSignal): Promise<void>;
  scaleElements(factors: Float64Array, input: Ensemble, output: Ensemble, signal?: AbortSignal): Promise<void>;
}
