// Seeded inputs for the self-test and the benchmarks.

import { type Ensemble, sharedEnsemble } from "../../core/ensemble.js";
import type { AnalysisProblem } from "../../core/kernels/filters.js";
import type { SpectralGrid } from "../../core/kernels/spectral.js";
import { RandomStream } from "../../core/random.js";

/** Independent standard normal values. */
export function randomEnsemble(purpose: string, members: number, size: number): Ensemble {
  const ensemble = sharedEnsemble(members, size);
  ensemble.values.set(new RandomStream({ seed: 1, purpose, cycle: 0, member: 0 }).normals(members * size));
  return ensemble;
}

/** The spectral coefficients of real fields, one field a member. */
export function randomCoefficients({ truncation }: SpectralGrid, fields: number): Ensemble {
  const coefficients = randomEnsemble("coefficients", fields, (truncation + 1) * (truncation + 2));
  for (let field = 0; field < fields; field++) {
    for (let n = 0; n <= truncation; n++) coefficients.values[field * coefficients.size + 2 * n + 1] = 0;
  }
  return coefficients;
}

/** An analysis in which the observation error is as large as the background's. */
export function randomProblem(members: number, size: number, observations: number): AnalysisProblem {
  return {
    ensemble: randomEnsemble("background", members, size),
    predictions: randomEnsemble("predictions", members, observations),
    values: randomEnsemble("observations", 1, observations).values,
    errorVariances: new Float64Array(observations).fill(1),
  };
}
