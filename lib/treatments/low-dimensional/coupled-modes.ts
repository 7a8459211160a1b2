/** The leading singular vectors of a localized covariance, by subspace iteration from a random start (Halko et al. 2011). */

import type { Context } from "../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../../core/ensemble.js";
import type { LocalizationProblem } from "../../core/kernels/filters.js";
import type { PairedSamples } from "../../core/kernels/modes.js";
import { innerProducts, vectorsOf } from "./correction.js";

/** Of the largest squared length. Dot products cannot resolve a direction much weaker than this. */
const NEGLIGIBLE_SQUARE = 1e-12;
const LEAST_SPARE_VECTORS = 20;

/** C = √W (ρ ∘ LᵀR) √W / (samples − 1), for anomalies L and R and the norm's weights W. */
export interface Covariance extends PairedSamples {
  readonly weights: Float64Array;
  readonly localization?: LocalizationProblem;
}

export interface CoupledModes {
  /** √W times the right singular vectors: their dot product with an anomaly is its amplitude. */
  readonly predictors: Ensemble;
  /** The left singular vectors in the state's units. They also cover elements that the norm gives no weight. */
  readonly patterns: Ensemble;
  readonly singularValues: Float64Array;
}

/** A copy with each element multiplied by its factor. */
export function scaled(vectors: Ensemble, factors: Float64Array): Ensemble {
  return { ...vectors, values: vectors.values.map((value, index) => value * factors[index % vectors.size]) };
}

export function squaredNorm(values: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let element = 0; element < values.length; element++) sum += weights[element] * values[element] ** 2;
  return sum;
}

export async function combinations(weights: Ensemble, basis: Ensemble, { backend, signal }: Context) {
  const sums = emptyEnsemble(weights.members, basis.size);
  if (sums.members > 0) await backend.modes.addCombinations(weights, basis, sums, signal);
  return sums;
}

/** (ρ ∘ LᵀR) times each vector. */
async function multiply({ left, right, localization }: Covariance, vectors: Ensemble, context: Context) {
  if (vectors.members === 0) return vectors;
  if (!localization) return combinations(await innerProducts(vectors, right, context), left, context);
  const products = emptyEnsemble(vectors.members, vectors.size);
  await context.backend.modes.localizedProducts({ left, right }, localization, vectors, products, context.signal);
  return products;
}

/** An orthonormal basis of the vectors' span, strongest direction first. There may be fewer than were given. */
async function principalDirections(vectors: Ensemble, context: Context): Promise<Ensemble> {
  const count = vectors.members;
  if (count === 0) return vectors;
  const axes = emptyEnsemble(count, count);
  const squares = new Float64Array(count);
  await context.backend.modes.principalAxes(vectors, axes, squares, context.signal);
  const rank = squares.filter((square) => square > NEGLIGIBLE_SQUARE * squares[0]).length;
  const weights = axes.values
    .subarray(0, rank * count)
    .map((value, index) => value / Math.sqrt(squares[Math.floor(index / count)]));
  return combinations(vectorsOf(weights, count), vectors, context);
}

/** Signs are arbitrary, so fix one that the backends agree on: a positive product with a fixed, irregular vector. */
function orient(vectors: Ensemble): void {
  for (let mode = 0; mode < vectors.members; mode++) {
    const vector = memberOf(vectors, mode);
    const product = vector.reduce((sum, value, element) => sum + value * Math.cos(element * element), 0);
    if (product < 0) vector.set(vector.map((value) => -value));
  }
}

/** At most `count` modes: fewer if the covariance has a lower rank. */
export async function coupledModes(
  covariance: Covariance,
  { count, iterations }: { count: number; iterations: number },
  context: Context,
): Promise<CoupledModes> {
  const { left, right, weights } = covariance;
  const { size } = left;
  const roots = weights.map(Math.sqrt);
  const through = async (operator: Covariance, vectors: Ensemble) =>
    principalDirections(scaled(await multiply(operator, scaled(vectors, roots), context), roots), context);
  const width = count === 0 ? 0 : Math.min(size, count + Math.max(count, LEAST_SPARE_VECTORS));
  let basis = await principalDirections(vectorsOf(context.random("subspace").normals(width * size), size), context);
  for (let iteration = 0; iteration < iterations; iteration++) {
    // The second pass restores the orthogonality that the first loses among weak directions.
    const images = await principalDirections(await through(covariance, basis), context);
    basis = await through({ ...covariance, left: right, right: left }, images);
  }
  const predictors = scaled(vectorsOf(basis.values.subarray(0, count * size), size), roots);
  orient(predictors);
  const patterns = await multiply(covariance, predictors, context);
  const singularValues = new Float64Array(patterns.members).map((_, mode) => {
    const pattern = memberOf(patterns, mode);
    const length = Math.sqrt(squaredNorm(pattern, weights));
    pattern.set(pattern.map((value) => value / length));
    return length / (left.members - 1);
  });
  return { predictors, patterns, singularValues };
}
