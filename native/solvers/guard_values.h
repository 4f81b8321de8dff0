#pragma once

#include <cstddef>
#include <vector>

namespace moco {

// What the guards' Ritz values say about the look at the spectrum of S that would end a descent.
struct GuardVerdict {
  // Whether a Schur complement of the factor and the guards saves more than it costs.
  bool worthDeflating;
  // The largest ‖S u‖ / ‖u‖ that the look would forgive.
  double residual;
};

struct LookTerms {
  // Half of the |λ| that the look must show.
  double tolerance;
  double tracePenalty;
  // The values in the factor, for each entry of S.
  double factorPerEntry;
};

// There is at least one value, and they ascend.
GuardVerdict judgeGuards(const std::vector<double>& values, const LookTerms& terms);

}  // namespace moco
