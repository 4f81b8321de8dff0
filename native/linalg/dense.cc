#include "linalg/dense.h"

#include <cmath>

#include "linalg/blas.h"
#include "linalg/field_algebra.h"
#include "linalg/gemm.h"
#include "linalg/vector.h"
#include "runtime/parallel.h"

namespace moco {
namespace {

// GEMM and GEMV do about this many multiply-adds in the time of one operation on a long vector.
constexpr size_t kGemmAdvantage = 8, kGemvAdvantage = 4;

// Rows of a row-major matrix, as the columns of its transpose.
template <class T>
BasicMatrixRef<T> rowsAsColumns(BasicView<T> a, Range rows) {
  return {a.row(rows.begin), a.columns, rows.end - rows.begin, a.stride};
}

}  // namespace

Matrix innerProducts(ConstView a, ConstView b) {
  const size_t width = a.columns * b.columns;
  if (width == 0) return Matrix(a.columns, b.columns);
  const auto accumulate = [&](size_t begin, size_t end, double* totals) {
    gemm({totals, b.columns, a.columns, b.columns}, 1, rowsAsColumns(b, {begin, end}),
         transpose(rowsAsColumns(a, {begin, end})), 0);
  };
  return Matrix::fromRows(parallelTotals(a.rows, 2 + width / kGemmAdvantage, width, accumulate), a.columns, b.columns);
}

Matrix product(ConstView a, ConstView m) {
  Matrix out(a.rows, m.columns);
  addProduct(out, 1, a, m);
  return out;
}

void addProduct(View out, double weight, ConstView a, ConstView m) {
  if (a.columns == 0 || m.columns == 0) return;
  // Each part repacks all of M, which only pays off over many rows.
  constexpr size_t kLeastRows = 32;
  const size_t parts = std::min(partsFor(a.rows, 2 + a.columns * m.columns / kGemmAdvantage), 1 + a.rows / kLeastRows);
  forEachPart(parts, [&](size_t part) {
    const Range rows = shareOf(a.rows, part, parts);
    gemm(rowsAsColumns(View{out.data, out.rows, m.columns, out.stride}, rows), weight, rowsAsColumns(m, {0, a.columns}),
         rowsAsColumns(a, rows), 1);
  });
}

Vector times(ConstView a, ConstSpan x) {
  Vector out = filled(a.rows, 0);
  addTimes(out, 1, a, x);
  return out;
}

void addTimes(Span out, double weight, ConstView a, ConstSpan x) {
  parallelFor(a.rows, 1 + a.columns / kGemvAdvantage, [&](size_t begin, size_t end) {
    blas(cblas_dgemv, CblasRowMajor, CblasNoTrans, end - begin, a.columns, weight, a.row(begin), a.stride, x.data(), 1,
         1, out.data() + begin, 1);
  });
}

Vector transposeTimes(ConstView a, ConstSpan y) {
  const auto accumulate = [&](size_t begin, size_t end, double* totals) {
    blas(cblas_dgemv, CblasRowMajor, CblasTrans, end - begin, a.columns, 1, a.row(begin), a.stride, y.data() + begin, 1,
         1, totals, 1);
  };
  return copyOf(parallelTotals(a.rows, 1 + a.columns / kGemvAdvantage, a.columns, accumulate));
}

Matrix transposed(ConstView a) {
  Matrix out(a.columns, a.rows);
  parallelFor(a.rows, a.columns, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      for (size_t j = 0; j < a.columns; ++j) out(j, i) = a(i, j);
    }
  });
  return out;
}

Matrix identity(size_t n) {
  Matrix out(n, n);
  for (size_t i = 0; i < n; ++i) out(i, i) = 1;
  return out;
}

Eigenpairs principalAxes(ConstView u) { return principalAxes(Field::kReal, u); }

Matrix whitening(Eigenpairs gram) {
  for (double& value : gram.values) value = 1 / std::sqrt(value);
  scaleColumns(gram.vectors, gram.values);
  return std::move(gram.vectors);
}

Matrix orthonormalBasis(ConstView a) { return orthonormalBasis(Field::kReal, a); }

}  // namespace moco
