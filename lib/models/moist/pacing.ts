import type { MoistParameters } from "../../core/kernels/moist.js";
import { wholeSteps } from "../steps.js";

/**
 * How a forecast is cut into steps. Restarted again and again after one step or an even number, the leapfrog blows up
 * within weeks. So a forecast that is not whole segments takes shorter steps, an odd number of them to each segment.
 */
export function paceForecast(
  name: string,
  model: MoistParameters,
  hours: number,
): { paced: MoistParameters; steps: number } {
  const nominal = wholeSteps(name, hours, model.stepSeconds / 3600);
  if (nominal % model.segmentSteps === 0) return { paced: model, steps: nominal };
  const segments = Math.ceil(nominal / model.segmentSteps);
  const segmentSteps = Math.max(3, Math.ceil(nominal / segments)) | 1;
  const steps = segments * segmentSteps;
  return { paced: { ...model, segmentSteps, stepSeconds: (model.stepSeconds * nominal) / steps }, steps };
}
