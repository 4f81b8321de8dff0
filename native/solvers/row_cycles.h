#pragma once

#include <optional>

#include "solvers/factor_descent.h"
#include "solvers/guard_values.h"
#include "solvers/span_problem.h"

namespace moco {

// Guards see what a look at the spectrum would, so they need not stop for one before the end.
inline double finalTolerance(const DescentGoal& goal) { return std::min(goal.tolerance, goal.finalTolerance); }

// What one descent by sweeps hands to the next.
struct SweepPace {
  double relaxation = 1;
  // The best length of a step in the span, as last measured.
  double spanStepLength = 1;
  // The sweeps that guards need before they may find the problem solved.
  size_t leastGuardsAge = 1;
};

// What guards have seen of the spectrum of S, for the look at it that follows the descent.
struct Sighting {
  // Null unless they are worth deflating.
  std::shared_ptr<const Matrix> guards{};
  // Whether its eigenvalues are likely to crowd towards zero.
  bool crowded = false;
};

// One descent by sweeps of the rows. They come in cycles, between which it turns the factor to its principal axes and
// adapts the over-relaxation. Where sweeps alone would be slow it also takes a step in the span of the columns.
//
// Guards are columns that are swept with the factor but are no part of X. They let that step raise the rank by many
// columns at once, and keep the sweeps from crawling where the eigenvalues of S crowd towards zero.
class RowCycles {
 public:
  struct Outcome {
    Matrix factor{};
    // If guards found the problem solved.
    std::optional<Sighting> sighting{};
    // A pass is one column times the dual matrix.
    size_t sweeps = 0, passes = 0;
    bool converged = false;
    // At the end of single precision, or slow.
    bool stuck = false;
  };

  // It borrows the pace, and adapts it. Guards fill the factor up to at most `mostColumns`, which may be 0.
  RowCycles(const RowNewton& newton, SlotFactor start, const DescentGoal& goal, size_t mostColumns, SweepPace& pace,
            Random random);

  Outcome run() &&;

 private:
  bool guarded() const { return u_.columns() > rank_; }
  double allowedRelaxation(double relaxation) const;
  bool finished() const;
  SweepSavings savings();
  void sweep();
  bool orient();
  void stepInSpan();
  SpanProblem survey();
  GuardVerdict judge(const SpanProblem& span) const;
  bool isSettled(const SpanProblem& span) const;
  bool sweepsAreAhead(const SpanProblem& span) const;
  bool finishIfSolved(const SpanProblem& span);
  SpanProblem::Columns descend(const SpanProblem& span, double aim);
  void adopt(const SpanProblem::Columns& columns, size_t guards);
  double recentRate() const;
  bool failedToHalve(size_t sweeps) const;

  const RowNewton newton_;
  SlotFactor u_, room_, halves_;
  size_t rank_;
  const DescentGoal goal_;
  const size_t mostColumns_;
  SweepPace& pace_;
  Random random_;
  Outcome outcome_;
  // The last sweep's steps over the factor's length, or a guess at the first's; and whether steps have ever been slow
  // to shrink.
  double move_;
  bool crawled_ = false;
  bool shortCycle_ = false;
  // Sweeps since all guards were drawn at random.
  size_t guardsAge_ = 0;
  // The last column's squared length at the start of the cycle, or 0 until a sweep finds it; and in the last sweep.
  double weakestAxis_ = 0, weakest_ = 0;
  // The largest ‖S u‖ / ‖u‖ in the first sweep and in the last.
  double firstResidual_ = 0, residual_ = 0;
  // Of each sweep's steps, in the norm of the rows' curvature.
  std::vector<double> stepSizes_;
};

}  // namespace moco
