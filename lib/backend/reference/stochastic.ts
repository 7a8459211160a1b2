import * as check from "../../core/kernels/argument-checks.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { spectrumLength } from "../../core/kernels/spectral.js";
import type { ImposedHeating, StochasticKernels } from "../../core/kernels/stochastic.js";
import { Pacer } from "./pacer.js";
import { advancePattern, checkPatterns, checkRandomForcing } from "./patterns.js";
import { checkGrid } from "./sphere.js";
import { checkForecast, stepMembers } from "./two-level.js";

export function checkHeating(name: string, heating: ImposedHeating, grid: SpectralGrid): void {
  check.object(name, heating);
  check.finiteDoubles(`${name}.steady`, heating.steady, spectrumLength(grid.truncation));
  check.finiteDoubles(`${name}.diurnal`, heating.diurnal, spectrumLength(grid.truncation));
  check.finiteNumber(`${name}.eddyPerSecond`, heating.eddyPerSecond);
  check.finiteNumber(`${name}.startSeconds`, heating.startSeconds);
}

export const stochasticKernels: StochasticKernels = {
  async advancePatterns(grid, patterns, steps, signal) {
    checkGrid("grid", grid);
    checkPatterns("patterns", patterns, grid);
    check.integer("steps", steps, 0);
    const { coefficients } = patterns;
    await new Pacer(signal, { coefficients }).each(coefficients.members * steps, (at) =>
      advancePattern(patterns, Math.floor(at / steps), at % steps),
    );
  },

  async forecastTwoLevel(model, forcing, ensemble, steps, signal) {
    checkForecast(model, ensemble, steps);
    check.object("forcing", forcing);
    checkRandomForcing("forcing", forcing, model, ensemble.members);
    if (forcing.heating !== undefined) checkHeating("forcing.heating", forcing.heating, model);
    await stepMembers(model, forcing, ensemble, steps, signal);
  },
};
