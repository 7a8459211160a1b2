import { refuse } from "../../core/errors.js";
import * as check from "../../core/kernels/argument-checks.js";
import type { EnsembleKernels, SparseMatrix } from "../../core/kernels/ensembles.js";
import { addToElement, centre, readPerturbations, varianceOf } from "./rows.js";

export const ensembleKernels: EnsembleKernels = {
  async copy(source, target) {
    check.finiteEnsemble("source", source);
    check.ensemble("target", target, source);
    target.values.set(source.values);
  },

  async firstUnboundedMember(ensemble, limit) {
    check.ensemble("ensemble", ensemble);
    check.number("limit", limit);
    const index = ensemble.values.findIndex((value) => !(Math.abs(value) <= limit));
    return index < 0 ? -1 : Math.floor(index / ensemble.size);
  },

  async moments(ensemble, mean, variance) {
    check.finiteEnsemble("ensemble", ensemble, { leastMembers: 2 });
    check.doubles("mean", mean, ensemble.size);
    check.doubles("variance", variance, ensemble.size);
    const row = new Float64Array(ensemble.members);
    for (let element = 0; element < ensemble.size; element++) {
      mean[element] = readPerturbations(ensemble, element, row);
      variance[element] = varianceOf(row);
    }
  },

  async score(ensemble, truth, weights) {
    check.finiteEnsemble("ensemble", ensemble, { leastMembers: 2 });
    if (truth !== undefined) check.finiteDoubles("truth", truth, ensemble.size);
    check.finiteDoubles("weights", weights, ensemble.size);
    const row = new Float64Array(ensemble.members);
    let squaredError = truth ? 0 : Number.NaN;
    let variance = 0;
    for (let element = 0; element < ensemble.size; element++) {
      const mean = readPerturbations(ensemble, element, row);
      if (truth) squaredError += weights[element] * (mean - truth[element]) ** 2;
      variance += weights[element] * varianceOf(row);
    }
    return { squaredError, variance };
  },

  async multiplySparse(matrix, input, output) {
    check.finiteEnsemble("input", input);
    check.ensemble("output", output, { members: input.members });
    checkMatrix(matrix, output.size, input.size);
    const { rowStarts, columns, weights } = matrix;
    const product = new Float64Array(output.values.length);
    for (let member = 0; member < input.members; member++) {
      for (let row = 0; row < output.size; row++) {
        for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
          product[member * output.size + row] += weights[entry] * input.values[member * input.size + columns[entry]];
        }
      }
    }
    output.values.set(product);
  },

  async scalePerturbations(ensemble, factor) {
    check.finiteEnsemble("ensemble", ensemble);
    if (typeof factor === "number") check.finiteNumber("factor", factor);
    else check.finiteDoubles("factor", factor, ensemble.size);
    const row = new Float64Array(ensemble.members);
    for (let element = 0; element < ensemble.size; element++) {
      readPerturbations(ensemble, element, row);
      addToElement(ensemble, element, (typeof factor === "number" ? factor : factor[element]) - 1, row);
    }
  },

  async relaxPerturbations(analysis, background, alpha) {
    check.finiteEnsemble("analysis", analysis, { leastMembers: 2 });
    check.finiteEnsemble("background", background, analysis);
    check.finiteNumber("alpha", alpha);
    const after = new Float64Array(analysis.members);
    const change = new Float64Array(analysis.members);
    for (let element = 0; element < analysis.size; element++) {
      readPerturbations(analysis, element, after);
      readPerturbations(background, element, change);
      for (let member = 0; member < change.length; member++) change[member] -= after[member];
      addToElement(analysis, element, alpha, change);
    }
  },

  async relaxSpread(analysis, backgroundVariance, alpha) {
    check.finiteEnsemble("analysis", analysis, { leastMembers: 2 });
    check.finiteDoubles("backgroundVariance", backgroundVariance, analysis.size);
    check.finiteNumber("alpha", alpha);
    const after = new Float64Array(analysis.members);
    for (let element = 0; element < analysis.size; element++) {
      readPerturbations(analysis, element, after);
      const spreadAfter = Math.sqrt(varianceOf(after));
      const spreadBefore = Math.sqrt(backgroundVariance[element]);
      if (spreadAfter > 0) addToElement(analysis, element, (alpha * (spreadBefore - spreadAfter)) / spreadAfter, after);
    }
  },

  async addCentredSamples(ensemble, samples, picks, scale) {
    check.finiteEnsemble("ensemble", ensemble);
    check.ensemble("samples", samples, { size: ensemble.size });
    check.indices("picks", picks, samples.members, ensemble.members);
    check.finiteNumber("scale", scale);
    const { size } = ensemble;
    const picked = Array.from(picks, (pick) => samples.values.subarray(pick * size, (pick + 1) * size));
    for (const [member, sample] of picked.entries()) check.finiteDoubles(`sample ${picks[member]}`, sample);
    const row = new Float64Array(ensemble.members);
    for (let element = 0; element < size; element++) {
      for (let member = 0; member < row.length; member++) row[member] = picked[member][element];
      centre(row);
      addToElement(ensemble, element, scale, row);
    }
  },
};

export function checkMatrix(matrix: SparseMatrix, rowCount: number, columnCount: number): void {
  check.object("matrix", matrix);
  const { rowStarts, columns, weights } = matrix;
  check.indices("matrix.columns", columns, columnCount);
  check.finiteDoubles("matrix.weights", weights, columns.length);
  check.indices("matrix.rowStarts", rowStarts, columns.length + 1, rowCount + 1);
  const falls = rowStarts.some((start, row) => row > 0 && start < rowStarts[row - 1]);
  if (falls || rowStarts[0] !== 0 || rowStarts[rowCount] !== columns.length) {
    refuse(`matrix.rowStarts must rise from 0 to ${columns.length}, the number of entries`);
  }
}
