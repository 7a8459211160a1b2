import { type Ensemble, memberOf } from "../../core/ensemble.js";
import { EnsdaError, refuseLength } from "../../core/errors.js";
import type { LocalizationProblem } from "../../core/kernels/filters.js";
import type { ModeKernels } from "../../core/kernels/modes.js";
import { checkTapersAndLocations } from "./analysis-checks.js";
import { checkDoubles, checkEnsemble, checkFiniteEnsemble, checkIndices, checkLength, checkObject } from "./checks.js";
import { orthogonalize } from "./ensemble-transform.js";
import { pointsOfElements, pointWeigher } from "./localization.js";
import { Pacer } from "./pacer.js";
import { addToElement, dot, readRow } from "./rows.js";

const MOST_SWEEPS = 60;

const innerProducts: ModeKernels["innerProducts"] = async (first, second, products, signal) => {
  checkFiniteEnsemble("first", first);
  checkFiniteEnsemble("second", second, { size: first.size });
  checkEnsemble("products", products, { members: first.members, size: second.members });
  const pacer = new Pacer(signal, { first: first.values, second: second.values, products: products.values });
  for (let row = 0; row < first.members; row++) {
    if (pacer.due) await pacer.pause();
    for (let column = 0; column < second.members; column++) {
      products.values[row * products.size + column] = dot(memberOf(first, row), memberOf(second, column), first.size);
    }
  }
};

const addCombinations: ModeKernels["addCombinations"] = async (weights, basis, target, signal) => {
  checkFiniteEnsemble("weights", weights);
  checkFiniteEnsemble("basis", basis, { members: weights.size });
  checkFiniteEnsemble("target", target, { members: weights.members, size: basis.size });
  const pacer = new Pacer(signal, { weights: weights.values, basis: basis.values, target: target.values });
  for (let row = 0; row < target.members; row++) {
    if (pacer.due) await pacer.pause();
    const sum = memberOf(target, row);
    for (const [term, weight] of memberOf(weights, row).entries()) {
      const vector = memberOf(basis, term);
      for (let element = 0; element < sum.length; element++) sum[element] += weight * vector[element];
    }
  }
};

/** One sweep of one-sided Jacobi. False if the first `length` entries of all rows were already orthogonal. */
async function sweepPairs(rows: Float64Array[], length: number, negligible: number, pacer: Pacer): Promise<boolean> {
  let rotated = false;
  // Rows beyond the rank hold only rounding, which no rotation makes orthogonal.
  const kept = rows.filter((row) => dot(row, row, length) > negligible);
  for (const [index, first] of kept.entries()) {
    if (pacer.due) await pacer.pause();
    for (const second of kept.slice(index + 1)) if (orthogonalize(first, second, length)) rotated = true;
  }
  return rotated;
}

const principalAxes: ModeKernels["principalAxes"] = async (vectors, axes, squares, signal) => {
  checkFiniteEnsemble("vectors", vectors);
  const { members, size, values } = vectors;
  checkEnsemble("axes", axes, { members, size: members });
  checkDoubles("squares", squares, members);
  const pacer = new Pacer(signal, { axes: axes.values, squares });
  const total = dot(values, values, values.length);
  if (!Number.isFinite(total)) throw new EnsdaError("ENSDA_NUMERICAL", "the vectors' dot products overflowed");
  // Each vector is followed by a row of the identity, which records the rotations.
  const rows = Array.from({ length: members }, (_, member) => {
    const row = new Float64Array(size + members);
    row.set(memberOf(vectors, member));
    row[size + member] = 1;
    return row;
  });
  for (let sweep = 1; await sweepPairs(rows, size, 1e-28 * total, pacer); sweep++) {
    if (sweep < MOST_SWEEPS) continue;
    throw new EnsdaError("ENSDA_NUMERICAL", `the eigen-solve did not converge in ${MOST_SWEEPS} sweeps`);
  }
  rows.sort((first, second) => dot(second, second, size) - dot(first, first, size));
  for (const [axis, row] of rows.entries()) {
    squares[axis] = dot(row, row, size);
    memberOf(axes, axis).set(row.subarray(size));
  }
};

function checkOwnPoints(localization: LocalizationProblem, size: number): void {
  checkTapersAndLocations(localization);
  const { count, pointOfElement } = localization.state;
  checkLength("observations.count", localization.observations.count, count);
  if (pointOfElement !== undefined) checkIndices("state.pointOfElement", pointOfElement, count, size);
  else if (size > 0 && size % count !== 0) {
    refuseLength(`${size} elements are not whole fields of ${count} points`);
  }
}

/** Each element's value in every member. */
function rowsOf(ensemble: Ensemble): Float64Array[] {
  return Array.from({ length: ensemble.size }, (_, element) => {
    const row = new Float64Array(ensemble.members);
    readRow(ensemble, element, row);
    return row;
  });
}

const localizedProducts: ModeKernels["localizedProducts"] = async (
  samples,
  localization,
  vectors,
  products,
  signal,
) => {
  checkObject("samples", samples);
  checkFiniteEnsemble("vectors", vectors);
  const { size } = vectors;
  checkFiniteEnsemble("samples.left", samples.left, { size });
  const { members } = samples.left;
  checkFiniteEnsemble("samples.right", samples.right, { members, size });
  checkEnsemble("products", products, { members: vectors.members, size });
  checkOwnPoints(localization, size);
  const pacer = new Pacer(signal, { products: products.values });
  const [left, right, given] = [samples.left, samples.right, vectors].map(rowsOf);
  const points = pointsOfElements(localization.state, size);
  const weigh = await pointWeigher(localization, signal);
  const weights = new Float64Array(localization.state.count);
  products.values.fill(0);
  for (let row = 0; row < size; row++) {
    if (pacer.due) await pacer.pause();
    weigh(points[row], weights);
    for (let column = 0; column < size; column++) {
      const weight = weights[points[column]];
      if (weight > 0) addToElement(products, row, weight * dot(left[row], right[column], members), given[column]);
    }
  }
};

export const modeKernels: ModeKernels = { innerProducts, addCombinations, principalAxes, localizedProducts };
