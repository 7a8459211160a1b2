/** A covariance held as a matrix, for a small state. */

import type { CovarianceRoot } from "../core/components/covariance.js";
import type { Context } from "../core/context.js";
import { type Ensemble, memberOf, sharedEnsemble } from "../core/ensemble.js";
import { refuse } from "../core/errors.js";
import { linearAlgebra } from "../core/linear-algebra.js";
import type { Localization, StateLocations } from "../core/locations.js";
import { matrix, transposed } from "../core/matrix.js";
import { localize } from "../grids/localization/localization.js";
import { squareRoot } from "./matrices.js";

/** A correlation matrix with an eigenvalue below this is not a covariance. */
const LEAST_EIGENVALUE = -1e-8;

/** `remedy` is what to do about a matrix that has no root. */
export async function rootOfMatrix(given: Ensemble, remedy: string, context: Context): Promise<Float64Array> {
  const { root, least } = await squareRoot(given, context);
  if (least >= LEAST_EIGENVALUE) return root.values;
  refuse(
    `covariance: it is not positive semidefinite: its correlations have the eigenvalue ${least.toPrecision(3)}. ${remedy}`,
  );
}

/** The sum of the anomalies' outer products is the sample covariance. */
export async function fitDense(
  anomalies: Ensemble,
  localization: Localization | undefined,
  context: Context & { readonly locations?: StateLocations },
): Promise<Float64Array> {
  const { size } = anomalies;
  const remedy = "Localize with Gaspari–Cohn, and a cutoff of at most half the way round the domain";
  if (!localization)
    return rootOfMatrix(await linearAlgebra(context).multiply(anomalies, anomalies, "AtB"), remedy, context);
  const { backend, signal, locations } = context;
  const problem = localize(localization, { stateLocations: locations, observationLocations: locations });
  const [identity, tapered] = [matrix(size, size, (row, column) => Number(row === column)), matrix(size, size)];
  await backend.modes.localizedProducts({ left: anomalies, right: anomalies }, problem, identity, tapered, signal);
  return rootOfMatrix(tapered, remedy, context);
}

export function denseRoot(size: number, values: Float64Array): CovarianceRoot {
  const [rows, columns] = [sharedEnsemble(size, size), sharedEnsemble(size, size)];
  rows.values.set(values);
  columns.values.set(transposed(rows).values);
  return {
    controlSize: size,
    standardDeviations: Float64Array.from({ length: size }, (_, row) => Math.hypot(...memberOf(rows, row))),
    apply: (controls, states, { backend, signal }) => backend.modes.innerProducts(controls, rows, states, signal),
    adjoint: (states, controls, { backend, signal }) => backend.modes.innerProducts(states, columns, controls, signal),
  };
}
