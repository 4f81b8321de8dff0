#pragma once

#include "solvers/factor_descent.h"
#include "solvers/low_spectrum.h"
#include "solvers/row_descent.h"
#include "solvers/snapshot.h"

namespace moco {

struct Position {
  double objective, trace;
  // ⟨∇f(X), X⟩, which ray minimisation makes zero.
  double complementarity;
};

// The lines of Algorithm 2 on one problem without constraints, for the loop in TypeScript to call. Everything that
// crosses this interface is in the caller's units.
class Session {
 public:
  Session(Model model, const Storage& storage);
  Session(const Session&) = delete;

  // Works with Y, where X = D Y D. An empty D asks for one that evens out the rows. Returns D's least entry.
  double precondition(ConstSpan diagonal);
  // X += U Uᵀ, for a row-major U.
  void addFactor(ConstSpan rows, size_t rank);

  // For a loss with a pole at X = 0. The first stands in for `evaluate` there. The second moves along the direction
  // found, and a little along a random one, so that no measurement stays at 0.
  Position evaluateBesidePole();
  void leavePole();

  // Line 3: scales X by η and returns it; ∞, with X unchanged, when there is no minimum.
  double minimiseRay();
  // The objective at X; also makes the gradient that the next line takes.
  Position evaluate();
  // Line 4.
  void averageGradient(double delta);
  // Line 5. The direction v, of trace 1, mixes those found that are nearly as steep as the first.
  LowSpectrum findDirection(SpectrumGoal goal);
  // Line 6: θ, or ∞.
  double searchStep();
  // Lines 7 to 9: X ← keep · X + θ v.
  void advance(double keep, double theta);
  // Gives the greedy step up to `rank` columns to start from. Returns the eigenvalue that they promise.
  double seedFactor(size_t rank);
  // Line 10.
  DescentResult greedyStep(DescentGoal goal);

  const Point& point() const { return point_; }
  Snapshot snapshot() { return {std::make_shared<FactoredMatrix>(model_, point_), model_, average_.lightest()}; }
  size_t matvecs() const { return matvecs_; }
  // Roughly what it holds between steps.
  size_t bytes() const { return 3 * sizeof(double) * model_.d(); }

 private:
  DualMatrix averagedDual();
  LowSpectrum examine(SpectrumGoal goal);
  LowSpectrum examineCrowded(SpectrumGoal goal, const Sighting& sighting);
  Matrix knownSpace(const Sighting& sighting) const;
  void setDirection(LowSpectrum& spectrum, size_t count);

  const Model model_;
  const size_t maxRank_;
  Random random_;
  Point point_;
  Vector preconditioner_;
  Vector gradient_;
  DualVector average_;
  // Null unless the model suits it.
  std::unique_ptr<RowDescent> rowDescent_;
  Matrix direction_;
  Measures directionMeasures_;
  size_t matvecs_ = 0;
};

}  // namespace moco
