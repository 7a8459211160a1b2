import { z } from "zod";
import type { NormalModes } from "../../core/components/normal-modes.js";
import { refuseLength } from "../../core/errors.js";
import { parseOptions } from "../../core/options.js";

/** The value that turns an equivalent depth H into a wave speed √(gH), in m/s². */
export const GRAVITY = 9.80616;

const count = z.int().min(1);
const weights = z.array(z.number());

const verticalModeSchema = z
  .strictObject({
    name: z.string().min(1),
    equivalentDepthMetres: z.custom<number>((depth) => typeof depth === "number" && depth >= 0, {
      error: "expected a positive number, 0 or Infinity",
    }),
    eastwardWind: weights,
    northwardWind: weights,
    geopotential: weights.optional(),
  })
  .refine((mode) => Number.isFinite(mode.equivalentDepthMetres) === (mode.geopotential !== undefined), {
    error: "a mode of finite depth needs a geopotential, and one of infinite depth has none",
  });

export const normalModesSchema = z.strictObject({
  grid: z.object({ truncation: count, latitudes: count, longitudes: count }),
  verticalModes: z.array(verticalModeSchema).min(1),
});

/** Refuses a structure that does not fit states of `size` elements. */
export function checkNormalModes(normalModes: NormalModes, size: number): void {
  const { grid, verticalModes } = parseOptions("normalModes", normalModesSchema, normalModes);
  const points = grid.latitudes * grid.longitudes;
  for (const { name, eastwardWind, northwardWind, geopotential = eastwardWind } of verticalModes) {
    const misfit = [eastwardWind, northwardWind, geopotential].find(({ length }) => length * points !== size);
    if (!misfit) continue;
    const found = `"${name}" weighs ${misfit.length} fields of ${points} points`;
    refuseLength(`normalModes: ${found}, but a state has ${size} elements`);
  }
}
