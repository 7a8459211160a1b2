// Bindings of MatrixKernels.
#include "linalg/matrices.h"

#include <algorithm>

#include "binding/binding.h"

namespace ensda::binding {
namespace {

using blas::Transpose;

Ensemble<const double> square_matrix(const Argument& argument) {
  return argument.input_ensemble(kAnySize, static_cast<std::size_t>(argument["members"].integer(1)));
}

// For work of `factor` nanoseconds for each entry and each of `count` passes.
double cost(double factor, double entries, std::size_t count) {
  return factor * entries * static_cast<double>(count + 20);
}

Task bind_multiply(const Argument& arguments) {
  const std::size_t form = arguments["form"].choice({"AB", "ABt", "AtB", "AtBt"});
  const Transpose turn_first = form >= 2 ? Transpose::kYes : Transpose::kNo;
  const Transpose turn_second = form % 2 == 1 ? Transpose::kYes : Transpose::kNo;
  const auto first = arguments["first"].input_ensemble();
  const std::size_t rows = turn_first == Transpose::kYes ? first.size : first.members;
  const std::size_t terms = turn_first == Transpose::kYes ? first.members : first.size;
  const auto second = turn_second == Transpose::kYes ? arguments["second"].input_ensemble(kAnySize, terms)
                                                     : arguments["second"].input_ensemble(terms);
  const std::size_t columns = turn_second == Transpose::kYes ? second.members : second.size;
  const auto product = arguments["product"].output_ensemble(rows, columns);
  return task(cost(0.1, product.length(), terms), [=](const Execution& execution) {
    matrices::multiply(turn_first, turn_second, first, second, product, execution);
  });
}

Task bind_symmetric_eigen(const Argument& arguments) {
  const auto matrix = square_matrix(arguments["matrix"]);
  const auto values = arguments["values"].output(matrix.size);
  const auto vectors = arguments["vectors"].output_ensemble(matrix.size, matrix.size);
  return task(cost(1, matrix.length(), matrix.size),
              [=](const Execution&) { matrices::symmetric_eigen(matrix, values.data(), vectors); });
}

Task bind_svd(const Argument& arguments) {
  const auto matrix = arguments["matrix"].input_ensemble();
  const std::size_t count = std::min(matrix.members, matrix.size);
  const auto values = arguments["values"].output(count);
  const auto left = arguments["left"].output_ensemble(count, matrix.members);
  const auto right = arguments["right"].output_ensemble(count, matrix.size);
  return task(cost(2, matrix.length(), count),
              [=](const Execution&) { matrices::svd(matrix, values.data(), left, right); });
}

Task bind_cholesky(const Argument& arguments) {
  const auto matrix = square_matrix(arguments["matrix"]);
  const auto lower = arguments["lower"].output_ensemble(matrix.size, matrix.size);
  return task(cost(0.1, matrix.length(), matrix.size), [=](const Execution&) { matrices::cholesky(matrix, lower); });
}

Task bind_solve(const Argument& arguments) {
  const std::size_t shape = arguments["shape"].choice({"full", "lower", "upper"});
  const auto matrix = square_matrix(arguments["matrix"]);
  const auto right = arguments["right"].input_ensemble(matrix.size);
  const auto solution = arguments["solution"].output_ensemble(matrix.size, right.size);
  return task(cost(0.2, matrix.length(), matrix.size + right.size), [=](const Execution&) {
    if (shape == 0) {
      matrices::solve(matrix, right, solution);
    } else {
      matrices::solve_triangular(shape == 1 ? blas::Triangle::kLower : blas::Triangle::kUpper, matrix, right, solution);
    }
  });
}

}  // namespace

void register_matrices(Registry& registry) {
  registry.add("matrices.multiply", bind_multiply);
  registry.add("matrices.symmetricEigen", bind_symmetric_eigen);
  registry.add("matrices.svd", bind_svd);
  registry.add("matrices.cholesky", bind_cholesky);
  registry.add("matrices.solve", bind_solve);
}

}  // namespace ensda::binding
