import type { Ensemble } from "../ensemble.js";
import type { MoistPhysicsParameters } from "./moist-physics.js";
import type { SpectralGrid } from "./spectral.js";
import type { RandomForcing } from "./stochastic.js";

export const RADIUS_METRES = 6_371_220;
export const ROTATION_PER_SECOND = 7.292e-5;
/** In m/s². */
export const GRAVITY = 9.80616;
/** R and cₚ of dry air, in J/(kg K). κ = R / cₚ. */
export const GAS_CONSTANT = 287;
export const HEAT_CAPACITY = 1004;
/** T_ref, the isothermal atmosphere about which gravity waves are implicit. */
export const REFERENCE_KELVIN = 300;
export const MOST_LEVELS = 64;

/** Damping rates K in 1/s, zero or more. Each table is levels × (T + 1): level after level, by total wavenumber. */
export interface MoistDiffusion {
  readonly vorticity: Float64Array;
  readonly divergence: Float64Array;
  /** Of both T and q. */
  readonly scalars: Float64Array;
  /** c, a typical ∂T/∂ln p on each level in K. Diffusion acts on T − c ln pₛ: T on a pressure surface, to first order. */
  readonly lapseKelvin: Float64Array;
}

/** Level 0 is the lowest. Level k lies between half levels k (below) and k + 1 (above), Δσ apart. */
export interface MoistParameters extends SpectralGrid {
  /** L full levels, from 2 to MOST_LEVELS of them, each strictly inside its layer. */
  readonly sigma: Float64Array;
  /** L + 1 half levels, falling from 1 to 0. */
  readonly halfSigma: Float64Array;
  readonly stepSeconds: number;
  /** The time scheme starts afresh, and the fixers act, after this many steps of a call. One or more. */
  readonly segmentSteps: number;
  /** ν and α of the Robert–Asselin–Williams filter, each from 0 to 1. */
  readonly filterStrength: number;
  readonly filterShare: number;
  /** On the grid, in m²/s². The dynamics truncate it; the physics is given it as it is. */
  readonly surfaceGeopotential: Float64Array;
  /** On the grid, from 0 to 1. */
  readonly landFraction: Float64Array;
  readonly diffusion: MoistDiffusion;
  readonly physics: MoistPhysicsParameters;
}

/**
 * The random patterns advance at the start of each step, and r = scale × pattern serves all of that step's advances.
 *
 * - `sppt`: a column's physics, with its rain and evaporation, is multiplied by 1 + r, which is kept between 0 and 2.
 * - `skeb`: ∂ζₖ/∂t gains ∇²(a r |√K vₖ|), for the Earth's radius a and the wind of X⁰ at the start of the step. K is
 *   the lowest level's diffusion of vorticity, so that the top level's extra damping is not scattered back.
 */
export interface MoistForecastOptions extends RandomForcing {
  /** The time at which the members are valid. */
  readonly startHours: number;
  /**
   * For each member, 2 × points + 2 sums that are added to: a field of rain and one of evaporation in kg/m², then the
   * global means that the fixers added, of surface pressure in Pa and of water in kg/m².
   */
  readonly accumulate?: Ensemble;
}

/**
 * A member is 4L + 1 grid fields: u, v, T and q on each level, then pₛ. It is first analysed into ζ, D, T, q and
 * π = ln(pₛ / 1 Pa). Non-finite input is refused with ENSDA_NOT_FINITE; a member that blows up, or has pₛ ≤ 0, comes back
 * non-finite. Nothing clips q, whose spectral ripples go a little below zero: the physics must bear that.
 *
 * **Tendencies** F, with T′ = T − T_ref, Aₖ = vₖ·∇π and Cₖ = Dₖ + Aₖ:
 *
 *     ∂π/∂t = −Σ Δσⱼ Cⱼ
 *     σ̇ at half level k = (1 − σ there) ∂π/∂t + Σ over j < k of Δσⱼ Cⱼ, which is 0 at both ends
 *     W(X)ₖ = [σ̇ₖ (Xₖ₋₁ − Xₖ) + σ̇ₖ₊₁ (Xₖ − Xₖ₊₁)] / 2Δσₖ, for σ̇ ∂X/∂σ
 *     Gₖₖ = ln(halfSigmaₖ / σₖ), Gₖⱼ = ln(halfSigmaⱼ / halfSigmaⱼ₊₁) for j < k, 0 for j > k
 *     Φₖ = Φₛ + R Σ Gₖⱼ Tⱼ, and (ω/p)ₖ = Aₖ − Σ Gⱼₖ Δσⱼ Cⱼ / Δσₖ
 *     E = (ζ + f) (v, −u) − W(v) − R T′ ∇π
 *     ∂ζ/∂t = curl E, and ∂D/∂t = div E − ∇²(½|v|² + Φ + R T_ref π)
 *     ∂T/∂t = −∇·(v T′) + T′ D − W(T) + κ T ω/p, and ∂q/∂t = −∇·(v q) + q D − W(q)
 *
 * **An advance** over an interval τ takes a lagged state X⁻ and a centre state X⁰ to X⁺:
 *
 * 1. X⁺ = X⁻ + τ [F(X⁰) + P(X⁻) + L(½X⁺ + ½X⁻ − X⁰)]. The physics P is given τ and the time of X⁰. L is the gravity-wave
 *    part of F: ∂Dₖ/∂t = −∇²(R Σ Gₖⱼ Tⱼ + R T_ref π), ∂Tₖ/∂t = −κ T_ref Σ Gⱼₖ Δσⱼ Dⱼ / Δσₖ, ∂π/∂t = −Σ Δσⱼ Dⱼ.
 * 2. Diffusion: ζ⁺, D⁺ and q⁺ are divided by 1 + τK, and T⁺ becomes (T⁺ + τK c π⁺) / (1 + τK).
 *
 * **A segment** is `segmentSteps` steps, or what is left of the call. From a state X(0):
 *
 * 1. Its first step is two advances, unfiltered: X(½) from X⁻ = X⁰ = X(0) with τ = Δt/2, then X(1) from X⁻ = X(0) and
 *    X⁰ = X(½) with τ = Δt.
 * 2. Each later step is an advance with τ = 2Δt, then the filter on all five variables: with d = ½ν (X⁻ − 2X⁰ + X⁺), the
 *    next X⁻ is X⁰ + αd and the next X⁰ is X⁺ − (1 − α) d. The segment's result is that last X⁰.
 * 3. Every advance but the half one adds Δt times its rates of rain and evaporation to the sums.
 * 4. The fixers, with means by Gaussian quadrature. A constant added to π restores the mean of exp π to that of X(0).
 *    Then, with water the mean of exp π Σ Δσₖ qₖ / g, q is multiplied by target / water if both are positive. The target
 *    is the water of X(0), plus the segment's mean evaporation, less its mean rain.
 */
export interface MoistKernels {
  /** Steps in place. Zero steps only projects the members onto the model's space. */
  forecast(
    model: MoistParameters,
    ensemble: Ensemble,
    steps: number,
    options: MoistForecastOptions,
    signal?: AbortSignal,
  ): Promise<void>;
}
