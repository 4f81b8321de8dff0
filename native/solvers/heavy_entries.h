#pragma once

#include "solvers/row_terms.h"
#include "solvers/slot_factor.h"

namespace moco {

// The measurements of the few rows on which some of a factor's columns are concentrated. They have nearly all of the
// curvature along those columns. Along U Δ Uᴴ it is the sum over m of (Re l_m Δ r_mᴴ)², for rows l_m and r_m of these.
struct HeavyEntries {
  Matrix left{}, right{};
};

// At most about `most` of them. `lengths` are the columns' squared ones, and `scale` is the loss's.
HeavyEntries heavyEntries(const RowProblem& problem, const SlotFactor& u, ConstSpan lengths, double scale, size_t most);

}  // namespace moco
