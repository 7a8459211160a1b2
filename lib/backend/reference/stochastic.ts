import { memberOf } from "../../core/ensemble.js";
import {
  checkFiniteDoubles,
  checkFiniteEnsemble,
  checkFiniteNumber,
  checkInteger,
  checkObject,
} from "../../core/kernels/argument-checks.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { spectrumLength } from "../../core/kernels/spectral.js";
import type { ImposedHeating, StochasticKernels, TwoLevelForcing } from "../../core/kernels/stochastic.js";
import { Pacer } from "./pacer.js";
import { advancePattern, checkPatterns, checkRandomForcing } from "./patterns.js";
import { checkGrid } from "./sphere.js";
import { checkModel, memberSize, rungeKuttaStep } from "./two-level.js";
import { TwoLevelDynamics } from "./two-level-dynamics.js";
import { MemberForcing } from "./two-level-forcing.js";
import { toGrid, toSpectral } from "./two-level-state.js";

function checkForcing(forcing: TwoLevelForcing, grid: SpectralGrid, members: number): void {
  checkObject("forcing", forcing);
  checkRandomForcing("forcing", forcing, grid, members);
  if (forcing.heating !== undefined) checkHeating("forcing.heating", forcing.heating, grid);
}

export function checkHeating(name: string, heating: ImposedHeating, grid: SpectralGrid): void {
  checkObject(name, heating);
  checkFiniteDoubles(`${name}.steady`, heating.steady, spectrumLength(grid.truncation));
  checkFiniteDoubles(`${name}.diurnal`, heating.diurnal, spectrumLength(grid.truncation));
  checkFiniteNumber(`${name}.eddyPerSecond`, heating.eddyPerSecond);
  checkFiniteNumber(`${name}.startSeconds`, heating.startSeconds);
}

export const stochasticKernels: StochasticKernels = {
  async advancePatterns(grid, patterns, steps, signal) {
    checkGrid("grid", grid);
    checkPatterns("patterns", patterns, grid);
    checkInteger("steps", steps, 0);
    const pacer = new Pacer(signal, { coefficients: patterns.coefficients.values });
    for (let member = 0; member < patterns.coefficients.members; member++) {
      for (let step = 0; step < steps; step++) {
        if (pacer.due) await pacer.pause();
        advancePattern(patterns, member, step);
      }
    }
  },

  async forecastTwoLevel(model, forcing, ensemble, steps, signal) {
    checkModel(model);
    checkFiniteEnsemble("ensemble", ensemble, { size: memberSize(model) });
    checkInteger("steps", steps, 0);
    checkForcing(forcing, model, ensemble.members);
    const pacer = new Pacer(signal, { ensemble: ensemble.values });
    const dynamics = new TwoLevelDynamics(model);
    for (let member = 0; member < ensemble.members; member++) {
      if (pacer.due) await pacer.pause();
      const state = toSpectral(dynamics.sphere, memberOf(ensemble, member));
      const memberForcing = new MemberForcing(model, dynamics, forcing, member);
      for (let step = 0; step < steps; step++) {
        await rungeKuttaStep(dynamics, state, model.stepSeconds, pacer, memberForcing.tendency(state, step));
      }
      toGrid(dynamics.sphere, state, memberOf(ensemble, member));
    }
  },
};
