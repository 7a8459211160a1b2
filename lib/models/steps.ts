import { refuse } from "../core/errors.js";

/** The number of time steps in a forecast, which must be whole: rounding it would shift the clock unnoticed. */
export function wholeSteps(modelName: string, hours: number, stepHours: number): number {
  const steps = Math.round(hours / stepHours);
  if (steps >= 0 && Math.abs(hours / stepHours - steps) <= 1e-9 * Math.max(1, steps)) return steps;
  refuse(
    `${modelName} cannot advance ${hours} h: that is not a whole number of its ${Number(stepHours.toPrecision(6))} h time steps. ` +
      "Change the interval or the model's step.",
  );
}
