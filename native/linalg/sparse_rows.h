#pragma once

#include "linalg/matrix.h"

namespace moco {

// Compressed rows that are stored elsewhere. The first starts at 0.
struct SparseRowsView {
  IndexSpan starts, columns;
  ConstSpan values;
};

// The pattern of the transpose of compressed rows. Its entry m is their entry order[m].
struct Transposition {
  Transposition(IndexSpan rowStarts, IndexSpan rowColumns, size_t columnCount);

  Indices starts, columns, order;
};

// A general sparse matrix in compressed rows.
struct SparseRows {
  Indices starts, columns;
  Vector values;

  size_t rows() const { return starts.size() - 1; }
  double rowTimes(size_t i, const double* x) const {
    double even = 0, odd = 0;
    size_t k = starts[i];
    const size_t end = starts[i + 1];
    for (; k + 2 <= end; k += 2) {
      even += values[k] * x[columns[k]];
      odd += values[k + 1] * x[columns[k + 1]];
    }
    return even + odd + (k < end ? values[k] * x[columns[k]] : 0);
  }
  // out = A x
  void multiply(ConstSpan x, Span out) const;
  void multiply(ConstView x, View out) const;
  SparseRows transposed(size_t columnCount) const;
};

}  // namespace moco
