import { memberOf } from "../../core/ensemble.js";
import {
  checkEnsemble,
  checkFiniteEnsemble,
  checkFiniteNumber,
  checkInteger,
  checkPositive,
} from "../../core/kernels/argument-checks.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import type { TwoLevelKernels, TwoLevelParameters } from "../../core/kernels/two-level.js";
import { Pacer } from "./pacer.js";
import { checkGrid, sphereOf } from "./sphere.js";
import { TwoLevelDynamics } from "./two-level-dynamics.js";
import { changeTruncation, GRID_FIELDS, toGrid, toSpectral } from "./two-level-state.js";

/** Each stage's share of the step, and how far along the step its tendency carries the next stage. */
const RUNGE_KUTTA_STAGES = [
  { weight: 1 / 6, reach: 1 / 2 },
  { weight: 1 / 3, reach: 1 / 2 },
  { weight: 1 / 3, reach: 1 },
  { weight: 1 / 6, reach: 0 },
];

export const twoLevelKernels: TwoLevelKernels = {
  async forecast(model, ensemble, steps, signal) {
    checkModel(model);
    checkFiniteEnsemble("ensemble", ensemble, { size: memberSize(model) });
    checkInteger("steps", steps, 0);
    const pacer = new Pacer(signal, { ensemble: ensemble.values });
    const dynamics = new TwoLevelDynamics(model);
    for (let member = 0; member < ensemble.members; member++) {
      if (pacer.due) await pacer.pause();
      const state = toSpectral(dynamics.sphere, memberOf(ensemble, member));
      for (let step = 0; step < steps; step++) await rungeKuttaStep(dynamics, state, model.stepSeconds, pacer);
      toGrid(dynamics.sphere, state, memberOf(ensemble, member));
    }
  },

  async heights(model, ensemble, heights, signal) {
    checkModel(model);
    checkFiniteEnsemble("ensemble", ensemble, { size: memberSize(model) });
    checkEnsemble("heights", heights, { members: ensemble.members, size: 2 * model.latitudes * model.longitudes });
    const pacer = new Pacer(signal, { ensemble: ensemble.values, heights: heights.values });
    const dynamics = new TwoLevelDynamics(model);
    for (let member = 0; member < ensemble.members; member++) {
      if (pacer.due) await pacer.pause();
      dynamics.heights(toSpectral(dynamics.sphere, memberOf(ensemble, member)), memberOf(heights, member));
    }
  },

  async regrid(from, source, to, target, signal) {
    checkGrid("from", from);
    checkGrid("to", to);
    checkFiniteEnsemble("source", source, { size: memberSize(from) });
    checkEnsemble("target", target, { members: source.members, size: memberSize(to) });
    const pacer = new Pacer(signal, { source: source.values, target: target.values });
    const [fromSphere, toSphere] = [sphereOf(from), sphereOf(to)];
    for (let member = 0; member < source.members; member++) {
      if (pacer.due) await pacer.pause();
      const state = toSpectral(fromSphere, memberOf(source, member));
      toGrid(toSphere, changeTruncation(fromSphere, state, toSphere), memberOf(target, member));
    }
  },
};

/** `forcing` is a further tendency, held through the step. Returns the four stages. */
export async function rungeKuttaStep(
  dynamics: TwoLevelDynamics,
  state: Float64Array,
  seconds: number,
  pacer: Pacer,
  forcing?: Float64Array,
): Promise<Float64Array[]> {
  const stages: Float64Array[] = [];
  const start = state.slice();
  const stage = state.slice();
  const tendency = new Float64Array(state.length);
  for (const { weight, reach } of RUNGE_KUTTA_STAGES) {
    if (pacer.due) await pacer.pause();
    stages.push(stage.slice());
    dynamics.tendency(stage, tendency);
    for (let index = 0; index < state.length; index++) {
      if (forcing) tendency[index] += forcing[index];
      state[index] += weight * seconds * tendency[index];
      stage[index] = start[index] + reach * seconds * tendency[index];
    }
  }
  return stages;
}

export function memberSize(grid: SpectralGrid): number {
  return GRID_FIELDS * grid.latitudes * grid.longitudes;
}

export function checkModel(model: TwoLevelParameters): void {
  checkGrid("model", model);
  for (const key of ["stepSeconds", "staticStabilityKelvin", "equilibriumContrastKelvin"] as const) {
    checkFiniteNumber(`model.${key}`, model[key]);
  }
  for (const key of ["stepSeconds", "diffusionSeconds", "dragSeconds", "relaxationSeconds"] as const) {
    checkPositive(`model.${key}`, model[key]);
  }
}
