import { memberOf } from "../../core/ensemble.js";
import { checkLocalizationOf } from "../../core/kernels/analysis-checks.js";
import { checkDoubles, checkEnsemble, checkFiniteEnsemble, checkObject } from "../../core/kernels/argument-checks.js";
import type { ModeKernels } from "../../core/kernels/modes.js";
import { principalCombinations } from "./jacobi.js";
import { pointsOfElements, pointWeigher } from "./localization.js";
import { matrixKernels } from "./matrices.js";
import { Pacer } from "./pacer.js";
import { addScaled, addToElement, columnsOf, dot, rowsOf } from "./rows.js";

const addCombinations: ModeKernels["addCombinations"] = async (weights, basis, target, signal) => {
  checkFiniteEnsemble("weights", weights);
  checkFiniteEnsemble("basis", basis, { members: weights.size });
  checkFiniteEnsemble("target", target, { members: weights.members, size: basis.size });
  await new Pacer(signal, { weights, basis, target }).each(target.members, (row) => {
    const sum = memberOf(target, row);
    for (const [term, weight] of memberOf(weights, row).entries()) addScaled(sum, weight, memberOf(basis, term));
  });
};

const principalAxes: ModeKernels["principalAxes"] = async (vectors, axes, squares, signal) => {
  checkFiniteEnsemble("vectors", vectors);
  const { members } = vectors;
  checkEnsemble("axes", axes, { members, size: members });
  checkDoubles("squares", squares, members);
  const pacer = new Pacer(signal, { axes, squares });
  for (const [at, { axis, square }] of (await principalCombinations(rowsOf(vectors), pacer)).entries()) {
    squares[at] = square;
    memberOf(axes, at).set(axis);
  }
};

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
  checkLocalizationOf(localization, size, localization?.state?.count);
  const pacer = new Pacer(signal, { products });
  const [left, right, given] = [samples.left, samples.right, vectors].map(columnsOf);
  const points = pointsOfElements(localization.state, size);
  const weigh = await pointWeigher(localization, signal);
  const weights = new Float64Array(localization.state.count);
  products.values.fill(0);
  await pacer.each(size, (row) => {
    weigh(points[row], weights);
    for (let column = 0; column < size; column++) {
      const weight = weights[points[column]];
      if (weight > 0) addToElement(products, row, weight * dot(left[row], right[column], members), given[column]);
    }
  });
};

export const modeKernels: ModeKernels = {
  innerProducts: (first, second, products, signal) => matrixKernels.multiply(first, second, "ABt", products, signal),
  addCombinations,
  principalAxes,
  localizedProducts,
};
