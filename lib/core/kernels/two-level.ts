import type { Ensemble } from "../ensemble.js";
import type { SpectralGrid } from "./spectral.js";

export interface TwoLevelParameters extends SpectralGrid {
  readonly stepSeconds: number;
  /** The e-folding time of ∇⁸ diffusion at the truncation. */
  readonly diffusionSeconds: number;
  readonly dragSeconds: number;
  readonly relaxationSeconds: number;
  readonly staticStabilityKelvin: number;
  /** The equator-to-pole contrast C of θₑ = ¼ C cos 2φ (2 + sin² 2φ). */
  readonly equilibriumContrastKelvin: number;
}

/**
 * A member is five grid fields: u at 750 hPa, u at 250, v at 750, v at 250, θ. Every kernel first truncates it and drops
 * its barotropic divergence. Non-finite input is refused with ENSDA_NOT_FINITE; a member that blows up during a
 * forecast comes back non-finite, for the caller to find.
 */
export interface TwoLevelKernels {
  /** RK4 steps in place. Zero steps only projects the members onto the model's space. */
  forecast(model: TwoLevelParameters, ensemble: Ensemble, steps: number, signal?: AbortSignal): Promise<void>;
  /** Fills each member of `heights` with two fields in metres: 750 hPa, then 250 hPa. */
  heights(model: TwoLevelParameters, ensemble: Ensemble, heights: Ensemble, signal?: AbortSignal): Promise<void>;
  /** Fills `target` with `source` at another resolution, cutting or zero-padding the spectrum. */
  regrid(from: SpectralGrid, source: Ensemble, to: SpectralGrid, target: Ensemble, signal?: AbortSignal): Promise<void>;
}
