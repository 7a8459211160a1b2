/** Estimates the matrices of a spectral root, one total wavenumber at a time. */

import type { Context } from "../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../core/ensemble.js";
import type { SpectralRoot, SphericalFields } from "../core/kernels/covariance.js";
import { linearAlgebra } from "../core/linear-algebra.js";
import { matrix } from "../core/matrix.js";
import { diagonalOf, inverse, squareRoot } from "./matrices.js";
import { eachCoefficient, spectrumLength } from "./spectral.js";

/** An unbalanced variance below this fraction of the whole is rounding. */
const NEGLIGIBLE = 1e-12;

/** Φ of ∇²Φ = ∇·(sin φ ∇ψ). Coupling n to n ± 1 is what reverses its sign across the equator. */
function fillGeopotential(truncation: number, vorticity: Float64Array, geopotential: Float64Array): void {
  const coupling = (n: number, m: number): number => -Math.sqrt((n * n - m * m) / (4 * n * n - 1)) / (n * n);
  eachCoefficient(truncation, (index, n, m) => {
    const below = n > Math.max(m, 1) ? coupling(n, m) * vorticity[index - 2] : 0;
    const above = n > 0 && n < truncation ? coupling(n + 1, m) * vorticity[index + 2] : 0;
    geopotential[index] = below + above;
  });
}

/** The spectra of vorticity, divergence and the scalars, and then of each level's Φ. */
async function spectraOf(state: Float64Array, sphere: SphericalFields, context: Context): Promise<Ensemble> {
  const { grid, windLevels, scalars } = sphere;
  const { backend, signal } = context;
  const count = 2 * windLevels + scalars;
  const fields = { members: count, size: state.length / count, values: state };
  const spectra = emptyEnsemble(count + windLevels, spectrumLength(grid.truncation));
  const winds = emptyEnsemble(2 * windLevels, fields.size);
  const pairs = emptyEnsemble(2 * windLevels, spectra.size);
  const fieldOf = (paired: number): number => (paired % 2) * windLevels + (paired >> 1);
  for (let each = 0; each < winds.members; each++) memberOf(winds, each).set(memberOf(fields, fieldOf(each)));
  await backend.spectral.analyzeWinds(grid, winds.values, pairs.values, signal);
  for (let each = 0; each < winds.members; each++) memberOf(spectra, fieldOf(each)).set(memberOf(pairs, each));
  const scalarSpectra = spectra.values.subarray(pairs.values.length, count * spectra.size);
  await backend.spectral.analyze(grid, state.subarray(winds.values.length), scalarSpectra, signal);
  for (let level = 0; level < windLevels; level++) {
    fillGeopotential(grid.truncation, memberOf(spectra, level), memberOf(spectra, count + level));
  }
  return spectra;
}

/** For each degree, the covariance of those spectra's coefficients, pooled over its 2n + 1 real waves. */
async function momentsOf(anomalies: Ensemble, sphere: SphericalFields, context: Context): Promise<Ensemble[]> {
  const { truncation } = sphere.grid;
  const count = 3 * sphere.windLevels + sphere.scalars;
  const moments = Array.from({ length: truncation + 1 }, () => emptyEnsemble(count, count));
  for (let sample = 0; sample < anomalies.members; sample++) {
    const { size, values } = await spectraOf(memberOf(anomalies, sample), sphere, context);
    eachCoefficient(truncation, (index, n, m) => {
      const sums = moments[n].values;
      const weight = (m === 0 ? 1 : 2) / (2 * n + 1);
      for (let row = 0; row < count; row++) {
        const weighted = weight * values[row * size + index];
        for (let column = 0; column < count; column++) {
          sums[row * count + column] += weighted * values[column * size + index];
        }
      }
    });
  }
  return moments;
}

function block({ size, values }: Ensemble, [firstRow, rows]: number[], [firstColumn, columns]: number[]): Ensemble {
  return matrix(rows, columns, (row, column) => values[(firstRow + row) * size + firstColumn + column]);
}

/** The least-squares coefficients of divergence and the scalars on every level's Φ. */
async function regression(moments: Ensemble, levels: number, context: Context): Promise<Ensemble> {
  const fields = moments.size - levels;
  if (levels === 0) return emptyEnsemble(fields, 0);
  const precision = await inverse(block(moments, [fields, levels], [fields, levels]), context);
  return linearAlgebra(context).multiply(block(moments, [levels, fields - levels], [fields, levels]), precision, "ABt");
}

async function unbalancedCovariance(moments: Ensemble, balance: Ensemble, context: Context): Promise<Ensemble> {
  const levels = balance.size;
  const fields = moments.size - levels;
  const subtraction = matrix(fields, moments.size, (field, column) =>
    field >= levels && column >= fields
      ? -balance.values[(field - levels) * levels + column - fields]
      : Number(column === field),
  );
  const { multiply } = linearAlgebra(context);
  const covariance = await multiply(await multiply(subtraction, moments, "ABt"), subtraction, "ABt");
  for (const [field, whole] of diagonalOf(moments).subarray(0, fields).entries()) {
    if (covariance.values[field * (fields + 1)] < NEGLIGIBLE * whole) covariance.values[field * (fields + 1)] = 0;
  }
  return covariance;
}

/** The sum of the anomalies' outer products is the sample covariance. */
export async function fitSpectral(
  anomalies: Ensemble,
  sphere: SphericalFields,
  context: Context,
): Promise<Pick<SpectralRoot, "roots" | "balance">> {
  const { windLevels, scalars } = sphere;
  const degrees = sphere.grid.truncation + 1;
  const roots = new Float64Array((2 * windLevels + scalars) ** 2 * degrees);
  const balance = new Float64Array((windLevels + scalars) * windLevels * degrees);
  for (const [n, moments] of (await momentsOf(anomalies, sphere, context)).entries()) {
    const coefficients = await regression(moments, windLevels, context);
    const { root } = await squareRoot(await unbalancedCovariance(moments, coefficients, context), context);
    for (const [entry, value] of coefficients.values.entries()) balance[entry * degrees + n] = value;
    for (const [entry, value] of root.values.entries()) roots[entry * degrees + n] = value;
  }
  return { roots, balance };
}
