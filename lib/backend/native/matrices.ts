import type { MatrixKernels } from "../../core/kernels/matrices.js";
import type { NativeCall } from "./call.js";

export function nativeMatrices(call: NativeCall): MatrixKernels {
  return {
    multiply: (first, second, form, product, signal) =>
      call("matrices.multiply", { first, second, form, product }, signal),
    symmetricEigen: (matrix, values, vectors, signal) =>
      call("matrices.symmetricEigen", { matrix, values, vectors }, signal),
    svd: (matrix, values, left, right, signal) => call("matrices.svd", { matrix, values, left, right }, signal),
    cholesky: (matrix, lower, signal) => call("matrices.cholesky", { matrix, lower }, signal),
    solve: (matrix, shape, right, solution, signal) =>
      call("matrices.solve", { matrix, shape, right, solution }, signal),
  };
}
