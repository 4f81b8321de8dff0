#pragma once

#include "operators/rectangle.h"
#include "solvers/low_spectrum.h"

namespace moco {

// S = γI + [0 Bᵀ; B 0] with γ > 0, the dual matrix of a rectangular matrix's completion. B is half of the values at the
// pattern's positions.
struct RectangleDual {
  const Rectangle& rectangle;
  ConstSpan values;
  double penalty;
};

// As `examineCrowdedSpectrum`, in half the passes over the entries. λ_min is γ − σ for B's largest singular value σ,
// and one pass multiplies by BᵀB.
LowSpectrum examineRectangleSpectrum(const RectangleDual& dual, SpectrumGoal goal, Random random);

}  // namespace moco
