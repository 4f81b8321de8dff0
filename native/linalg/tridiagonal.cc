#include "linalg/tridiagonal.h"

#include <cmath>
#include <limits>
#include <numeric>

#include "linalg/blas.h"
#include "linalg/vector.h"
#include "runtime/failure.h"
#include "runtime/parallel.h"

namespace moco {
namespace {

// Whether e[k] is below the rounding error of its neighbours, or of a matrix whose largest entry is near 1.
bool splitsAt(ConstSpan d, ConstSpan e, size_t k) {
  return std::abs(e[k]) <= std::numeric_limits<double>::epsilon() * (0.1 + std::abs(d[k]) + std::abs(d[k + 1]));
}

// One implicit QR step with Wilkinson's shift, on rows `first` to `last`. The rotations are applied to `rows` as well.
void chaseBulge(Span d, Span e, size_t first, size_t last, View rows) {
  const double half = (d[last - 1] - d[last]) / 2, corner = e[last - 1] * e[last - 1];
  const double shift = d[last] - corner / (half + std::copysign(std::sqrt(half * half + corner), half));
  double along = d[first] - shift, bulge = e[first];
  for (size_t k = first; k < last; ++k) {
    const double square = along * along + bulge * bulge;
    double length = std::sqrt(square), c, s;
    if (square > 1e-280) {
      // Each rotation waits for the last, so the division runs beside the root and not after it.
      const double inverse = 1 / square;
      c = along * inverse * length, s = bulge * inverse * length;
    } else {
      length = std::hypot(along, bulge);
      c = length > 0 ? along / length : 1, s = length > 0 ? bulge / length : 0;
    }
    if (k > first) e[k - 1] = length;
    const double mixed = s * (d[k + 1] - d[k]) + 2 * c * e[k];
    d[k] += s * mixed;
    d[k + 1] -= s * mixed;
    along = e[k] = c * mixed - e[k];
    if (k + 1 < last) {
      bulge = s * e[k + 1];
      e[k + 1] *= c;
    }
    double *upper = rows.row(k), *lower = rows.row(k + 1);
#pragma omp simd
    for (size_t i = 0; i < rows.stride; ++i) {
      const double top = upper[i];
      upper[i] = c * top + s * lower[i];
      lower[i] = c * lower[i] - s * top;
    }
  }
}

}  // namespace

Eigenpairs Tridiagonal::lowestEigenpairs(size_t count) const {
  if (size() < 12 * count && size() <= 64) return lowestOf(allEigenpairs(), count);  // Bisection would take longer.
  const blasint n = size(), first = 1, last = count;
  std::vector<double> d = diagonal, e = offDiagonal, values(n), work(5 * n), vectors(n * count);
  std::vector<blasint> integerWork(5 * n), failed(n);
  const double unused = 0, defaultTolerance = 0;
  blasint found = 0, info = 0;
  blas(dstevx_, "V", "I", &n, d.data(), e.data(), &unused, &unused, &first, &last, &defaultTolerance, &found,
       values.data(), vectors.data(), &n, work.data(), integerWork.data(), failed.data(), &info, 1, 1);
  if (info != 0 || found != last) return lowestOf(allEigenpairs(), count);  // It can fail on a tight cluster.
  values.resize(count);
  return {std::move(values), transposed({vectors.data(), count, size(), size()})};
}

// LAPACK's dsteqr is this method too, but slower: it takes half of a Lanczos cycle on a cheap matrix.
Eigenpairs Tridiagonal::allEigenpairs() const {
  const size_t n = size();
  const double unit =
      unitNear(std::max(largestMagnitude(diagonal), largestMagnitude(ConstSpan(offDiagonal).first(n - 1))));
  std::vector<double> d = diagonal, e = offDiagonal;
  scale(d, 1 / unit);
  scale(e, 1 / unit);
  Matrix rows = identity(n);
  for (size_t last = n - 1, steps = 0; last > 0;) {
    size_t first = last;
    while (first > 0 && !splitsAt(d, e, first - 1)) --first;
    if (first > 0) e[first - 1] = 0;
    if (first == last) {
      --last;
      continue;
    }
    if (++steps > 30 * n) throw Failure("NUMERICAL_FAILURE", "a tridiagonal eigenproblem did not converge");
    forEachPart(1, [&](size_t) { chaseBulge(d, e, first, last, rows); });
  }
  std::vector<size_t> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](size_t k) { return d[k]; });
  Eigenpairs pairs{std::vector<double>(n), Matrix(n, n)};
  for (size_t k = 0; k < n; ++k) {
    pairs.values[k] = unit * d[order[k]];
    for (size_t i = 0; i < n; ++i) pairs.vectors(i, k) = rows(order[k], i);
  }
  return pairs;
}

double Tridiagonal::logLargestPolynomialBelow(double x) const {
  double logDeterminant = 0, pivot = 1, largestOverLast = 1;
  for (size_t i = 0; i < size(); ++i) {
    pivot = diagonal[i] - x - (i > 0 ? offDiagonal[i - 1] * offDiagonal[i - 1] / pivot : 0);
    if (!(pivot > 0)) return -std::numeric_limits<double>::infinity();
    logDeterminant += std::log(pivot);
    largestOverLast = std::max(largestOverLast * std::abs(offDiagonal[i]) / pivot, 1.0);
  }
  return logDeterminant + std::log(largestOverLast);
}

Matrix Tridiagonal::assignFromArrow(ConstSpan values, ConstSpan coupling) {
  const size_t k = values.size(), order = k + 1;
  std::vector<double> arrow(order * order), reflectors(order), work(64 * order);
  for (size_t i = 0; i < k; ++i) {
    arrow[i * order + i] = values[i];
    arrow[k * order + i] = coupling[i];
  }
  diagonal.resize(order);
  offDiagonal.resize(k);
  // Reducing the upper triangle leaves the last coordinate fixed.
  const blasint n = order, workSize = work.size();
  blasint info = 0;
  blas(dsytrd_, "U", &n, arrow.data(), &n, diagonal.data(), offDiagonal.data(), reflectors.data(), work.data(),
       &workSize, &info, 1);
  if (info == 0) blas(dorgtr_, "U", &n, arrow.data(), &n, reflectors.data(), work.data(), &workSize, &info, 1);
  if (info != 0) throw Failure("INTERNAL", "LAPACK rejected a tridiagonal reduction");
  diagonal.pop_back();
  return transposed({arrow.data(), k, k, order});
}

}  // namespace moco
