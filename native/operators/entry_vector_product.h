#pragma once

#include "linalg/sparse_rows.h"
#include "operators/entry_kernels.h"

namespace moco {

// A row's entry of the vector and of the result. One entry of the matrix reads the first and adds to the second, so
// side by side they cost one cache miss.
using InAndOut [[gnu::vector_size(2 * sizeof(double))]] = double;

// Sets the first entries to those of v, and the second to 0.
inline void startPairs(InAndOut* pairs, ConstSpan v) {
  for (size_t i = 0; i < v.size(); ++i) pairs[i] = InAndOut{v[i], 0};
}
// Adds half of the second entries.
void addHalfResults(const InAndOut* pairs, Span out);

size_t partsForVectorProduct(const LowerPattern& pattern);

// `addSymmetrisedProduct` for one column, where Lanczos spends its time.
void addSymmetrisedVectorProduct(const LowerPattern& pattern, ConstSpan values, ConstSpan v, Span out);

// out += weight · BᵀB v, in one pass over the entries.
void addGramProduct(const SparseRowsView& b, double weight, ConstSpan v, Span out);

}  // namespace moco
