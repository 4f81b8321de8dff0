#pragma once

#include "solvers/row_newton.h"
#include "solvers/span_model.h"

namespace moco {

// The problem over the matrices U W Uᴴ with W ⪰ 0, for a factor U with guards. Sweeps are slowest at what it is
// quickest at: the lengths of short columns, which of them are needed at all, and how they share the directions near
// S's null space. All that it returns are combinations of U's columns.
class SpanProblem {
 public:
  SpanProblem(Field field, const SpanSurvey& survey, size_t rank);

  // The guards' Ritz values, lowest first.
  std::vector<double> guardValues() const;
  // The least t ≥ 0 such that no Ritz value of S is below −t, and no Rayleigh quotient of the factor's axes above t.
  // There must be a column.
  double unsolved() const;

  struct Columns {
    // The factor in its principal axes, and then orthonormal guards, in the order of their Ritz values.
    Matrix weights;
    size_t rank;
  };
  // Of the present X.
  Columns columns() const;

  struct Step {
    // X changes by U Δ Uᴴ, along which the objective has this slope.
    Matrix delta;
    double slope;
    Columns columns;
  };
  // A projected Newton step for a model of the curvature, at a length of 1.
  Step step(double length) const;

 private:
  Columns arranged(ConstView factor, ConstView others) const;

  Field field_;
  // The combinations Q that are orthonormal: the factor's principal axes, and then the guards' Ritz vectors.
  Matrix basis_;
  // X's eigenvalues.
  std::vector<double> lengths_;
  // QᴴS Q
  Matrix inside_;
  // The curvature along q_k q_lᴴ is about the square of the product of these.
  // With them as D, the model is of D QᴴX Q D.
  std::vector<double> scales_;
  SpanModel model_;
};

}  // namespace moco
