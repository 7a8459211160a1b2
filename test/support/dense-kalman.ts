import type { Ensemble } from "../../lib/core/ensemble.js";
import type { AnalysisProblem } from "../../lib/core/kernels/filters.js";
import { covarianceOf, elementOf, meanOf } from "./arrays.js";

export interface Gaussian {
  readonly mean: number[];
  /** Row after row. */
  readonly covariance: number[];
}

export function sampleGaussian(ensemble: Ensemble): Gaussian {
  const elements = elementsOf(ensemble);
  return { mean: elements.map(meanOf), covariance: covariances(elements, elements).flat() };
}

/** The textbook update from sample covariances: gain = PHᵀ (HPHᵀ + R)⁻¹, mean + gain d, P − gain HP. */
export function denseKalman({ ensemble, predictions, values, errorVariances }: AnalysisProblem): Gaussian {
  const state = elementsOf(ensemble);
  const observed = elementsOf(predictions);
  const cross = covariances(observed, state);
  const total = covariances(observed, observed);
  for (const [index, variance] of errorVariances.entries()) total[index][index] += variance;
  const gains = solve(total, cross);
  const innovations = observed.map((row, index) => values[index] - meanOf(row));
  return {
    mean: state.map((row, i) => gains.reduce((sum, gain, o) => sum + gain[i] * innovations[o], meanOf(row))),
    covariance: covariances(state, state).flatMap((row, i) =>
      row.map((prior, j) => gains.reduce((sum, gain, o) => sum - gain[i] * cross[o][j], prior)),
    ),
  };
}

export function elementsOf(ensemble: Ensemble): Float64Array[] {
  return Array.from({ length: ensemble.size }, (_, element) => elementOf(ensemble, element));
}

export function covariances(rows: Float64Array[], columns: Float64Array[]): number[][] {
  return rows.map((row) => columns.map((column) => covarianceOf(row, column)));
}

/** Gauss–Jordan elimination. A positive-definite matrix needs no pivoting. */
export function solve(matrix: number[][], right: number[][]): number[][] {
  const rows = matrix.map((row, index) => [...row, ...right[index]]);
  for (let pivot = 0; pivot < rows.length; pivot++) {
    const unit = rows[pivot].map((value) => value / rows[pivot][pivot]);
    for (const [index, row] of rows.entries()) {
      rows[index] = index === pivot ? unit : row.map((value, column) => value - row[pivot] * unit[column]);
    }
  }
  return rows.map((row) => row.slice(matrix.length));
}
