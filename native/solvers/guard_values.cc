#include "solvers/guard_values.h"

#include <algorithm>
#include <cmath>

namespace moco {

GuardVerdict judgeGuards(const std::vector<double>& values, const LookTerms& terms) {
  const double tolerance = terms.tolerance;
  // Deflation cuts Lanczos's steps by the root of the gap over the target, and adds passes over the columns to each.
  const bool worthDeflating = std::sqrt(1 + values.back() / (2 * tolerance)) >= 2 * (1 + terms.factorPerEntry);
  // A residual lowers λ by about its square over the eigenvalues that it lies along. Those are well below the penalty,
  // since sweeps leave the smooth errors.
  constexpr double kShareOfPenalty = 1.0 / 16;
  const double along = std::max(values[0], kShareOfPenalty * terms.tracePenalty);
  // A rough descent has not smoothed them yet, and lowers λ by about a third of its residual.
  constexpr double kRoughResidual = 2.4;
  return {worthDeflating, std::max(std::sqrt(tolerance * (tolerance + along)), kRoughResidual * tolerance)};
}

}  // namespace moco
