#pragma once

#include "operators/entry_kernels.h"
#include "solvers/low_spectrum.h"

namespace moco {

// S = γI + [0 Bᵀ; B 0] with γ > 0, the dual matrix of a rectangular matrix's completion. B is half of the values at the
// pattern's positions.
struct RectangleDual {
  const LowerPattern& pattern;
  // B's, as `rectangleColumns` gives them.
  size_t columns;
  ConstSpan values;
  double penalty;
};

// The p > 0 such that all of the pattern's entries lie in its first p columns and below its first p rows, or else 0.
size_t rectangleColumns(const LowerPattern& pattern);

// As `examineCrowdedSpectrum`, in half the passes over the entries. λ_min is γ − σ for B's largest singular value σ,
// and one pass multiplies by BᵀB.
LowSpectrum examineRectangleSpectrum(const RectangleDual& dual, SpectrumGoal goal, Random random);

}  // namespace moco
