// Spectra's implicitly restarted Lanczos behind one C function, for spectra.py.

#include <Eigen/Core>
#include <Spectra/SymEigsSolver.h>
#include <Spectra/Util/Version.h>

#include <chrono>
#include <limits>
#include <map>
#include <string>

namespace {

using Clock = std::chrono::steady_clock;

struct OutOfTime {};

const std::map<std::string, Spectra::SortRule> kRules = {
    {"smallest", Spectra::SortRule::SmallestAlge},
    {"magnitude", Spectra::SortRule::LargestMagn},
    {"both-ends", Spectra::SortRule::BothEnds},
};

// Product is a CSR product on several threads, which Spectra's own is not.
struct Product {
  using Scalar = double;

  int n;
  const int *row_ptr, *columns;
  const double *entries;
  int threads;
  double limit;
  long *count;
  Clock::time_point start = Clock::now();

  Eigen::Index rows() const { return n; }
  Eigen::Index cols() const { return n; }

  void perform_op(const double *x, double *y) const {
#pragma omp parallel for num_threads(threads) schedule(static)
    for (int i = 0; i < n; i++) {
      double sum = 0;
      for (int p = row_ptr[i]; p < row_ptr[i + 1]; p++) sum += entries[p] * x[columns[p]];
      y[i] = sum;
    }
    ++*count;
    if (std::chrono::duration<double>(Clock::now() - start).count() > limit) throw OutOfTime{};
  }
};

}  // namespace

// spectra_solve stores the k pairs that which selects, the vectors by columns, and returns
// how many converged, or -1 if it ran for more than limit seconds.
extern "C" int spectra_solve(int n, const int *row_ptr, const int *columns, const double *entries,
                             int k, const char *which, int basis, double tol, int threads, double limit,
                             double *values, double *vectors, long *products) {
  Product product{n, row_ptr, columns, entries, threads, limit, products};
  try {
    Spectra::SymEigsSolver<Product> solver(product, k, basis);
    solver.init();
    const int found = solver.compute(kRules.at(which), std::numeric_limits<int>::max(), tol);
    Eigen::Map<Eigen::VectorXd>(values, found) = solver.eigenvalues();
    Eigen::Map<Eigen::MatrixXd>(vectors, n, found) = solver.eigenvectors();
    return found;
  } catch (OutOfTime) {
    return -1;
  }
}

extern "C" int spectra_version() { return SPECTRA_VERSION; }
