import type { Ensemble } from "../ensemble.js";

export const INTEGRATORS = ["rk4", "implicit-midpoint"] as const;

/**
 * The implicit midpoint rule iterates m ← x + ½ Δt f(m) from m = x, until Σ (change in m)² ≤ 1e-26 Σ (1 + x²), and
 * steps to 2m − x. A member that has not converged after 100 iterations becomes NaN.
 */
export type Integrator = (typeof INTEGRATORS)[number];

interface Stepping {
  readonly integrator: Integrator;
  /** In the model's time units. */
  readonly step: number;
}

interface Ring extends Stepping {
  /** Fⱼ at each of the ring's points, of which there are at least four. */
  readonly forcing: Float64Array;
  readonly damping: number;
}

export type LorenzParameters =
  /** A member is x, y, z. */
  | (Stepping & { readonly system: "lorenz-63"; readonly sigma: number; readonly rho: number; readonly beta: number })
  /** ẋⱼ = xⱼ₋₁ (xⱼ₊₁ − xⱼ₋₂) − γ xⱼ + Fⱼ + cⱼ xⱼ, where `feedback`, if given, is cⱼ at each point. */
  | (Ring & { readonly system: "lorenz-96"; readonly feedback?: Float64Array })
  /**
   * A member is the fields x, h, ḣ. With w = (1 − η) x + η h and (L h)ⱼ = hⱼ − α² (hⱼ₋₁ − 2hⱼ + hⱼ₊₁),
   * ẋⱼ = xⱼ₋₁ wⱼ₊₁ − xⱼ₋₂ wⱼ₋₁ − γ xⱼ + Fⱼ and ε² ḧ = x − L h. A step is half a step of x by the integrator with h held,
   * a whole step of the waves by the implicit midpoint rule, solved directly, with x held, and the other half of x.
   */
  | (Ring & {
      readonly system: "slow-fast";
      readonly eta: number;
      readonly alphaSquared: number;
      readonly epsilon: number;
    });

export interface LorenzKernels {
  /**
   * Steps in place. A member that blows up comes back non-finite, and leaves the others as they would have been.
   * `noise` is for rings: each of its members holds, step after step, what is added to Fⱼ throughout that step.
   */
  forecast(
    model: LorenzParameters,
    ensemble: Ensemble,
    steps: number,
    noise: Ensemble | undefined,
    signal?: AbortSignal,
  ): Promise<void>;
}
