import type { MoistForecastOptions, MoistParameters } from "../../../core/kernels/moist.js";
import type { ScaledPatterns } from "../../../core/kernels/stochastic.js";
import { advancePattern } from "../patterns.js";
import { type Sphere, sphereOf } from "../sphere.js";
import { degreesOf, gridFields, spectra, toGrid } from "./state.js";
import type { MemberRun } from "./stepper.js";

function backscatter(model: MoistParameters, sphere: Sphere, state: Float64Array, pattern: Float64Array): Float64Array {
  const roots = degreesOf(sphere).map((n) => Math.sqrt(model.diffusion.vorticity[n]));
  const damped = state.map((each, index) => roots[index % roots.length] * each);
  const { u, v } = gridFields(sphere, toGrid(sphere, damped));
  const tendency = new Float64Array(state.length);
  for (const [level, vorticity] of spectra(sphere, tendency).vorticity.entries()) {
    const streamfunction = pattern.map((each, at) => each * Math.hypot(u[level][at], v[level][at]));
    vorticity.set(sphere.analyze(streamfunction).map((each, index) => sphere.laplacian[index] * each));
  }
  return tendency;
}

/** SPPT and SKEB for one member. */
export function randomForcing(
  model: MoistParameters,
  { sppt, skeb }: MoistForecastOptions,
  member: number,
): MemberRun["forcingAt"] {
  const sphere = sphereOf(model);
  return (step, centre) => {
    const field = ({ patterns, scale }: ScaledPatterns) =>
      sphere.synthesize(advancePattern(patterns, member, step)).map((each) => scale * each);
    return {
      physicsFactors: sppt && field(sppt).map((each) => Math.min(2, Math.max(0, 1 + each))),
      tendency: skeb && backscatter(model, sphere, centre, field(skeb)),
    };
  };
}
