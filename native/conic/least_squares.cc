#include <cmath>

#include "cones/objective.h"
#include "linalg/dense.h"
#include "linalg/vector.h"
#include "losses/standard_losses.h"
#include "runtime/parallel.h"

namespace moco {
namespace {

// Forming AᵀA takes as long as one step for about this many columns.
constexpr size_t kColumnsPerStep = 24;

// A and b are kept in units that bring their largest entries near 1.
class LeastSquares final : public Objective {
 public:
  LeastSquares(ConstSpan matrix, ConstSpan target, size_t columns)
      : matrixUnit_(unitNear(largestMagnitude(matrix))),
        targetUnit_(unitNear(largestMagnitude(target))),
        matrix_(Matrix::fromRows(matrix, target.size(), columns, 1 / matrixUnit_)),
        loss_(squaredLoss({.target = gathered(target, {}, 1 / targetUnit_), .weights = {}})),
        columnNorms_(columnDots(matrix_, matrix_)) {
    for (double& entry : columnNorms_) entry = std::sqrt(entry);
  }

  void evaluate(Evaluation& at) override {
    Vector residual(matrix_.rows());
    at.value = loss_->evaluate(image(at.x), residual);
    at.gradient = transposeTimes(matrix_, residual);
  }

  // Only the step meets AᵀA, so its squared condition number costs the point no accuracy.
  double moveTo(const Evaluation& from, Evaluation& to) override {
    Vector step = copyOf(to.x);
    addScaled(step, -1, from.x);
    to.gradient = hessianTimes(step);
    const double change = dot(from.gradient, step) + dot(to.gradient, step) / 2;
    addScaled(to.gradient, 1, from.gradient);
    to.value = from.value + change;
    return change;
  }

  Vector image(ConstSpan x) const override { return times(matrix_, x); }
  const Loss& loss() const override { return *loss_; }
  ConstSpan columnNorms() const override { return columnNorms_; }
  ObjectiveUnits units() const override {
    return {.x = targetUnit_ / matrixUnit_, .gradient = targetUnit_ * matrixUnit_, .value = targetUnit_ * targetUnit_};
  }

 private:
  Vector hessianTimes(ConstSpan step) {
    // AᵀA is formed once the steps without it have cost as much, unless it is no cheaper to multiply by.
    const size_t columns = matrix_.columns();
    if (steps_++ == columns / kColumnsPerStep && columns <= matrix_.rows()) gram_ = innerProducts(matrix_, matrix_);
    return gram_.rows() > 0 ? times(gram_, step) : transposeTimes(matrix_, image(step));
  }

  double matrixUnit_, targetUnit_;
  Matrix matrix_, gram_;
  std::unique_ptr<Loss> loss_;
  std::vector<double> columnNorms_;
  size_t steps_ = 0;
};

}  // namespace

std::unique_ptr<Objective> leastSquares(ConstSpan matrix, ConstSpan target, size_t columns) {
  return std::make_unique<LeastSquares>(matrix, target, columns);
}

}  // namespace moco
