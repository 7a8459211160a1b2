/** L^½ for a few points in any geometry, from the eigenvectors of L. */
import type { Context } from "../../../core/context.js";
import { type Ensemble, emptyEnsemble, memberOf, sharedEnsemble } from "../../../core/ensemble.js";
import { EnsdaError } from "../../../core/errors.js";
import type { Localization, StateLocations } from "../../../core/locations.js";
import { type TaperRoot, taperRows } from "./taper-root.js";

const MOST_POINTS = 3000;
const LEAST_EIGENVALUE = 1e-10;

/** A field is a combination of the members of `patterns`. */
export function patternRoot(patterns: Ensemble): TaperRoot {
  return {
    controlSize: patterns.members,
    points: patterns.size,
    apply(controls, fields, { backend, signal }) {
      fields.values.fill(0);
      return backend.modes.addCombinations(controls, patterns, fields, signal);
    },
    adjoint: (fields, controls, { backend, signal }) => backend.modes.innerProducts(fields, patterns, controls, signal),
  };
}

/** The eigenvectors with a positive eigenvalue, each times its root. It overwrites `matrix`. */
async function positiveModes(matrix: Ensemble, { backend, signal }: Context): Promise<Float64Array[]> {
  const { size } = matrix;
  // Principal axes give the squares of eigenvalues, so these are first made positive. No row sum is below any's size.
  let shift = 0;
  for (let row = 0; row < size; row++)
    shift = Math.max(
      shift,
      memberOf(matrix, row).reduce((sum, weight) => sum + weight, 0),
    );
  for (let row = 0; row < size; row++) matrix.values[row * size + row] += shift;
  const [axes, squares] = [emptyEnsemble(size, size), new Float64Array(size)];
  await backend.modes.principalAxes(matrix, axes, squares, signal);
  const eigenvalues = Array.from(squares, (square) => Math.sqrt(square) - shift).filter(
    (value) => value > LEAST_EIGENVALUE,
  );
  return eigenvalues.map((eigenvalue, mode) => memberOf(axes, mode).map((value) => value * Math.sqrt(eigenvalue)));
}

export async function denseTaperRoot(
  localization: Localization,
  locations: StateLocations,
  context: Context,
): Promise<TaperRoot> {
  const { count, pointOfElement } = locations;
  if (count > MOST_POINTS) {
    const message =
      `hybrid: localizing ${count} points needs a Gaussian grid from the north or an even ring, with whole fields and no ` +
      `verticalCutoff. Otherwise L is a dense matrix, of at most ${MOST_POINTS} points`;
    throw new EnsdaError("ENSDA_TOO_LARGE", message);
  }
  const modes = await positiveModes(await taperRows(localization, locations, count, context), context);
  const points = pointOfElement ?? Int32Array.from({ length: count }, (_, point) => point);
  const patterns = sharedEnsemble(modes.length, points.length);
  for (const [place, point] of points.entries()) {
    const length = Math.sqrt(modes.reduce((sum, mode) => sum + mode[point] ** 2, 0));
    for (const [index, mode] of modes.entries()) patterns.values[index * points.length + place] = mode[point] / length;
  }
  return patternRoot(patterns);
}
