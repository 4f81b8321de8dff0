#pragma once

#include "operators/entry_kernels.h"

namespace moco {

// A row's entry of the vector and of the result. One entry of the matrix reads the first and adds to the second, so
// side by side they cost one cache miss.
using InAndOut [[gnu::vector_size(2 * sizeof(double))]] = double;

size_t partsForVectorProduct(const LowerPattern& pattern);

// `addSymmetrisedProduct` for one column, where Lanczos spends its time.
void addSymmetrisedVectorProduct(const LowerPattern& pattern, ConstSpan values, ConstSpan v, Span out);

}  // namespace moco
