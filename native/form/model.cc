#include "form/model.h"

#include <algorithm>

#include "form/counts.h"
#include "losses/host_loss.h"
#include "losses/poisson_loss.h"
#include "losses/standard_losses.h"
#include "operators/split_operator.h"
#include "runtime/failure.h"

namespace moco {
namespace {

double weightUnit(const ModelInput& input) {
  return input.weights.empty() ? 1 : unitNear(largestMagnitude(input.weights));
}

Units hostLossUnits(const ModelInput& input, double gain) {
  const double gradient = HostLoss::firstGradientSize(input.target, input.lossCallback);
  return {unitNear(std::max(largestMagnitude(input.target), input.matrixSize * gain)),
          unitNear(std::max(gradient, largestMagnitude(input.cost.values) / gain)), gain};
}

Units unitsOfData(const ModelInput& input) {
  const double gain = input.map->gain(), weight = weightUnit(input) * unitNear(input.lossScale);
  if (input.loss == LossKind::kHost) return hostLossUnits(input, gain);
  if (input.loss == LossKind::kLogistic) return {1, weight, gain};
  if (input.loss == LossKind::kPoisson) {
    const double mean = expectedMean(input);
    return {unitNear(mean), weight * unitNear(std::max(meanCount(input.target) / mean, 1.0)), gain};
  }
  const double linear = largestMagnitude(input.cost.values) / gain / weight;
  if (input.target.empty() && input.matrixSize > 0) {
    return {unitNear(input.matrixSize), unitNear(std::max(largestMagnitude(input.cost.values), input.tracePenalty)), 1};
  }
  const double image = unitNear(std::max({largestMagnitude(input.target), linear, input.matrixSize * gain}));
  const double residual = input.loss == LossKind::kHuber ? std::min(image, unitNear(input.huberThreshold)) : image;
  return {image, residual * weight, gain};
}

Units chooseUnits(const ModelInput& input) {
  Units units = unitsOfData(input);
  // A penalty far above the data only makes X = 0 optimal, but its square must not overflow.
  constexpr double kLargestPenalty = 1e100;
  const double least = 1 / kLargestPenalty * input.tracePenalty / units.gain;
  if (least > units.gradient) units.gradient = unitNear(least);
  return units;
}

std::unique_ptr<Loss> makeLoss(const ModelInput& input, const Units& units) {
  const IndexSpan order = input.map->order();
  Vector target = gathered(input.target, order, 1 / units.image);
  if (input.loss == LossKind::kHost) {
    return std::make_unique<HostLoss>(std::move(target), order, input.lossCallback, units.image, units.gradient);
  }
  const double weight = weightUnit(input);
  LossData data{std::move(target), gathered(input.weights, order, 1 / weight),
                input.lossScale * weight * (units.image / units.gradient)};
  if (input.loss == LossKind::kLogistic) return logisticLoss(std::move(data));
  if (input.loss == LossKind::kPoisson) {
    data.scale /= units.image;  // It grows as the image does, where the others grow as its square.
    return poissonLoss(std::move(data));
  }
  if (input.loss == LossKind::kHuber) return huberLoss(std::move(data), input.huberThreshold / units.image);
  return squaredLoss(std::move(data));
}

}  // namespace

Model::Model(const ModelInput& input)
    : map(input.map),
      units(chooseUnits(input)),
      tracePenalty(input.tracePenalty / units.eigenvalue()),
      blocks(std::make_shared<Blocks>(n(), input.blocks)) {
  require(input.target.size() == d() && (input.weights.empty() || input.weights.size() == d()), "d measurements");
  loss = makeLoss(input, units);
  if (input.loss == LossKind::kPoisson) {
    requireCountable(input);
    // At the mean itself, equal counts would have no gradient.
    imageAtOrigin = 0.5 * expectedMean(input) / units.image;
  }
  if (!input.cost.values.empty()) cost = makeSymmetric(n(), input.cost, 1 / units.eigenvalue());
}

Measures Measures::of(const Model& model, ConstView u) {
  if (u.columns == 0) return {filled(model.d(), 0)};
  Measures measures{Vector(model.d()), dot(u.flat(), u.flat())};
  model.map->apply(u, measures.image);
  if (model.cost) measures.cost = model.cost->innerProductWith(u);
  return measures;
}

void Measures::scale(double factor) {
  moco::scale(image, factor);
  trace *= factor;
  cost *= factor;
}

void Measures::add(double weight, const Measures& other) {
  if (image.empty()) image = filled(other.image.size(), 0);
  addScaled(image, weight, other.image);
  trace += weight * other.trace;
  cost += weight * other.cost;
}

DualMatrix::DualMatrix(const Model& model, std::unique_ptr<SymmetricMatrix> adjoint, ConstSpan preconditioner)
    : SymmetricMatrix(model.n()), model_(model), adjoint_(std::move(adjoint)), preconditioner_(preconditioner) {}

void DualMatrix::multiply(ConstView v, View out) const {
  Matrix scaled;
  if (!preconditioner_.empty()) {
    scaled = Matrix(v);
    scaleRows(scaled, preconditioner_);
    v = scaled;
  }
  assignScaled(out.flat(), model_.tracePenalty, v.flat());
  adjoint_->addProduct(v, out);
  if (model_.cost) model_.cost->addProduct(v, out);
  if (!preconditioner_.empty()) scaleRows(out, preconditioner_);
}

void DualMatrix::addProduct(ConstView v, View out) const {
  Matrix result(v.rows, v.columns);
  multiply(v, result);
  addScaled(out.flat(), 1, result.flat());
}

}  // namespace moco
