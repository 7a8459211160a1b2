/** A covariance that was estimated beforehand. */

import { z } from "zod";
import type { Covariance } from "../core/components/covariance.js";
import { refuse } from "../core/errors.js";
import { finiteArraySchema, parseOptions } from "../core/options.js";
import { type CovarianceEstimate, rootOfEstimate } from "./estimate.js";
import { reachOf } from "./ring.js";
import { scaledRoot, varianceFactorSchema } from "./roots.js";
import { type StateDescription, type Structure, structureOf } from "./structure.js";

const count = z.int().min(1);

const structureSchema = z.discriminatedUnion("form", [
  z.strictObject({
    form: z.literal("spectral"),
    grid: z.strictObject({ truncation: count, latitudes: count, longitudes: count }),
    windLevels: z.int().min(0),
    scalars: z.int().min(0),
  }),
  z.strictObject({ form: z.literal("ring"), points: count, fields: count }),
  z.strictObject({ form: z.literal("dense") }),
]);

/** Of the state, the roots and the balance. */
function lengthsOf(structure: Structure, size: number): number[] {
  if (structure.form === "dense") return [size, size * size, 0];
  if (structure.form === "ring") {
    const { points, fields } = structure;
    return [fields * points, fields * fields * (2 * reachOf(points) + 1), 0];
  }
  const { grid, windLevels, scalars } = structure;
  const [fields, degrees] = [2 * windLevels + scalars, grid.truncation + 1];
  const points = grid.latitudes * grid.longitudes;
  return [fields * points, fields ** 2 * degrees, (fields - windLevels) * windLevels * degrees];
}

export const estimateSchema: z.ZodType<CovarianceEstimate> = z
  .strictObject({
    model: z.string(),
    size: count,
    samples: count,
    structure: structureSchema,
    roots: finiteArraySchema,
    balance: finiteArraySchema,
    factors: finiteArraySchema,
  })
  .refine(({ structure, size, roots, balance, factors }) => {
    const found = [size, roots.length, balance.length];
    return factors.length === size && lengthsOf(structure, size).every((length, index) => length === found[index]);
  }, "its arrays do not have the lengths of its form");

export interface StoredCovarianceOptions {
  /** From `trainCovariance` or `readCovariance`. */
  estimate: CovarianceEstimate;
  /** Multiplies B, on top of the factor that it was trained with. Default 1. */
  varianceFactor?: number;
}

const storedSchema = z.strictObject({ estimate: estimateSchema, varianceFactor: varianceFactorSchema.default(1) });

/** A single analysis may have no model or locations, and then only the size can be compared. */
function checkSuits({ model, size, structure }: CovarianceEstimate, state: StateDescription): void {
  const trainedFor = `it was trained for ${model || "a state"}`;
  if (size !== state.size) refuse(`covariance: ${trainedFor}, with ${size} elements, and this state has ${state.size}`);
  if (!state.model) return;
  const [stored, found] = [structure, structureOf(state, structure.form)].map((each) => JSON.stringify(each));
  if (stored !== found) refuse(`covariance: ${trainedFor}, laid out as ${stored}, and ${state.model.name} is ${found}`);
}

export function storedCovariance(options: StoredCovarianceOptions): Covariance {
  const { estimate, varianceFactor } = parseOptions("storedCovariance", storedSchema, options);
  return {
    name: "stored",
    async start(setup) {
      checkSuits(estimate, setup);
      return scaledRoot(await rootOfEstimate(estimate.structure, estimate, setup), Math.sqrt(varianceFactor));
    },
  };
}
