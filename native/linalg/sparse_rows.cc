#include "linalg/sparse_rows.h"

#include "linalg/grouping.h"
#include "linalg/lanes.h"
#include "linalg/vector.h"

namespace moco {

void SparseRows::multiply(ConstSpan x, Span out) const {
  const size_t parts = partsFor(2 * values.size() + rows());
  forEachPart(parts, [&](size_t part) {
    const auto [begin, end] = balancedShare(starts, part, parts);
    for (size_t i = begin; i < end; ++i) out[i] = rowTimes(i, x.data());
  });
}

void SparseRows::multiply(ConstView x, View out) const {
  const size_t parts = partsFor((values.size() + rows()) * (1 + x.stride / Matrix::kLanes));
  forEachPart(parts, [&](size_t part) {
    const Range share = balancedShare(starts, part, parts);
    forEachPanel(x.stride, [&]<class T, int Count>(Panel<T, Count> panel) {
      const double *from = x.data + panel.offset, *weights = values.data();
      const uint32_t* at = columns.data();
      for (size_t i = share.begin, stride = x.stride; i < share.end; ++i) {
        T sums[Count] = {};
        for (size_t k = starts[i], end = starts[i + 1]; k < end; ++k) {
#pragma GCC unroll 4
          for (int c = 0; c < Count; ++c) sums[c] += weights[k] * load<T>(from + at[k] * stride + c * panel.kStep);
        }
#pragma GCC unroll 4
        for (int c = 0; c < Count; ++c) store(out.row(i) + panel.offset + c * panel.kStep, sums[c]);
      }
    });
  });
}

SparseRows SparseRows::transposed(size_t columnCount) const {
  Transposition turned(starts, columns, columnCount);
  return {std::move(turned.starts), std::move(turned.columns), gathered(values, turned.order, 1)};
}

Transposition::Transposition(IndexSpan rowStarts, IndexSpan rowColumns, size_t columnCount)
    : columns(rowStarts.back()) {
  Indices rowOf(columns.size());
  for (size_t i = 0; i + 1 < rowStarts.size(); ++i) {
    std::fill(rowOf.begin() + rowStarts[i], rowOf.begin() + rowStarts[i + 1], i);
  }
  Grouping byColumn = groupBy(
      rowOf.size(), columnCount, [&](size_t m) { return rowColumns[m]; },
      [&](size_t m, size_t place) { columns[place] = rowOf[m]; });
  starts = std::move(byColumn.starts);
  order = std::move(byColumn.order);
}

}  // namespace moco
