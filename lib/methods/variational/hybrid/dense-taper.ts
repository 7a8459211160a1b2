/** L^½ for a few points in any geometry, from the eigenvectors of L. */

import type { Context } from "../../../core/context.js";
import { type Ensemble, memberOf, sharedEnsemble } from "../../../core/ensemble.js";
import { EnsdaError } from "../../../core/errors.js";
import { linearAlgebra } from "../../../core/linear-algebra.js";
import type { Localization, StateLocations } from "../../../core/locations.js";
import { symmetricPart } from "../../../core/matrix.js";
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

/** The eigenvectors with a positive eigenvalue, each times its root. */
async function positiveModes(taper: Ensemble, context: Context): Promise<Float64Array[]> {
  const { values, vectors } = await linearAlgebra(context).symmetricEigen(symmetricPart(taper));
  const positive = [...values].filter((value) => value > LEAST_EIGENVALUE);
  return positive.map((eigenvalue, mode) => memberOf(vectors, mode).map((value) => value * Math.sqrt(eigenvalue)));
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
