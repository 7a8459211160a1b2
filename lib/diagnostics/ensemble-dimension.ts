import { sumOf } from "../core/arithmetic.js";
import { atBothStages, type DiagnosticRun, type DiagnosticSetup, type Staged } from "../core/components/diagnostic.js";
import { normOf } from "../core/components/model.js";
import { savable } from "../core/saving/savable.js";
import { type MeanWithInterval, TimeMean } from "./time-mean.js";

/** (Σ √μ)² / Σ μ over the covariance's eigenvalues, largest first (Patil et al. 2001). Equal members span nothing: 0. */
export function dimensionOf(variances: Float64Array): number {
  // The root would turn an eigenvalue that is only rounding, 1e-16, into 1e-8.
  const resolved = variances.filter((variance) => variance > 1e-13 * variances[0]);
  if (resolved.length === 0) return 0;
  return sumOf(resolved.map(Math.sqrt)) ** 2 / sumOf(resolved);
}

/** How many directions the perturbations effectively span, in the model's norm. */
export function ensembleDimension({ model, members }: DiagnosticSetup): DiagnosticRun<Staged<MeanWithInterval>> {
  const { weights } = normOf(model);
  const variances = new Float64Array(members);
  return atBothStages(() => {
    const dimension = new TimeMean();
    return {
      ...savable({ dimension }),
      async add({ backend, ensemble }) {
        await backend.verification.principalVariances(ensemble, weights, variances);
        dimension.add(dimensionOf(variances));
      },
      summary: () => dimension.summary(0),
    };
  });
}
