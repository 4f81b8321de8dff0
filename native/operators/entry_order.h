#pragma once

#include "operators/entry_kernels.h"

namespace moco {

// Makes `pattern` the lower triangle of these positions. Returns the number of the position that each entry came from.
Indices sortIntoPattern(size_t n, IndexSpan rows, IndexSpan cols, LowerPattern& pattern);

}  // namespace moco
