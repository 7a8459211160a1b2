/** Functions of symmetric matrices. Each works on the correlations, so that variables may have any units. */
import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../core/ensemble.js";

/** Eigenvalues below this fraction of their bound are rounding. */
const NEGLIGIBLE = 1e-13;

export function diagonalOf({ size, values }: Ensemble): Float64Array {
  return Float64Array.from({ length: size }, (_, row) => values[row * (size + 1)]);
}

export function transposed({ members, size, values }: Ensemble): Ensemble {
  const swapped = values.map((_, index) => values[(index % members) * size + Math.floor(index / members)]);
  return { members: size, size: members, values: swapped };
}

/** The dot product of each row of `first` with each row of `second`. */
export async function rowProducts(first: Ensemble, second: Ensemble, { backend, signal }: Context): Promise<Ensemble> {
  const products = emptyEnsemble(first.members, second.members);
  await backend.modes.innerProducts(first, second, products, signal);
  return products;
}

function scaled({ size, values }: Ensemble, rows: Float64Array, columns?: Float64Array): Ensemble {
  const weight = (index: number) => rows[Math.floor(index / size)] * (columns?.[index % size] ?? 1);
  return { members: size, size, values: values.map((value, index) => value * weight(index)) };
}

/** A power of the correlation matrix within its range, and the least eigenvalue that was left out. */
async function correlationPower(covariance: Ensemble, exponent: number, context: Context) {
  const { size } = covariance;
  const deviations = diagonalOf(covariance).map((variance) => Math.sqrt(Math.max(variance, 0)));
  const inverses = deviations.map((deviation) => (deviation > 0 ? 1 / deviation : 0));
  const shifted = scaled(covariance, inverses, inverses);
  // The kernel squares its matrix. A shift past Gershgorin's bound keeps the signs and the digits of small eigenvalues.
  let bound = 1;
  for (let row = 0; row < size; row++) {
    bound = Math.max(
      bound,
      memberOf(shifted, row).reduce((sum, value) => sum + Math.abs(value), 0),
    );
  }
  for (let row = 0; row < size; row++) shifted.values[row * (size + 1)] += 2 * bound;
  const axes = emptyEnsemble(size, size);
  const squares = new Float64Array(size);
  await context.backend.modes.principalAxes(shifted, axes, squares, context.signal);
  const eigenvalues = squares.map((square) => Math.sqrt(square) - 2 * bound);
  const halfPowers = eigenvalues.map((value) => (value > NEGLIGIBLE * bound ? value ** (exponent / 2) : 0));
  const half = transposed(scaled(axes, halfPowers));
  return { power: await rowProducts(half, half, context), deviations, inverses, least: eigenvalues[size - 1] };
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
