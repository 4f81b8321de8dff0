#pragma once

#include <functional>

#include "linalg/random.h"
#include "solvers/heavy_entries.h"

namespace moco {

// What a sweep met, each row as it was reached.
struct SweepTotals {
  // For each column u that is part of X: ‖u‖², ‖S u‖² and uᵀS u, where S is the dual matrix.
  std::vector<double> lengths, slopes, quotients;
  // The sum of the rows' Newton decrements, and of their steps' squared lengths.
  double decrement = 0, moved = 0;
};

// What a sweep of a wide factor may spare itself, far from the optimum.
struct SweepSavings {
  // A sibling of the factor, to overwrite with a copy in half precision that entries fetch their rows from. That needs
  // `convertsHalves()`, and only descends while the steps are well above its rounding.
  SlotFactor* halves = nullptr;
  // Whether one step of conjugate gradients will do for every row.
  bool oneStep = false;
};

// The derivatives of the objective in the span of some columns U.
struct SpanSurvey {
  // UᴴU and UᴴS U
  Matrix gram{}, dual{};
  // For each column u, the curvature along u uᴴ.
  std::vector<double> curvatures;
  HeavyEntries heavy{};
  double tracePenalty = 0;
};

// Block Gauss–Seidel on the rows of a factor, for loss(entries of X) + γ tr X. Rows of one colour do not meet in any
// measurement, so threads take them at once, with the result of taking them in turn. X is made of the factor's first
// `rank` columns. Any others are guards, which need a stride of more than SlotFactor::kNarrowStride. Curvatures are
// those of parabolas that lie above the loss.
class RowNewton {
 public:
  // It borrows the first two.
  RowNewton(const EntryRows& rows, const Grouping& colours, const LossTerms& loss, double tracePenalty)
      : rows_(rows), colours_(colours), loss_(loss), tracePenalty_(tracePenalty) {}

  double tracePenalty() const { return tracePenalty_; }
  size_t entries() const { return loss_.target.size(); }

  // Moves each row by its Newton step times `relaxation`. Between 0 and 2, that lowers the objective. Guards relax
  // towards S g = 0, which leaves in them the lowest eigenvectors of S.
  SweepTotals sweep(SlotFactor& u, size_t rank, double relaxation, const SweepSavings& savings = {}) const;
  // Draws the guards from column `first` on. A row's share grows with its number of entries, as it does in eigenvectors
  // at the edge of the noise.
  void drawGuards(SlotFactor& u, size_t first, Random random) const;
  // This and the next overwrite `room`, a sibling of the factor. `halves` is another, as in SweepSavings.
  SpanSurvey survey(const SlotFactor& u, size_t rank, size_t mostHeavy, SlotFactor& room,
                    SlotFactor* halves = nullptr) const;
  // The curvature along U Δ Uᴴ, for a Hermitian Δ.
  double curvatureAlong(const SlotFactor& u, size_t rank, ConstView delta, SlotFactor& room,
                        SlotFactor* halves = nullptr) const;

 private:
  template <class Visitor>
  std::vector<double> pass(const RowProblem& problem, Range colours, const Visitor& visitor,
                           const std::function<void(Range slots)>& afterColour = {}) const;
  RowProblem problemAt(const SlotFactor& u, size_t rank) const;
  Range allColours() const { return {0, colours_.starts.size() - 1}; }
  Range slotsOf(Range colours) const { return {colours_.starts[colours.begin], colours_.starts[colours.end]}; }
  bool isRectangle() const { return allColours().end == 2 && rows_.diagonal.empty(); }
  Range takeEachEntryOnce(RowProblem& problem) const;
  // The slots whose rows a pass over these colours fetches.
  Range fetchedBy(Range colours) const { return slotsOf(isRectangle() ? otherSide(colours) : allColours()); }
  static Range otherSide(Range colour) { return {1 - colour.begin, 2 - colour.begin}; }

  const EntryRows& rows_;
  const Grouping& colours_;
  const LossTerms loss_;
  const double tracePenalty_;
};

}  // namespace moco
