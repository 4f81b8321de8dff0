#pragma once

#include <functional>
#include <limits>

#include "solvers/factor_objective.h"

namespace moco {

struct DescentGoal {
  // Stop once ‖S u‖ ≤ tolerance · ‖u‖ for each principal direction u of the factor, S being the dual matrix. That is
  // in the units of λ, so it can be tied to the certificate.
  double tolerance = 0;
  size_t maxSteps = 100;
  // The tolerance that the whole solve needs. A descent may go on to it, if that is cheaper than stopping to look.
  double finalTolerance = std::numeric_limits<double>::infinity();
};

struct DescentResult {
  size_t steps = 0;
  bool converged = false, unbounded = false;
  // Columns times the dual matrix, in sweeps of the rows that came before those steps.
  size_t sweptPasses = 0;
};

// An approximate inverse Hessian that is better than a diagonal one, and dearer.
class DescentPreconditioner {
 public:
  virtual ~DescentPreconditioner() = default;
  // Adapts to the present point, and returns how many steps that should last; 0 if it cannot help here.
  virtual size_t update(FactorObjective& objective) = 0;
  virtual void apply(View gradient) const = 0;
};

// What constraints add to the descent.
struct DescentRules {
  const FixedRows& fixed;
  DescentPreconditioner* preconditioner = nullptr;
  // Apply the tolerance to U as a whole, so that short columns count for little.
  bool onAverage = false;
};

// The greedy step, Algorithm 3: lowers the objective at t²T + U Uᵀ over (t, U), from the point's tail and factor, by
// preconditioned L-BFGS with line searches. It drops the columns that the objective is better without.
DescentResult descendOnFactor(const Model& model, Point& point, const DescentGoal& goal,
                              const DescentRules& rules = {FixedRows()});

}  // namespace moco
