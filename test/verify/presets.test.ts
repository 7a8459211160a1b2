import { expect, it } from "vitest";
import { buildExperiment, createBackend, verify } from "../../lib/index.js";
import { shrunkPreset } from "../support/run-directories.js";

/** A preset of each family, and kernels that it must have had compared in its cycles or its training. */
const FAMILIES = {
  "lorenz96-letkf": ["lorenz.forecast", "filters.letkf", "ensembles.scalePerturbations", "ensembles.score"],
  "lorenz96-denkf": ["updates.denkf"],
  "lorenz96-sparse-vlkf": ["filters.etkf", "updates.excessVariance"],
  "lorenz96-adaptive": ["ensembles.moments"],
  "lorenz96-bias-ddsm": ["filters.letkf"],
  "lorenz96-bias-ldm": ["modes.principalAxes", "modes.addCombinations"],
  "lorenz96-4dvar": ["linear.lorenz.tangent", "linear.lorenz.adjoint", "minimizer.conjugateStep"],
  "two-level": ["twoLevel.forecast", "twoLevel.heights", "filters.ensrf", "ensembles.addCentredSamples"],
  "two-level-adaptive": ["inflation.anderson"],
  "two-level-skeb": ["stochastic.forecastTwoLevel"],
  "two-level-4dvar": ["linear.twoLevel.adjoint", "linear.heights.tangent", "covariance.applySpectral"],
  "two-level-hybrid": ["hybrid.modulate", "hybrid.demodulate"],
  "two-level-eda-xb": ["covariance.adjointSpectral"],
  "two-level-rescaling": ["verification.principalAxes"],
  "moist-ddsm": ["moist.forecast", "filters.letkf"],
};

it.each(Object.entries(FAMILIES))("the backends agree to 1e-10 on a small %s", async (name, kernels) => {
  const experiment = await buildExperiment({ ...shrunkPreset(name), spinup: 0, cycles: 2 });
  const result = await verify({ ...experiment, backend: createBackend({ threads: 1 }) });
  expect(result.stages.filter(({ largestDifference }) => !(largestDifference < 1e-10))).toEqual([]);
  expect(result).toMatchObject({ status: "agrees", cycles: 2 });
  // Independent code rounds differently, so no difference at all would mean that one backend had met itself.
  expect(result.largestDifference).toBeGreaterThan(0);
  expect(result.stages.flatMap((stage) => stage.kernels)).toEqual(expect.arrayContaining(kernels));
});
