import type { Ensemble } from "../../core/ensemble.js";
import { memberOf } from "../../core/ensemble.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import type { TwoLevelForcing } from "../../core/kernels/stochastic.js";
import type { TwoLevelKernels, TwoLevelParameters } from "../../core/kernels/two-level.js";
import { eachMember, Pacer } from "./pacer.js";
import { checkGrid, sphereOf } from "./sphere.js";
import { TwoLevelDynamics } from "./two-level-dynamics.js";
import { MemberForcing } from "./two-level-forcing.js";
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
    checkForecast(model, ensemble, steps);
    await stepMembers(model, undefined, ensemble, steps, signal);
  },

  async heights(model, ensemble, heights, signal) {
    checkStates(model, ensemble);
    check.ensemble("heights", heights, { members: ensemble.members, size: 2 * model.latitudes * model.longitudes });
    const dynamics = new TwoLevelDynamics(model);
    await eachMember({ ensemble, heights }, signal, (state, fields) =>
      dynamics.heights(toSpectral(dynamics.sphere, state), fields),
    );
  },

  async regrid(from, source, to, target, signal) {
    checkGrid("from", from);
    checkGrid("to", to);
    check.finiteEnsemble("source", source, { size: memberSize(from) });
    check.ensemble("target", target, { members: source.members, size: memberSize(to) });
    const [fromSphere, toSphere] = [sphereOf(from), sphereOf(to)];
    await eachMember({ source, target }, signal, (given, result) =>
      toGrid(toSphere, changeTruncation(fromSphere, toSpectral(fromSphere, given), toSphere), result),
    );
  },
};

/** Every forecast, once checked. `watch` is shown the four stages of each step, for a linearization to follow. */
export async function stepMembers(
  model: TwoLevelParameters,
  forcing: TwoLevelForcing | undefined,
  ensemble: Ensemble,
  steps: number,
  signal: AbortSignal | undefined,
  watch?: (member: number, stages: Float64Array[]) => void,
): Promise<void> {
  const pacer = new Pacer(signal, { ensemble });
  const dynamics = new TwoLevelDynamics(model);
  await pacer.each(ensemble.members, async (member) => {
    const state = toSpectral(dynamics.sphere, memberOf(ensemble, member));
    const own = forcing && new MemberForcing(model, dynamics, forcing, member);
    for (let step = 0; step < steps; step++) {
      const stages = await rungeKuttaStep(dynamics, state, model.stepSeconds, pacer, own?.tendency(state, step));
      watch?.(member, stages);
    }
    toGrid(dynamics.sphere, state, memberOf(ensemble, member));
  });
}

/** `forcing` is a further tendency, held through the step. Returns the four stages. */
async function rungeKuttaStep(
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

function memberSize(grid: SpectralGrid): number {
  return GRID_FIELDS * grid.latitudes * grid.longitudes;
}

export function checkStates(model: TwoLevelParameters, ensemble: Ensemble): void {
  checkGrid("model", model);
  for (const key of ["stepSeconds", "staticStabilityKelvin", "equilibriumContrastKelvin"] as const) {
    check.finiteNumber(`model.${key}`, model[key]);
  }
  for (const key of ["stepSeconds", "diffusionSeconds", "dragSeconds", "relaxationSeconds"] as const) {
    check.positive(`model.${key}`, model[key]);
  }
  check.finiteEnsemble("ensemble", ensemble, { size: memberSize(model) });
}

export function checkForecast(model: TwoLevelParameters, ensemble: Ensemble, steps: number): void {
  checkStates(model, ensemble);
  check.integer("steps", steps, 0);
}
