import { createContext } from "../../lib/core/context.js";
import { type Ensemble, emptyEnsemble, memberOf } from "../../lib/core/ensemble.js";
import { gaussianLatitudes } from "../../lib/core/gaussian-grid.js";
import { unshared } from "../../lib/core/shared-work.js";
import { type CovarianceRoot, createBackend, lorenz96, type Model, operatorCovariance } from "../../lib/index.js";
import { noise } from "../support/arrays.js";

export const context = createContext(createBackend({ threads: 1 }), 1, 0);

export const setupOf = (model: Partial<Model> & { size: number }) => ({
  ...context,
  members: 2,
  size: model.size,
  locations: model.locations,
  model: model as Model,
  shared: unshared,
});

export const dot = (first: Float64Array, second: Float64Array): number =>
  first.reduce((sum, value, index) => sum + value * second[index], 0);

export function identity(size: number): Ensemble {
  const matrix = emptyEnsemble(size, size);
  for (let row = 0; row < size; row++) matrix.values[row * (size + 1)] = 1;
  return matrix;
}

/** The columns of U, as members. */
export async function columnsOf(root: CovarianceRoot, size: number): Promise<Ensemble> {
  const columns = emptyEnsemble(root.controlSize, size);
  await root.apply(identity(root.controlSize), columns, context);
  return columns;
}

/** U Uᵀ, by applying the operator and its adjoint to every unit vector. */
export async function matrixOf(root: CovarianceRoot, size: number): Promise<Ensemble> {
  const [controls, matrix] = [emptyEnsemble(size, root.controlSize), emptyEnsemble(size, size)];
  await root.adjoint(identity(size), controls, context);
  await root.apply(controls, matrix, context);
  return matrix;
}

/** ± each column, scaled so that their sample covariance is exactly U Uᵀ. */
export async function exactSamples(root: CovarianceRoot, size: number): Promise<Float64Array[]> {
  const columns = await columnsOf(root, size);
  const scale = Math.sqrt((2 * columns.members - 1) / 2);
  return listOf(columns).flatMap((column) => [scale, -scale].map((factor) => column.map((value) => factor * value)));
}

export const listOf = (ensemble: Ensemble): Float64Array[] =>
  Array.from({ length: ensemble.members }, (_, member) => memberOf(ensemble, member));

const grid = { truncation: 3, latitudes: 6, longitudes: 12 };
export const POINTS = 72;
const { sines } = gaussianLatitudes(6);
export const sineAt = (point: number): number => sines[Math.floor(point / 12) % 6];

export function sphere(windLevels: number, scalars: number) {
  const fields = 2 * windLevels + scalars;
  const sphericalFields = { grid, windLevels, scalars };
  const size = fields * POINTS;
  const [roots, balance] = [noise(1, 4 * fields ** 2), noise(2, 4 * (fields - windLevels) * windLevels)];
  const parts = { ...sphericalFields, roots, balance: balance.map((value) => 9 * value) };
  const factors = new Float64Array(size).fill(1);
  return { size, parts: { ...parts, factors }, setup: setupOf({ name: "globe", size, sphericalFields }) };
}

/** Two fields on a ring, the second following the first one point on. */
export function laggedRing(points: number) {
  const root = operatorCovariance({
    controlSize: 2 * points,
    apply(control, state) {
      for (let j = 0; j < points; j++) {
        state[j] = control[j] + 0.5 * control[(j + 1) % points];
        state[points + j] = 30 * control[(j + 2) % points] + 20 * control[points + j];
      }
    },
    adjoint(state, control) {
      for (let j = 0; j < points; j++) {
        control[j] += state[j];
        control[(j + 1) % points] += 0.5 * state[j];
        control[(j + 2) % points] += 30 * state[points + j];
        control[points + j] = 20 * state[points + j];
      }
    },
  });
  return { root, setup: setupOf({ ...lorenz96({ size: points }), size: 2 * points }) };
}
