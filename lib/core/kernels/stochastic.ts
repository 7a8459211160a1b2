import type { Ensemble } from "../ensemble.js";
import type { SpectralGrid } from "./spectral.js";
import type { TwoLevelParameters } from "./two-level.js";

/**
 * A random pattern for each member. A step takes every coefficient c to ρ c + √(1 − ρ²) σ ε. At step s of a call,
 * doubles 4b…4b + 3 get their ε from the Threefry words w of the counter (b, s, 0, 0): with u = (w + ½) / 2³², each
 * pair of words gives √(−2 ln u₁) times the cosine and the sine of 2π (u₂ − ½).
 */
export interface Patterns {
  /** One set of spherical-harmonic coefficients a member, advanced in place. */
  readonly coefficients: Ensemble;
  /** The standard deviation of a real harmonic of each degree 0…T. The field's variance is Σ (2n + 1) σ². */
  readonly deviations: Float64Array;
  /** ρ, from one step to the next. */
  readonly correlation: number;
  /** Four 32-bit words a member, new for each call. */
  readonly keys: Float64Array;
}

export interface ScaledPatterns {
  readonly patterns: Patterns;
  readonly scale: number;
}

/** Each model's kernel says how it applies them. */
export interface RandomForcing {
  readonly skeb?: ScaledPatterns;
  readonly sppt?: ScaledPatterns;
}

/** ∂θ/∂t = steady + diurnal sin(2πt / 1 day) + eddyPerSecond × (θ − its zonal mean). The arrays are coefficients in K/s. */
export interface ImposedHeating {
  readonly steady: Float64Array;
  readonly diurnal: Float64Array;
  readonly eddyPerSecond: number;
  readonly startSeconds: number;
}

/** Backscatter's dissipation rate is found at the first step of a call, and again after this many. */
export const BACKSCATTER_STEPS = 3;

/** Tendencies that are found at the start of each step, after the patterns have advanced, and held through it. */
export interface TwoLevelForcing {
  /** ∂ψ/∂t = scale × |√K v| × pattern at each level, on the unit sphere, where −K v is the diffusion of its wind. */
  readonly skeb?: ScaledPatterns;
  /** Drag and relaxation are multiplied by 1 + scale × pattern, which is kept between 0 and 2. */
  readonly sppt?: ScaledPatterns;
  readonly heating?: ImposedHeating;
}

export interface StochasticKernels {
  advancePatterns(grid: SpectralGrid, patterns: Patterns, steps: number, signal?: AbortSignal): Promise<void>;
  /** `twoLevel.forecast` with a forcing. */
  forecastTwoLevel(
    model: TwoLevelParameters,
    forcing: TwoLevelForcing,
    ensemble: Ensemble,
    steps: number,
    signal?: AbortSignal,
  ): Promise<void>;
}
