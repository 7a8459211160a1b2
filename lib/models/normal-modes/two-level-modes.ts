import type { NormalModes } from "../../core/components/normal-modes.js";
import type { TwoLevelParameters } from "../../core/kernels/two-level.js";
import { GRAVITY } from "./normal-modes.js";

/**
 * The mean of the two levels has no divergence. Half their difference is a shallow-water system with Φ = ½ Δπ θ and
 * gH = Δπ S. Scaled by √2, the two share the energy that the model conserves: ½|v₁|² + ½|v₂|² + (Δπ/4S) θ².
 */
export function twoLevelModes(parameters: TwoLevelParameters, exnerDifference: number): NormalModes {
  const { truncation, latitudes, longitudes, staticStabilityKelvin } = parameters;
  const weight = Math.SQRT1_2;
  return {
    grid: { truncation, latitudes, longitudes },
    verticalModes: [
      {
        name: "barotropic",
        equivalentDepthMetres: Number.POSITIVE_INFINITY,
        eastwardWind: [weight, weight, 0, 0, 0],
        northwardWind: [0, 0, weight, weight, 0],
      },
      {
        name: "baroclinic",
        equivalentDepthMetres: (exnerDifference * staticStabilityKelvin) / GRAVITY,
        eastwardWind: [-weight, weight, 0, 0, 0],
        northwardWind: [0, 0, -weight, weight, 0],
        geopotential: [0, 0, 0, 0, weight * exnerDifference],
      },
    ],
  };
}
