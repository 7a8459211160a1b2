#include "linalg/blas.h"

#include <omp.h>

#include <algorithm>
#include <limits>
#include <mutex>

#include "core/error.h"

// Declared here because distributions disagree on where OpenBLAS's headers live, and Debian's has no LAPACKE.
// The trailing sizes are the lengths of Fortran's character arguments.
extern "C" {
void dgemm_(const char*, const char*, const int*, const int*, const int*, const double*, const double*, const int*,
            const double*, const int*, const double*, double*, const int*, std::size_t, std::size_t);
void dgemv_(const char*, const int*, const int*, const double*, const double*, const int*, const double*, const int*,
            const double*, double*, const int*, std::size_t);
void dsyrk_(const char*, const char*, const int*, const int*, const double*, const double*, const int*, const double*,
            double*, const int*, std::size_t, std::size_t);
void dpotrf_(const char*, const int*, double*, const int*, int*, std::size_t);
void dtrsm_(const char*, const char*, const char*, const char*, const int*, const int*, const double*, const double*,
            const int*, double*, const int*, std::size_t, std::size_t, std::size_t, std::size_t);
void dsyevd_(const char*, const char*, const int*, double*, const int*, double*, double*, const int*, int*, const int*,
             int*, std::size_t, std::size_t);
void dpocon_(const char*, const int*, const double*, const int*, const double*, double*, double*, int*, int*,
             std::size_t);
void dgetrf_(const int*, const int*, double*, const int*, int*, int*);
void dgecon_(const char*, const int*, const double*, const int*, const double*, double*, double*, int*, int*,
             std::size_t);
void dgetrs_(const char*, const int*, const int*, const double*, const int*, const int*, double*, const int*, int*,
             std::size_t);
void dgesvd_(const char*, const char*, const int*, const int*, double*, const int*, double*, double*, const int*,
             double*, const int*, double*, const int*, int*, std::size_t, std::size_t);
void openblas_set_num_threads(int);
int openblas_get_parallel();
char* openblas_get_config();
char* openblas_get_corename();
}

namespace ensda::blas {
namespace {

constexpr int kSerialBuild = 0;
constexpr int kOpenMpBuild = 2;

std::mutex library_mutex;

// Holds OpenBLAS at one thread. A serial build may share its buffers between callers, so there they take turns.
std::unique_lock<std::mutex> enter_library() {
  static const int build = [] {
    openblas_set_num_threads(1);
    return openblas_get_parallel();
  }();
  // An OpenMP build follows the calling thread's own setting. Our loops give their team size explicitly.
  if (build == kOpenMpBuild) omp_set_num_threads(1);
  return build == kSerialBuild ? std::unique_lock(library_mutex) : std::unique_lock<std::mutex>();
}

// A size as Fortran takes it: 32 bits, by address.
class Size {
 public:
  explicit Size(std::size_t value) : value_(static_cast<int>(value)) {
    if (value > static_cast<std::size_t>(std::numeric_limits<int>::max())) {
      throw Error("ENSDA_TOO_LARGE", "a size of " + std::to_string(value) + " is too large for BLAS");
    }
  }
  [[nodiscard]] const int* address() const { return &value_; }

 private:
  int value_;
};

// BLAS refuses a stride of zero even for an empty matrix.
Size stride(std::size_t value) { return Size(std::max<std::size_t>(value, 1)); }

const char* letter(Transpose transpose) { return transpose == Transpose::kYes ? "T" : "N"; }

}  // namespace

void gemm(Transpose transpose_a, Transpose transpose_b, std::size_t m, std::size_t n, std::size_t k, double alpha,
          const double* a, std::size_t stride_a, const double* b, std::size_t stride_b, double beta, double* c,
          std::size_t stride_c) {
  const auto turn = enter_library();
  dgemm_(letter(transpose_a), letter(transpose_b), Size(m).address(), Size(n).address(), Size(k).address(), &alpha, a,
         stride(stride_a).address(), b, stride(stride_b).address(), &beta, c, stride(stride_c).address(), 1, 1);
}

void gemv(Transpose transpose, std::size_t m, std::size_t n, double alpha, const double* a, std::size_t stride_a,
          const double* x, double beta, double* y) {
  const auto turn = enter_library();
  const int step = 1;
  dgemv_(letter(transpose), Size(m).address(), Size(n).address(), &alpha, a, stride(stride_a).address(), x, &step,
         &beta, y, &step, 1);
}

void syrk(Transpose transpose, std::size_t n, std::size_t k, double alpha, const double* a, std::size_t stride_a,
          double beta, double* c, std::size_t stride_c) {
  const auto turn = enter_library();
  dsyrk_("L", letter(transpose), Size(n).address(), Size(k).address(), &alpha, a, stride(stride_a).address(), &beta, c,
         stride(stride_c).address(), 1, 1);
}

bool potrf(std::size_t n, double* a, std::size_t stride_a) {
  int status = 0;
  const auto turn = enter_library();
  dpotrf_("L", Size(n).address(), a, stride(stride_a).address(), &status, 1);
  return status == 0;
}

void trsm(Transpose transpose, std::size_t m, std::size_t n, const double* l, std::size_t stride_l, double* b,
          std::size_t stride_b) {
  const double one = 1;
  const auto turn = enter_library();
  dtrsm_("R", "L", letter(transpose), "N", Size(m).address(), Size(n).address(), &one, l, stride(stride_l).address(), b,
         stride(stride_b).address(), 1, 1, 1, 1);
}

void trsm(Triangle triangle, std::size_t m, std::size_t n, const double* t, double* b) {
  const double one = 1;
  const auto turn = enter_library();
  dtrsm_("R", triangle == Triangle::kUpper ? "U" : "L", "N", "N", Size(m).address(), Size(n).address(), &one, t,
         stride(n).address(), b, stride(m).address(), 1, 1, 1, 1);
}

double pocon(std::size_t n, const double* l, double norm) {
  std::vector<double> work(3 * n);
  std::vector<int> integer_work(n);
  double reciprocal = 0;
  int status = 0;
  const auto turn = enter_library();
  dpocon_("L", Size(n).address(), l, stride(n).address(), &norm, &reciprocal, work.data(), integer_work.data(), &status,
          1);
  return reciprocal;
}

double gesv(std::size_t n, std::size_t count, double* a, double norm, double* b) {
  const Size order(n);
  std::vector<double> work(4 * n);
  std::vector<int> pivots(n);
  std::vector<int> integer_work(n);
  double reciprocal = 0;
  int status = 0;
  const auto turn = enter_library();
  dgetrf_(order.address(), order.address(), a, stride(n).address(), pivots.data(), &status);
  if (status != 0) return 0;
  dgecon_("1", order.address(), a, stride(n).address(), &norm, &reciprocal, work.data(), integer_work.data(), &status,
          1);
  dgetrs_("N", order.address(), Size(count).address(), a, stride(n).address(), pivots.data(), b, stride(n).address(),
          &status, 1);
  return reciprocal;
}

void gesvd(std::size_t m, std::size_t n, double* a, double* values, double* u, double* v_transposed) {
  const std::size_t k = std::min(m, n);
  // LAPACK's stated minimum, plus room to reduce a long matrix to a square one first, and to work in blocks.
  const std::size_t work_length = 1 + std::max(m, n) + 70 * k + k * k;
  const Size checked_length(work_length);
  std::vector<double> work(work_length);
  int status = 0;
  const auto turn = enter_library();
  dgesvd_("S", "S", Size(m).address(), Size(n).address(), a, stride(m).address(), values, u, stride(m).address(),
          v_transposed, stride(k).address(), work.data(), checked_length.address(), &status, 1, 1);
  if (status != 0) throw Error("ENSDA_NUMERICAL", "the SVD failed (dgesvd status " + std::to_string(status) + ")");
}

void SymmetricEigensolver::solve(std::size_t n, double* matrix, double* eigenvalues) {
  // LAPACK's stated minimum plus room for its blocked reduction. It depends on n alone, never on earlier calls, because
  // the length given can change the algorithm and so the rounding.
  const std::size_t work_length = 1 + 70 * n + 2 * n * n;
  const std::size_t integer_length = 3 + 5 * n;
  const Size checked_length(work_length);
  if (work_.size() < work_length) work_.resize(work_length);
  if (integer_work_.size() < integer_length) integer_work_.resize(integer_length);
  int status = 0;
  const auto turn = enter_library();
  dsyevd_("V", "L", Size(n).address(), matrix, stride(n).address(), eigenvalues, work_.data(), checked_length.address(),
          integer_work_.data(), Size(integer_length).address(), &status, 1, 1);
  if (status != 0) {
    throw Error("ENSDA_NUMERICAL", "the eigen-solve failed (dsyevd status " + std::to_string(status) + ")");
  }
}

std::string configuration() {
  // OpenBLAS builds this text in a static buffer.
  const std::lock_guard lock(library_mutex);
  return openblas_get_config();
}

std::string kernel_name() { return openblas_get_corename(); }

}  // namespace ensda::blas
