#include "solvers/guard_values.h"

#include <algorithm>
#include <cmath>

namespace moco {

GuardVerdict judgeGuards(const std::vector<double>& values, const LookTerms& terms) {
  const double tolerance = terms.tolerance;
  // A guard's residual is a few times its Ritz value, so deflating it only helps if the next value is far higher.
  constexpr double kFarHigher = 8;
  size_t below = values.size() - 1;
  while (below > 0 && values[below] < kFarHigher * std::max(values[below - 1], tolerance)) --below;
  // Guards that are not yet eigenvectors overstate a gap.
  const double gap = std::max(values[below], 0.0) / (below > 0 ? kFarHigher : 1);

  // Deflation cuts Lanczos's steps by the root of the gap over the target, and adds a pass over the factor to each.
  const bool crowded = std::sqrt(1 + gap / (2 * tolerance)) < 2 * (1 + terms.factorPerEntry);
  // A residual lowers λ by about its square over the eigenvalues that it lies along. A deflated look must assume the
  // lowest of those. A plain one sees where they are, which is well below the penalty: sweeps leave the smooth errors.
  constexpr double kShareOfPenalty = 1.0 / 16;
  const double along = crowded ? std::max(gap, kShareOfPenalty * terms.tracePenalty) : gap;
  return {below, crowded, std::sqrt(tolerance * (tolerance + along))};
}

}  // namespace moco
