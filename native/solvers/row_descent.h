#pragma once

#include <optional>

#include "solvers/row_cycles.h"

namespace moco {

// The greedy step for measurements of entries. With the other rows fixed, a row of U has a small regression of its own,
// whose curvature does not depend on how unevenly the rows are measured. Sweeps of these work in single precision, and
// leave to L-BFGS what they cannot reach or are slow at.
class RowDescent {
 public:
  static bool suits(const Model& model);
  // It borrows the model.
  RowDescent(const Model& model, const Storage& storage)
      : model_(model), storage_(storage), random_(storage.seed + 1) {}

  // The point has no tail.
  DescentResult descend(Point& point, const DescentGoal& goal);
  // Whether the next descent, from this many columns, has guards, and so finds more columns by itself.
  bool hasGuards(size_t columns, double tolerance) const;
  // For a look at the spectrum at the point that the last descent left, or at a warm start.
  Sighting sighting(size_t columns, double tolerance) const;

 private:
  const Model& model_;
  const Storage storage_;
  Random random_;
  std::optional<Grouping> colours_;
  std::optional<EntryRows> rows_;
  SweepPace pace_;
  std::optional<Sighting> sighting_;
  bool descended_ = false;
  // Once sweeps have failed, L-BFGS takes every later step.
  bool givenUp_ = false;
};

}  // namespace moco
