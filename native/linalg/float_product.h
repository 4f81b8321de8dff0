#pragma once

#include "linalg/matrix.h"

namespace moco {

// C ← A B, or Aᵀ B if `transposed`, on one thread in single precision. All are row-major, and C overlaps neither
// operand. Its columns must be a whole number of AVX-512 registers for that instruction set to be used.
void multiplyFloats(BasicView<float> c, BasicView<const float> a, bool transposed, BasicView<const float> b);

}  // namespace moco
