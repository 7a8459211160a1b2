// The BLAS and LAPACK routines that we use. Matrices are column-major and arguments come in the Fortran order.
// Each runs on the calling thread alone, and may be called from many threads at once.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace ensda::blas {

enum class Transpose : char { kNo = 'N', kYes = 'T' };
enum class Triangle : char { kLower = 'L', kUpper = 'U' };

// C (m × n) = alpha op(A) op(B) + beta C, where op(A) is m × k.
void gemm(Transpose transpose_a, Transpose transpose_b, std::size_t m, std::size_t n, std::size_t k, double alpha,
          const double* a, std::size_t stride_a, const double* b, std::size_t stride_b, double beta, double* c,
          std::size_t stride_c);

// y = alpha op(A) x + beta y, where A is m × n. As in BLAS, y is left alone when m or n is zero.
void gemv(Transpose transpose, std::size_t m, std::size_t n, double alpha, const double* a, std::size_t stride_a,
          const double* x, double beta, double* y);

// The lower triangle of C (n × n) = alpha op(A) op(A)ᵀ + beta C, where op(A) is n × k.
void syrk(Transpose transpose, std::size_t n, std::size_t k, double alpha, const double* a, std::size_t stride_a,
          double beta, double* c, std::size_t stride_c);

// Overwrites the lower triangle of A (n × n) with L, where A = L Lᵀ. False if A is not positive definite.
[[nodiscard]] bool potrf(std::size_t n, double* a, std::size_t stride_a);

// B (m × n) = B op(L)⁻¹, where L is n × n and lower triangular.
void trsm(Transpose transpose, std::size_t m, std::size_t n, const double* l, std::size_t stride_l, double* b,
          std::size_t stride_b);

// B (m × n) = B T⁻¹, where T is n × n, triangular and packed, and B is packed.
void trsm(Triangle triangle, std::size_t m, std::size_t n, const double* t, double* b);

// An estimate of 1 / (‖A‖₁ ‖A⁻¹‖₁), from the packed factor that potrf left and from ‖A‖₁.
[[nodiscard]] double pocon(std::size_t n, const double* l, double norm);

// B (n × count) = A⁻¹ B by LU with row pivoting, which spoils A. Both are packed, and `norm` is ‖A‖₁. Returns an
// estimate of 1 / (‖A‖₁ ‖A⁻¹‖₁). Where a pivot vanishes that is 0, and B is left alone.
[[nodiscard]] double gesv(std::size_t n, std::size_t count, double* a, double norm, double* b);

// A (m × n) = U diag(values) Vᵀ, with U m × k, Vᵀ k × n and k = min(m, n). All are packed, and A is spoiled. Values
// come in descending order. Throws ENSDA_NUMERICAL if the iteration fails.
void gesvd(std::size_t m, std::size_t n, double* a, double* values, double* u, double* v_transposed);

// dsyevd with a workspace that is kept between calls. Use one a thread.
class SymmetricEigensolver {
 public:
  // Reads the lower triangle of `matrix` (n × n, packed) and overwrites it with one eigenvector a column. Eigenvalues
  // come in ascending order. Throws ENSDA_NUMERICAL if the iteration fails.
  void solve(std::size_t n, double* matrix, double* eigenvalues);

 private:
  std::vector<double> work_;
  std::vector<int> integer_work_;
};

// How OpenBLAS was built, and the kernel that it chose for this CPU.
std::string configuration();
std::string kernel_name();

}  // namespace ensda::blas
