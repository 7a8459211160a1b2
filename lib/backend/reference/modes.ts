import { memberOf } from "../../core/ensemble.js";
import { checkLocalizationOf } from "../../core/kernels/analysis-checks.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { ModeKernels } from "../../core/kernels/modes.js";
import { principalCombinations } from "./jacobi.js";
import { pointsOfElements, pointWeigher } from "./localization.js";
import { matrixKernels } from "./matrices.js";
import { Pacer } from "./pacer.js";
import { addScaled, addToElement, columnsOf, dot, rowsOf } from "./rows.js";

export const modeKernels: ModeKernels = {
  innerProducts: (first, second, products, signal) => matrixKernels.multiply(first, second, "ABt", products, signal),

  async addCombinations(weights, basis, target, signal) {
    check.finiteEnsemble("weights", weights);
    check.finiteEnsemble("basis", basis, { members: weights.size });
    check.finiteEnsemble("target", target, { members: weights.members, size: basis.size });
    await new Pacer(signal, { weights, basis, target }).each(target.members, (row) => {
      const sum = memberOf(target, row);
      for (const [term, weight] of memberOf(weights, row).entries()) addScaled(sum, weight, memberOf(basis, term));
    });
  },

  async principalAxes(vectors, axes, squares, signal) {
    check.finiteEnsemble("vectors", vectors);
    const { members } = vectors;
    check.ensemble("axes", axes, { members, size: members });
    check.doubles("squares", squares, members);
    const pacer = new Pacer(signal, { axes, squares });
    for (const [at, { axis, square }] of (await principalCombinations(rowsOf(vectors), pacer)).entries()) {
      squares[at] = square;
      memberOf(axes, at).set(axis);
    }
  },

  async localizedProducts(samples, localization, vectors, products, signal) {
    check.object("samples", samples);
    check.finiteEnsemble("vectors", vectors);
    const { size } = vectors;
    check.finiteEnsemble("samples.left", samples.left, { size });
    const { members } = samples.left;
    check.finiteEnsemble("samples.right", samples.right, { members, size });
    check.ensemble("products", products, { members: vectors.members, size });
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
  },
};
