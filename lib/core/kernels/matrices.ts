import type { Ensemble } from "../ensemble.js";

/** Which factors of a product are transposed: "ABt" is A Bᵀ. */
export type ProductForm = "AB" | "ABt" | "AtB" | "AtBt";

/** What is read of a square matrix. */
export type MatrixShape = "full" | "lower" | "upper";

/**
 * The kernels of `linearAlgebra`, which states their results. A member is a row. The symmetric ones read only the lower
 * triangle, and the vectors' signs are arbitrary.
 */
export interface MatrixKernels {
  multiply(
    first: Ensemble,
    second: Ensemble,
    form: ProductForm,
    product: Ensemble,
    signal?: AbortSignal,
  ): Promise<void>;
  symmetricEigen(matrix: Ensemble, values: Float64Array, vectors: Ensemble, signal?: AbortSignal): Promise<void>;
  svd(matrix: Ensemble, values: Float64Array, left: Ensemble, right: Ensemble, signal?: AbortSignal): Promise<void>;
  cholesky(matrix: Ensemble, lower: Ensemble, signal?: AbortSignal): Promise<void>;
  solve(matrix: Ensemble, shape: MatrixShape, right: Ensemble, solution: Ensemble, signal?: AbortSignal): Promise<void>;
}
