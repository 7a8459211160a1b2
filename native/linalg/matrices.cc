// BLAS is column-major, so it sees each of these matrices as its transpose.
#include "linalg/matrices.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace ensda::matrices {
namespace {

using blas::Transpose;
using blas::Triangle;

// Fixed, so that the rounding does not depend on the thread count.
constexpr std::size_t kBlockRows = 128;
constexpr std::size_t kBlockColumns = 2048;
// Of the reciprocal condition number, once units are scaled away. Rounding leaves a singular matrix near 1e-16.
constexpr double kLeastReciprocalCondition = 1e-14;

[[noreturn]] void refuse_singular() { throw Error("ENSDA_NUMERICAL", "matrix is singular to working precision"); }

[[noreturn]] void refuse_indefinite() {
  throw Error("ENSDA_NUMERICAL", "matrix is not positive definite to working precision");
}

// The 1-norm of a square, column-major matrix.
double largest_column_sum(const std::vector<double>& matrix, std::size_t order) {
  double largest = 0;
  for (std::size_t column = 0; column < order; ++column) {
    double sum = 0;
    for (std::size_t row = 0; row < order; ++row) sum += std::abs(matrix[column * order + row]);
    largest = std::max(largest, sum);
  }
  return largest;
}

// Divides some evenly spaced values by their largest magnitude, and returns it.
double equilibrate(double* values, std::size_t count, std::size_t step) {
  double largest = 0;
  for (std::size_t index = 0; index < count; ++index) largest = std::max(largest, std::abs(values[index * step]));
  if (largest == 0) refuse_singular();
  for (std::size_t index = 0; index < count; ++index) values[index * step] /= largest;
  return largest;
}

void transpose(const double* source, std::size_t rows, std::size_t columns, double* target) {
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t column = 0; column < columns; ++column)
      target[column * rows + row] = source[row * columns + column];
  }
}

}  // namespace

void multiply(Transpose transpose_first, Transpose transpose_second, ConstEnsembleView first, ConstEnsembleView second,
              EnsembleView product, const Execution& execution) {
  const std::size_t terms = transpose_first == Transpose::kYes ? first.members : first.size;
  if (terms == 0) {
    std::fill_n(product.values, product.members * product.size, 0.0);
    return;
  }
  const std::size_t down = (product.members + kBlockRows - 1) / kBlockRows;
  const std::size_t across = (product.size + kBlockColumns - 1) / kBlockColumns;
  parallel_for(execution, down * across, [&](std::size_t block, int) {
    const std::size_t row = block / across * kBlockRows;
    const std::size_t column = block % across * kBlockColumns;
    const double* rows = transpose_first == Transpose::kYes ? first.values + row : first.member(row);
    const double* columns = transpose_second == Transpose::kYes ? second.member(column) : second.values + column;
    blas::gemm(transpose_second, transpose_first, std::min(kBlockColumns, product.size - column),
               std::min(kBlockRows, product.members - row), terms, 1, columns, second.size, rows, first.size, 0,
               product.member(row) + column, product.size);
  });
}

void symmetric_eigen(ConstEnsembleView matrix, double* values, EnsembleView vectors) {
  const std::size_t order = matrix.size;
  std::vector<double> work(order * order);
  transpose(matrix.values, order, order, work.data());
  blas::SymmetricEigensolver().solve(order, work.data(), values);
  std::reverse(values, values + order);
  for (std::size_t row = 0; row < order; ++row)
    std::copy_n(&work[(order - 1 - row) * order], order, vectors.member(row));
}

void svd(ConstEnsembleView matrix, double* values, EnsembleView left, EnsembleView right) {
  std::vector<double> work(matrix.values, matrix.values + matrix.members * matrix.size);
  std::vector<double> left_columns(left.members * left.size);
  blas::gesvd(matrix.size, matrix.members, work.data(), values, right.values, left_columns.data());
  transpose(left_columns.data(), left.size, left.members, left.values);
}

void cholesky(ConstEnsembleView matrix, EnsembleView lower) {
  const std::size_t order = matrix.size;
  std::vector<double> deviations(order);
  std::vector<double> correlations(order * order);
  for (std::size_t row = 0; row < order; ++row) {
    if (!(matrix.member(row)[row] > 0)) refuse_indefinite();
    deviations[row] = std::sqrt(matrix.member(row)[row]);
    for (std::size_t column = 0; column <= row; ++column) {
      const double correlation = matrix.member(row)[column] / deviations[row] / deviations[column];
      // Far from any positive-definite matrix, and LAPACK is kept from overflowing.
      if (std::abs(correlation) > 2) refuse_indefinite();
      correlations[column * order + row] = correlations[row * order + column] = correlation;
    }
  }
  const double norm = largest_column_sum(correlations, order);
  if (!blas::potrf(order, correlations.data(), order)) refuse_indefinite();
  if (!std::all_of(correlations.begin(), correlations.end(), [](double entry) { return std::isfinite(entry); }) ||
      !(blas::pocon(order, correlations.data(), norm) > kLeastReciprocalCondition)) {
    refuse_indefinite();
  }
  for (std::size_t row = 0; row < order; ++row) {
    for (std::size_t column = 0; column < order; ++column) {
      lower.member(row)[column] = column <= row ? deviations[row] * correlations[column * order + row] : 0;
    }
  }
}

void solve_triangular(Triangle triangle, ConstEnsembleView matrix, ConstEnsembleView right, EnsembleView solution) {
  for (std::size_t row = 0; row < matrix.size; ++row) {
    if (matrix.member(row)[row] == 0) refuse_singular();
  }
  std::copy_n(right.values, right.members * right.size, solution.values);
  const Triangle mirrored = triangle == Triangle::kLower ? Triangle::kUpper : Triangle::kLower;
  blas::trsm(mirrored, right.size, matrix.size, matrix.values, solution.values);
}

void solve(ConstEnsembleView matrix, ConstEnsembleView right, EnsembleView solution) {
  const std::size_t order = matrix.size;
  std::vector<double> factors(order * order);
  std::vector<double> columns(order * right.size);
  transpose(matrix.values, order, order, factors.data());
  // Rows and then columns are scaled to a largest entry of 1, so that units alone make no matrix look singular.
  for (std::size_t row = 0; row < order; ++row) {
    const double scale = equilibrate(&factors[row], order, order);
    for (std::size_t column = 0; column < right.size; ++column) {
      columns[column * order + row] = right.member(row)[column] / scale;
    }
  }
  std::vector<double> scales(order);
  for (std::size_t column = 0; column < order; ++column)
    scales[column] = equilibrate(&factors[column * order], order, 1);
  const double norm = largest_column_sum(factors, order);
  if (!(blas::gesv(order, right.size, factors.data(), norm, columns.data()) > kLeastReciprocalCondition)) {
    refuse_singular();
  }
  for (std::size_t row = 0; row < order; ++row) {
    for (std::size_t column = 0; column < right.size; ++column) {
      solution.member(row)[column] = columns[column * order + row] / scales[row];
    }
  }
}

}  // namespace ensda::matrices
