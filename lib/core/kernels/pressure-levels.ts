import type { Ensemble } from "../ensemble.js";

/** The columns of a σ-coordinate model, lowest level first, and the pressures to find in them. */
export interface PressureLevelProblem {
  readonly sigma: Float64Array;
  /** One more than `sigma`, falling from 1 to 0, with each level between two. */
  readonly halfSigma: Float64Array;
  /** In metres, at each point of a field. */
  readonly surfaceHeights: Float64Array;
  readonly pressuresPa: Float64Array;
  /** R/g: the scale height of air at 1 K. */
  readonly metresPerKelvin: number;
  /** Γ, at which the air warms downward from the lowest level. */
  readonly lapseKelvinPerMetre: number;
}

export interface PressureLevelKernels {
  /**
   * From members of u, v, T and q on each σ level and then ps, to u, v, T, q and height on each pressure.
   * Values are linear in ln p between levels and constant beyond them, but T ∝ p^(RΓ/g) under the lowest.
   * Heights are hydrostatic in layers that are isothermal between half levels and, below ground, in that T.
   */
  interpolate(problem: PressureLevelProblem, states: Ensemble, fields: Ensemble, signal?: AbortSignal): Promise<void>;
}
