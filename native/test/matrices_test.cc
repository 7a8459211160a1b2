#include "linalg/matrices.h"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace ensda {
namespace {

using blas::Transpose;
using Numbers = std::vector<double>;

constexpr Execution kThreeThreads{VectorLevel::kBaseline, 3};

Numbers irregular(std::size_t length) {
  Numbers values(length);
  for (std::size_t index = 0; index < length; ++index) values[index] = std::sin(static_cast<double>(index * index + 1));
  return values;
}

double largest_difference(const Numbers& first, const Numbers& second) {
  double largest = 0;
  for (std::size_t index = 0; index < first.size(); ++index) {
    largest = std::max(largest, std::abs(first[index] - second[index]));
  }
  return largest;
}

// leftᵀ diag(values) right.
Numbers rebuilt(const Numbers& left, const Numbers& values, Numbers right) {
  const std::size_t count = values.size();
  const std::size_t rows = left.size() / count;
  const std::size_t columns = right.size() / count;
  for (std::size_t index = 0; index < right.size(); ++index) right[index] *= values[index / columns];
  Numbers product(rows * columns);
  matrices::multiply(Transpose::kYes, Transpose::kNo, {left.data(), count, rows}, {right.data(), count, columns},
                     {product.data(), rows, columns}, kThreeThreads);
  return product;
}

TEST_CASE("the SVD rebuilds a matrix of any shape") {
  for (const std::size_t rows : {1U, 7U, 131U}) {
    for (const std::size_t columns : {1U, 7U, 2051U}) {
      const std::size_t count = std::min(rows, columns);
      const Numbers matrix = irregular(rows * columns);
      Numbers values(count);
      Numbers left(count * rows);
      Numbers right(count * columns);
      matrices::svd({matrix.data(), rows, columns}, values.data(), {left.data(), count, rows},
                    {right.data(), count, columns});
      CHECK(largest_difference(rebuilt(left, values, right), matrix) < 1e-12);
    }
  }
}

TEST_CASE("a positive-definite matrix is rebuilt from its eigenpairs, and solved in both ways") {
  constexpr std::size_t kOrder = 33;
  const Numbers rows = irregular(3 * kOrder * kOrder);
  const Numbers matrix = rebuilt(rows, Numbers(3 * kOrder, 1), rows);
  const ConstEnsembleView view{matrix.data(), kOrder, kOrder};
  Numbers values(kOrder);
  Numbers square(kOrder * kOrder);
  matrices::symmetric_eigen(view, values.data(), {square.data(), kOrder, kOrder});
  CHECK(largest_difference(rebuilt(square, values, square), matrix) < 1e-11);

  // A⁻¹ A has a unit diagonal, and L⁻¹ A is Lᵀ.
  Numbers solution(kOrder * kOrder);
  matrices::solve(view, view, {solution.data(), kOrder, kOrder});
  CHECK(solution.back() == doctest::Approx(1));
  matrices::cholesky(view, {square.data(), kOrder, kOrder});
  matrices::solve_triangular(blas::Triangle::kLower, {square.data(), kOrder, kOrder}, view,
                             {solution.data(), kOrder, kOrder});
  CHECK(solution[kOrder - 1] == doctest::Approx(square[(kOrder - 1) * kOrder]));
}

TEST_CASE("a singular matrix is refused") {
  const Numbers ones(4, 1);
  Numbers result(4);
  CHECK_THROWS_AS(matrices::solve({ones.data(), 2, 2}, {ones.data(), 2, 2}, {result.data(), 2, 2}), Error);
  CHECK_THROWS_AS(matrices::cholesky({ones.data(), 2, 2}, {result.data(), 2, 2}), Error);
}

}  // namespace
}  // namespace ensda
