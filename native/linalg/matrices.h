// Small dense linear algebra. A matrix is row-major: an ensemble whose members are its rows. Callers check the shapes.
// A problem with no answer throws ENSDA_NUMERICAL.
#pragma once

#include "core/ensemble.h"
#include "core/execution.h"
#include "linalg/blas.h"

namespace ensda::matrices {

// product = op(first) op(second).
void multiply(blas::Transpose transpose_first, blas::Transpose transpose_second, ConstEnsembleView first,
              ConstEnsembleView second, EnsembleView product, const Execution& execution);

// Reads the lower triangle. Eigenvalues come largest first, each with a row of `vectors`.
void symmetric_eigen(ConstEnsembleView matrix, double* values, EnsembleView vectors);

// matrix = leftᵀ diag(values) right, with the values largest first.
void svd(ConstEnsembleView matrix, double* values, EnsembleView left, EnsembleView right);

// Reads the lower triangle. matrix = lower lowerᵀ.
void cholesky(ConstEnsembleView matrix, EnsembleView lower);

// matrix solution = right. The first reads only the one triangle.
void solve_triangular(blas::Triangle triangle, ConstEnsembleView matrix, ConstEnsembleView right,
                      EnsembleView solution);
void solve(ConstEnsembleView matrix, ConstEnsembleView right, EnsembleView solution);

}  // namespace ensda::matrices
