import { z } from "zod";
import { configurable } from "../../core/components/configurable.js";
import type { Model } from "../../core/components/model.js";
import { parseOptions } from "../../core/options.js";
import { describeState } from "../../grids/describe-state.js";
import { HOURS_PER_TIME_UNIT, lorenzDynamics, type SteppingOptions, steppingShape } from "./common.js";

export interface Lorenz63Options extends SteppingOptions {
  /** Default 10. */
  sigma?: number;
  /** Default 28. */
  rho?: number;
  /** Default 8/3. */
  beta?: number;
}

const lorenz63Schema = z.strictObject({
  sigma: z.number().positive().default(10),
  rho: z.number().default(28),
  beta: z
    .number()
    .positive()
    .default(8 / 3),
  ...steppingShape(0.01),
});

/** Lorenz's (1963) convection: ẋ = σ (y − x), ẏ = x (ρ − z) − y, ż = x y − β z. */
export function lorenz63(options: Lorenz63Options = {}): Model {
  const { spinupDays, ...settings } = parseOptions("lorenz63", lorenz63Schema, options);
  return {
    // The orbit from near the origin passes close to a fixed point, and lingers there. This start avoids that.
    ...lorenzDynamics(
      "lorenz-63",
      { system: "lorenz-63", ...settings },
      (random) => Float64Array.of(random.normal(), random.normal(), 0.75 * settings.rho + random.normal()),
      spinupDays,
    ),
    ...describeState([{ name: "x" }, { name: "y" }, { name: "z" }]),
    norm: { weights: new Float64Array(3).fill(1 / 3), units: "", timeMean: "mean" },
  };
}
configurable(lorenz63, "in-process model", "lorenz-63", lorenz63Schema, { timeUnitHours: HOURS_PER_TIME_UNIT });
