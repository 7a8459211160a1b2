import { z } from "zod";
import { MOST_LEVELS, type MoistParameters } from "../../core/kernels/moist.js";

export type SigmaLevels = Pick<MoistParameters, "sigma" | "halfSigma">;

/** The levels of Li (2007). All but the highest are in the middle of their layers. */
export const SEVEN_LEVELS = [0.95, 0.835, 0.685, 0.51, 0.34, 0.2, 0.08];
const SEVEN_LAYERS = [1, 0.9, 0.77, 0.6, 0.42, 0.26, 0.14, 0];

function isLevels(given: unknown): boolean {
  const count = Array.isArray(given) ? given.length : given;
  if (typeof count !== "number" || !Number.isInteger(count) || count < 2 || count > MOST_LEVELS) return false;
  if (!Array.isArray(given)) return true;
  return given.every((sigma, level) => typeof sigma === "number" && sigma > 0 && sigma < (given[level - 1] ?? 1));
}

export const levelsSchema = z.custom<number | readonly number[]>(isLevels, {
  error: `expected a count of 2 to ${MOST_LEVELS} levels, or as many values of σ between 1 and 0, from the ground up`,
});

/** A count gives layers of equal mass. A list other than Li's has its half levels midway between its full ones. */
export function sigmaLevels(levels: number | readonly number[]): SigmaLevels {
  if (typeof levels === "number") {
    return {
      sigma: Float64Array.from({ length: levels }, (_, level) => (levels - level - 0.5) / levels),
      halfSigma: Float64Array.from({ length: levels + 1 }, (_, half) => (levels - half) / levels),
    };
  }
  const midway = levels.slice(1).map((sigma, below) => (levels[below] + sigma) / 2);
  const halves = levels.join() === SEVEN_LEVELS.join() ? SEVEN_LAYERS : [1, ...midway, 0];
  return { sigma: Float64Array.from(levels), halfSigma: Float64Array.from(halves) };
}

/** Δσ, each layer's share of the mass of a column. */
export function layerThicknesses({ sigma, halfSigma }: SigmaLevels): Float64Array {
  return sigma.map((_, level) => halfSigma[level] - halfSigma[level + 1]);
}
