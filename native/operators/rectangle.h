#pragma once

#include <optional>

#include "linalg/sparse_rows.h"
#include "operators/entry_kernels.h"

namespace moco {

// A pattern whose entries all lie in its first p columns and below its first p rows, as those of a rectangular matrix
// B.
class Rectangle {
 public:
  // It borrows the pattern.
  static std::optional<Rectangle> of(const LowerPattern& pattern);

  const LowerPattern& pattern() const { return pattern_; }

  // B or Bᵀ, whichever multiplies a vector sooner.
  struct Side {
    SparseRowsView matrix;
    // The pattern's rows that its columns stand for.
    size_t first, columns;
  };
  // For values in the pattern's order. The side borrows them, or a copy that it leaves in `room`.
  Side side(ConstSpan values, Vector& room) const;
  size_t sideColumns() const { return turned_ ? pattern_.rows() - columns_ : columns_; }

 private:
  Rectangle(const LowerPattern& pattern, size_t columns);
  SparseRowsView plain(ConstSpan values) const;

  const LowerPattern& pattern_;
  size_t columns_;
  std::optional<Transposition> turned_;
};

}  // namespace moco
