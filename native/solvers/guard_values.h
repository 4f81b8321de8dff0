#pragma once

#include <cstddef>
#include <vector>

namespace moco {

// What the guards' Ritz values say about the look at the spectrum of S that would end a descent.
struct GuardVerdict {
  // How many guards lie in the near null space of S, and so are worth deflating with the factor.
  size_t nearNull;
  // Whether the eigenvalues after those crowd so near that deflation costs more than it saves.
  bool crowded;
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
