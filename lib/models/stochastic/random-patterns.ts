import { z } from "zod";
import type { ModelSetup } from "../../core/components/model.js";
import type { Context } from "../../core/context.js";
import type { Ensemble } from "../../core/ensemble.js";
import type { Locations } from "../../core/locations.js";
import { parseOptions } from "../../core/options.js";
import type { SavedState } from "../../core/saving/savable.js";
import { gridLocations, quadraticGrid, truncationSchema } from "../../grids/spectral-grid.js";
import { lengthKmSchema, type PatternScales, startPatterns, timeHoursSchema } from "./spherical-patterns.js";

export interface RandomPatternOptions extends PatternScales {
  /** The triangular truncation. The grid is the two-level model's for it. */
  truncation: number;
  /** Default 1. */
  sd?: number;
  /** Keys the streams and the saved state, so give each pattern of one model its own. Default "pattern". */
  name?: string;
}

export interface RandomPatterns {
  readonly locations: Locations;
  /** Moves on by `hours` and gives each member's field. It may be called many times with one context. */
  advance(hours: number, context: Context): Promise<Ensemble>;
  save(): SavedState;
  restore(state: SavedState): void;
}

const schema = z.strictObject({
  truncation: truncationSchema,
  lengthKm: lengthKmSchema,
  timeHours: timeHoursSchema,
  sd: z.number().min(0).default(1),
  name: z.string().min(1).default("pattern"),
});
const hoursSchema = z.number().min(0);

/** A Gaussian AR(1) pattern on the sphere for each member of a run. Call it from a model's `start`. */
export async function randomPatterns(options: RandomPatternOptions, setup: ModelSetup): Promise<RandomPatterns> {
  const { truncation, sd, name, ...scales } = parseOptions("randomPatterns", schema, options);
  const grid = quadraticGrid(truncation);
  const patterns = await startPatterns(name, grid, scales, setup);
  let calls = 0;
  return {
    locations: gridLocations(grid),
    async advance(hours, context) {
      parseOptions("randomPatterns.advance.hours", hoursSchema, hours);
      const process = patterns.forSteps(hours, context, `${name}/${calls++}`);
      await context.backend.stochastic.advancePatterns(grid, process, 1, context.signal);
      const fields = await patterns.fields(context);
      for (let index = 0; index < fields.values.length; index++) fields.values[index] *= sd;
      return fields;
    },
    save: () => ({ [name]: patterns.save(), [`${name} calls`]: Float64Array.of(calls) }),
    restore(state) {
      patterns.restore(state[name]);
      calls = parseOptions(`the saved "${name} calls"`, z.int().min(0), state[`${name} calls`]?.[0]);
    },
  };
}
