#include "operators/rectangle.h"

#include "linalg/dense_orders.h"
#include "linalg/vector.h"
#include "runtime/parallel.h"

namespace moco {

std::optional<Rectangle> Rectangle::of(const LowerPattern& pattern) {
  const size_t emptyRows = pattern.rows() - pattern.filledRows();
  const double beyond = sumOverIndices(
      pattern.entries(), [emptyRows, columns = pattern.columns.data()](size_t m) { return columns[m] >= emptyRows; });
  if (beyond > 0 || emptyRows == pattern.rows()) return std::nullopt;
  return Rectangle(pattern, emptyRows);
}

// B is turned if it is so wide that its products would miss the second cache, and is far less tall.
Rectangle::Rectangle(const LowerPattern& pattern, size_t columns) : pattern_(pattern), columns_(columns) {
  constexpr size_t kMostCachedColumns = 24 << 10, kLeastAspect = 2;
  const size_t height = pattern.rows() - columns;
  if (columns <= kMostCachedColumns || columns < kLeastAspect * height || height <= dense_order::kRescue) return;
  const SparseRowsView b = plain({});
  turned_.emplace(b.starts, b.columns, columns);
}

SparseRowsView Rectangle::plain(ConstSpan values) const {
  return {IndexSpan(pattern_.starts).subspan(columns_), pattern_.columns, values};
}

Rectangle::Side Rectangle::side(ConstSpan values, Vector& room) const {
  if (!turned_) return {plain(values), 0, sideColumns()};
  room = gathered(values, turned_->order, 1);
  return {{turned_->starts, turned_->columns, room}, columns_, sideColumns()};
}

}  // namespace moco
