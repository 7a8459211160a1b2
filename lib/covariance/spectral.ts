/** The root of a covariance on the sphere: isotropic in vorticity and in what linear balance leaves of the rest. */

import { dotOf } from "../core/arithmetic.js";
import type { CovarianceRoot } from "../core/components/covariance.js";
import type { Context } from "../core/context.js";
import { emptyEnsemble, memberOf } from "../core/ensemble.js";
import type { SpectralRoot } from "../core/kernels/covariance.js";
import type { LinearMap } from "../core/linear-map.js";
import { withRescaler } from "./roots.js";

export const spectrumLength = (truncation: number): number => (truncation + 1) * (truncation + 2);

/** Where the real part of coefficient (n, m) is in a spectrum. */
export const coefficientIndex = (truncation: number, n: number, m: number): number =>
  m * (2 * truncation + 3 - m) + 2 * (n - m);

/** Visits each real number of a spectrum that plays a part. */
export function eachCoefficient(truncation: number, visit: (index: number, n: number, m: number) => void): void {
  for (let m = 0; m <= truncation; m++) {
    for (let n = m; n <= truncation; n++) {
      const index = coefficientIndex(truncation, n, m);
      visit(index, n, m);
      if (m > 0) visit(index + 1, n, m);
    }
  }
}

function mapOf(root: SpectralRoot): LinearMap {
  return {
    apply: (controls, states, { backend, signal }) => backend.covariance.applySpectral(root, controls, states, signal),
    adjoint: (states, controls, { backend, signal }) =>
      backend.covariance.adjointSpectral(root, states, controls, signal),
  };
}

/**
 * The exact diagonal. Before the factors it depends on latitude alone, and zonal waves are orthogonal along a row, so one
 * control vector probes every order of a degree at once. A wave's real part, times √2, stands for both parts.
 */
async function standardDeviationsOf(root: SpectralRoot, context: Context): Promise<Float64Array> {
  const { truncation, latitudes, longitudes } = root.grid;
  const fields = 2 * root.windLevels + root.scalars;
  const length = spectrumLength(truncation);
  const unscaled = mapOf({ ...root, factors: root.factors.map(() => 1) });
  const states = emptyEnsemble(1, root.factors.length);
  const rows = { members: fields * latitudes, size: longitudes, values: states.values };
  const rowVariances = new Float64Array(rows.members);
  for (let field = 0; field < fields; field++) {
    for (let n = 0; n <= truncation; n++) {
      const controls = emptyEnsemble(1, fields * length);
      for (let m = 0; m <= n; m++) {
        controls.values[field * length + coefficientIndex(truncation, n, m)] = m === 0 ? 1 : Math.SQRT2;
      }
      await unscaled.apply(controls, states, context);
      for (let row = 0; row < rows.members; row++) {
        rowVariances[row] += dotOf(memberOf(rows, row), memberOf(rows, row)) / longitudes;
      }
    }
  }
  return root.factors.map((factor, element) => factor * Math.sqrt(rowVariances[Math.floor(element / longitudes)]));
}

export async function spectralRoot(root: SpectralRoot, context: Context): Promise<CovarianceRoot> {
  const controlSize = (2 * root.windLevels + root.scalars) * spectrumLength(root.grid.truncation);
  const standardDeviations = await standardDeviationsOf(root, context);
  return withRescaler({ controlSize, standardDeviations, ...mapOf(root) }, (factors) =>
    mapOf({ ...root, factors: root.factors.map((factor, element) => factor * factors[element]) }),
  );
}
