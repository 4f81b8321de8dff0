#pragma once

#include <algorithm>

#include "linalg/matrix.h"

// The hot loops of every sparse operator.
namespace moco {

// Positions (i, j ≤ i) by row, in any order within a row, repeats allowed. One triangle is half the memory traffic of
// two, and needs no permutation between the measurements and the matrix.
struct LowerPattern {
  // `columns` ends with this many spare zeros, so that prefetching may read ahead.
  static constexpr size_t kLookahead = 64;
  Indices starts, columns;

  size_t rows() const { return starts.size() - 1; }
  size_t entries() const { return starts.back(); }
  // From the first with an entry. In a rectangular matrix's pattern, only its columns have rows.
  size_t filledRows() const { return starts.end() - std::ranges::upper_bound(starts, 0u); }
};

// out_m = (U Uᵀ)_ij
void sampleOuterProduct(const LowerPattern& pattern, ConstView u, Span out);
// first_m = (U Dᵀ + D Uᵀ)_ij and second_m = (D Dᵀ)_ij
void sampleOuterProductAlong(const LowerPattern& pattern, ConstView u, ConstView d, Span first, Span second);
// out += ½ (L + Lᵀ) V, where L holds `values` at the pattern's positions.
void addSymmetrisedProduct(const LowerPattern& pattern, ConstSpan values, ConstView v, View out);

}  // namespace moco
