/** Functions of symmetric matrices. Each works on the correlations, so that variables may have any units. */

import { sumOf } from "../core/arithmetic.js";
import type { Context } from "../core/context.js";
import { type Ensemble, memberOf } from "../core/ensemble.js";
import { linearAlgebra } from "../core/linear-algebra.js";
import { matrix, symmetricPart } from "../core/matrix.js";

/** Eigenvalues below this fraction of their bound are rounding. */
const NEGLIGIBLE = 1e-13;

export function diagonalOf({ size, values }: Ensemble): Float64Array {
  return Float64Array.from({ length: size }, (_, row) => values[row * (size + 1)]);
}

function scaled({ size, values }: Ensemble, rows: Float64Array, columns?: Float64Array): Ensemble {
  return matrix(size, size, (row, column) => values[row * size + column] * rows[row] * (columns?.[column] ?? 1));
}

/** A power of the correlation matrix within its range, and the least eigenvalue that was left out. */
async function correlationPower(covariance: Ensemble, exponent: number, context: Context) {
  const deviations = diagonalOf(covariance).map((variance) => Math.sqrt(Math.max(variance, 0)));
  const inverses = deviations.map((deviation) => (deviation > 0 ? 1 / deviation : 0));
  const correlations = symmetricPart(scaled(covariance, inverses, inverses));
  const rowSums = deviations.map((_, row) => sumOf(memberOf(correlations, row).map(Math.abs)));
  const floor = NEGLIGIBLE * Math.max(1, ...rowSums);
  let least = Number.POSITIVE_INFINITY;
  const power = await linearAlgebra(context).mapEigenvalues(correlations, (eigenvalue) => {
    least = Math.min(least, eigenvalue);
    return eigenvalue > floor ? eigenvalue ** exponent : 0;
  });
  return { power, deviations, inverses, least };
}

/** U with U Uᵀ the matrix, less any negative part. `least` is the correlations' least eigenvalue. */
export async function squareRoot(covariance: Ensemble, context: Context): Promise<{ root: Ensemble; least: number }> {
  const { power, deviations, least } = await correlationPower(covariance, 0.5, context);
  return { root: scaled(power, deviations), least };
}

/** The inverse, or a generalized one if the matrix is singular. */
export async function inverse(covariance: Ensemble, context: Context): Promise<Ensemble> {
  const { power, inverses } = await correlationPower(covariance, -1, context);
  return scaled(power, inverses, inverses);
}
