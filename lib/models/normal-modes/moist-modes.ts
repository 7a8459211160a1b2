/**
 * The vertical structure of the σ-level model about an isothermal rest at Tᵣ and pᵣ, over flat ground. With
 * xₖ = √(cₚ Δσₖ / Tᵣ) Tₖ and a last x = √(R Tᵣ) pₛ/pᵣ, the dry energy is ½ Σ Δσ |v|² + ½ |x|². The mass field drives the
 * winds through P = R G T + R Tᵣ pₛ/pᵣ, which is √Δσ P = F x, and in return ∂x/∂t = −Fᵀ √Δσ D. So each eigenvector of F Fᵀ
 * is a shallow-water system, with gH its eigenvalue. F has one more column than rows, and the x with F x = 0 stands still.
 */

import { dotOf } from "../../core/arithmetic.js";
import type { NormalModes, VerticalMode } from "../../core/components/normal-modes.js";
import { GAS_CONSTANT, HEAT_CAPACITY, REFERENCE_KELVIN } from "../../core/kernels/moist.js";
import { type MoistGrid, REFERENCE_PASCALS } from "../moist/state.js";
import { gramEigenpairs } from "./gram-eigenpairs.js";
import { GRAVITY } from "./normal-modes.js";

/** Gₖⱼ of the hydrostatic equation. */
function hydrostatic({ sigma, halfSigma }: MoistGrid, level: number, layer: number): number {
  return layer > level ? 0 : Math.log(halfSigma[layer] / (layer === level ? sigma[layer] : halfSigma[layer + 1]));
}

/** The x of length 1 with F x = 0. All but the last column of F are lower triangular. */
function stillDirection(factor: readonly number[][]): number[] {
  const direction = [...factor.map(() => 0), 1];
  for (const [level, row] of factor.entries()) direction[level] = -dotOf(row, direction) / row[level];
  const length = Math.hypot(...direction);
  return direction.map((value) => value / length);
}

export function moistModes(parameters: MoistGrid): NormalModes {
  const { truncation, latitudes, longitudes, sigma, halfSigma } = parameters;
  const roots = Array.from(sigma, (_, level) => Math.sqrt(halfSigma[level] - halfSigma[level + 1]));
  const none = roots.map(() => 0);
  const perKelvin = roots.map((root) => root * Math.sqrt(HEAT_CAPACITY / REFERENCE_KELVIN));
  const surfaceSpeed = Math.sqrt(GAS_CONSTANT * REFERENCE_KELVIN);
  const factor = roots.map((root, level) => [
    ...perKelvin.map((scale, layer) => (root * GAS_CONSTANT * hydrostatic(parameters, level, layer)) / scale),
    root * surfaceSpeed,
  ]);
  /** From weights on u, or on v, and on x to weights on the state's fields. */
  const weights = (winds: readonly number[], mass: readonly number[]) => ({
    eastwardWind: [...winds, ...none, ...none, ...none, 0],
    northwardWind: [...none, ...winds, ...none, ...none, 0],
    geopotential: [
      ...none,
      ...none,
      ...perKelvin.map((scale, level) => scale * mass[level]),
      ...none,
      (mass[roots.length] * surfaceSpeed) / REFERENCE_PASCALS,
    ],
  });
  const columns = factor[0].map((_, column) => factor.map((row) => row[column]));
  const moving = gramEigenpairs(factor).map(({ value, vector }, mode): VerticalMode => {
    const signed = vector.map((entry) => (vector[0] < 0 ? -entry : entry));
    return {
      name: mode === 0 ? "external" : `internal ${mode}`,
      equivalentDepthMetres: value / GRAVITY,
      ...weights(
        signed.map((entry, level) => entry * roots[level]),
        columns.map((column) => dotOf(column, signed)),
      ),
    };
  });
  const still = { name: "stationary", equivalentDepthMetres: 0, ...weights(none, stillDirection(factor)) };
  return { grid: { truncation, latitudes, longitudes }, verticalModes: [...moving, still] };
}
