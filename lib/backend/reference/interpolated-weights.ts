import { refuse } from "../../core/errors.js";
import { checkNoOverflow } from "../../core/kernels/analysis-checks.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { UpdateKernels } from "../../core/kernels/updates.js";
import { checkMatrix } from "./ensembles.js";
import { Pacer } from "./pacer.js";
import { addToElement, readPerturbations } from "./rows.js";

/** The update is linear in the weights, so this adds up each corner's increments and never blends a matrix. */
export const applyWeights: UpdateKernels["applyWeights"] = async (ensemble, weights, interpolation, signal) => {
  check.finiteEnsemble("ensemble", ensemble, { leastMembers: 2 });
  const { members, size } = ensemble;
  check.finiteEnsemble("weights", weights, { members });
  if (weights.size % members !== 0) refuse("weights.size must be a multiple of the members");
  check.object("interpolation", interpolation);
  const { points, matrix, pointOfElement } = interpolation;
  check.integer("interpolation.points", points, 0);
  checkMatrix(matrix, points, weights.size / members);
  check.indices("interpolation.pointOfElement", pointOfElement, points, size);
  const pacer = new Pacer(signal, { ensemble, weights, shares: matrix.weights });
  const perturbations = new Float64Array(members);
  const increments = new Float64Array(members);
  for (const [element, point] of pointOfElement.entries()) {
    if (pacer.due) await pacer.pause();
    readPerturbations(ensemble, element, perturbations);
    for (let entry = matrix.rowStarts[point]; entry < matrix.rowStarts[point + 1]; entry++) {
      for (let member = 0; member < members; member++) {
        const start = member * weights.size + matrix.columns[entry] * members;
        let sum = 0;
        for (let other = 0; other < members; other++) sum += weights.values[start + other] * perturbations[other];
        increments[member] = sum - perturbations[member];
      }
      addToElement(ensemble, element, matrix.weights[entry], increments);
    }
  }
  checkNoOverflow(ensemble.values);
};
