#pragma once

#include "form/model.h"
#include "solvers/sketch.h"

namespace moco {

// How a run keeps X.
struct Storage {
  uint64_t seed = 0;
  size_t sketchSize = 1;
  // The most columns kept outside the sketch between iterations: 0 for the paper's methods.
  size_t maxRank = 0;
  // Whether memory is too short for L-BFGS to take over from sweeps of the rows.
  bool sweepsOnly = false;
};

// The iterate X = U Uᵀ + T: a kept factor, and a tail known only by its sketch and its measures. The paper's methods
// keep all of X in the tail; the adaptive one keeps it in the factor while that fits. The parts change only together,
// so they always describe the same matrix.
class Point {
 public:
  // X = 0. It borrows the model.
  Point(const Model& model, const Storage& storage);

  const Measures& measures() const { return whole_; }
  const Matrix& factor() const { return *factor_; }
  const Sketch& sketch() const { return sketch_; }
  bool hasTail() const { return !sketch_.empty(); }
  const Measures& tail() const { return factor().columns() == 0 ? whole_ : tail_; }
  size_t takeNewSketchBytes() { return sketch_.takeNewBytes(); }

  // The factor as it is now, for good, without a copy.
  std::shared_ptr<const Matrix> shareFactor();
  // The factor, to change and then give to `replaceFactor`. It is copied only if it was shared.
  Matrix takeFactor();

  void scale(double factor);
  // X += weight · V Vᵀ, where `measures` are those of V Vᵀ.
  void addToFactor(ConstView v, const Measures& measures, double weight);
  void addToTail(Matrix v, const Measures& measures, double weight);
  // X = U Uᵀ + tailWeight · T for a new U.
  void replaceFactor(Matrix u, double tailWeight);
  // Frees the measures of a point without a tail. Only `replaceFactor` or `recallMeasures` may follow.
  void forgetMeasures() { whole_ = {}; }
  void recallMeasures();
  // Moves the weakest directions to the tail, until the factor has at most this many columns.
  void foldTo(size_t rank);

 private:
  // Call before the factor gains its first column.
  void rememberTail();
  void setFactor(Matrix u);

  const Model& model_;
  Measures whole_;
  Measures tail_;  // Held only while there is both a tail and a factor.
  std::shared_ptr<Matrix> factor_;
  bool shared_ = false;
  Sketch sketch_;
};

}  // namespace moco
