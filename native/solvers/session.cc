#include "solvers/session.h"

#include <cmath>

#include "linalg/dense_orders.h"
#include "operators/entry_operator.h"
#include "runtime/failure.h"
#include "runtime/parallel.h"
#include "solvers/line_search.h"
#include "solvers/rectangle_spectrum.h"
#include "solvers/schur_spectrum.h"

namespace moco {
namespace {

constexpr double kLineAccuracy = 1e-10;
// A longer dual vector gives up its room to the direction's measures, and is made again if it is wanted.
constexpr size_t kMostKeptMeasurements = 1 << 20;

// A row's curvature grows with its number of measurements h, and D = 1/√h makes it the same for all. Rows that are
// hardly measured are shrunk towards the mean, or their noise would be all that the eigensolver sees.
Vector evenOutRows(const Model& model, ConstSpan image) {
  Vector weights(model.d());
  model.loss->curvature(image, weights);
  Vector diagonal = filled(model.n(), 0);
  model.map->addCurvature(weights, asConstColumn(filled(model.n(), 1)), asColumn(diagonal));
  // The two parts of a complex row must be scaled alike.
  for (const ConeBlock& cone : model.blocks->cones()) {
    for (size_t i = cone.start; i < cone.start + cone.size && cone.field == Field::kComplex; i += 2) {
      diagonal[i] = diagonal[i + 1] = (diagonal[i] + diagonal[i + 1]) / 2;
    }
  }
  const double mean = sumOverIndices(model.n(), [&](size_t i) { return diagonal[i]; }) / model.n();
  for (double& entry : diagonal) entry = mean > 0 ? 1 / std::sqrt(0.1 + 0.9 * entry / mean) : 1;
  return diagonal;
}

}  // namespace

Session::Session(Model model, const Storage& storage)
    : model_(std::move(model)), maxRank_(storage.maxRank), random_(storage.seed), point_(model_, storage) {
  if (maxRank_ > 0 && RowDescent::suits(model_)) rowDescent_ = std::make_unique<RowDescent>(model_, storage);
}

double Session::precondition(ConstSpan diagonal) {
  require(diagonal.empty() || diagonal.size() == model_.n(), "a preconditioner of length n");
  preconditioner_ = diagonal.empty() ? evenOutRows(model_, point_.measures().image) : copyOf(diagonal);
  return std::ranges::min(preconditioner_);
}

void Session::addFactor(ConstSpan rows, size_t rank) {
  require(rows.size() == model_.n() * rank, "an n × rank factor");
  const Matrix u = Matrix::fromRows(rows, model_.n(), rank, 1 / std::sqrt(model_.units.matrix()));
  point_.addToFactor(u, Measures::of(model_, u), 1);
  point_.foldTo(maxRank_);
}

Position Session::evaluateBesidePole() {
  gradient_.resize(model_.d());
  return {.objective = model_.lossAtOrigin(gradient_) * model_.units.objective(), .trace = 0, .complementarity = 0};
}

void Session::leavePole() {
  constexpr double kRandomLength = 0.3;  // Beside the direction's 1.
  Matrix noise(model_.n(), 1);
  random_.fork().fillGaussian(noise.flat());
  scale(noise.flat(), kRandomLength / norm(noise.flat()));
  // A second column evens the measurements out, as the paper's steps need. The greedy step does that itself.
  if (direction_.columns() == 1 && maxRank_ > 0) addScaled(noise.flat(), 1, std::exchange(direction_, {}).flat());
  direction_ = direction_.columns() > 0 ? sideBySide(direction_, noise) : std::move(noise);
  directionMeasures_ = Measures::of(model_, direction_);
  const double mean = sumOverIndices(model_.d(), [&](size_t i) { return directionMeasures_.image[i]; }) / model_.d();
  advance(1, mean > 0 ? model_.imageAtOrigin / mean * model_.units.matrix() : 0);
}

double Session::minimiseRay() {
  const Measures& x = point_.measures();
  if (x.trace == 0) return 1;
  const double eta =
      1 + minimiseAlong({*model_.loss, Curve::straight(x.image, x.image), x.linear(model_)}, -1, kLineAccuracy);
  if (std::isfinite(eta)) point_.scale(eta);
  return eta;
}

Position Session::evaluate() {
  const Measures& x = point_.measures();
  gradient_.resize(model_.d());
  const double loss = model_.loss->evaluate(x.image, gradient_), unit = model_.units.objective();
  return {.objective = (loss + x.linear(model_)) * unit,
          .trace = x.trace * model_.units.matrix(),
          .complementarity = (dot(gradient_, x.image) + x.linear(model_)) * unit};
}

void Session::averageGradient(double delta) {
  require(gradient_.size() == model_.d() && (!average_.empty() || delta == 1), "an evaluated point, and δ₀ = 1");
  // Into the new vector, since snapshots share the old one.
  if (delta < 1) {
    forEachIndex(model_.d(), [delta, fresh = Span(gradient_), old = average_.hold()](size_t i) {
      fresh[i] = (1 - delta) * old[i] + delta * fresh[i];
    });
  }
  average_ = DualVector(std::make_shared<Vector>(std::exchange(gradient_, {})));
  if (rowDescent_ && delta == 1 && !point_.hasTail()) average_.setOrigin(model_, point_.shareFactor());
}

// A faster copy, and then the Lanczos basis, take the room of what a factor without a tail can give back.
DualMatrix Session::averagedDual() {
  std::unique_ptr<SymmetricMatrix> copy;
  if (rowDescent_ && !point_.hasTail()) copy = model_.map->copiedAdjoint(average_.hold());
  if (!copy) return {model_, average_.hold(), preconditioner_};
  average_ = average_.lightest();
  point_.forgetMeasures();
  return {model_, std::move(copy), preconditioner_};
}

// The factor's span, with that of any guards, as the dual matrix sees it.
Matrix Session::knownSpace(const Sighting& sighting) const {
  Matrix known = sighting.guards ? sideBySide(point_.factor(), *sighting.guards) : Matrix(point_.factor());
  if (model_.field() == Field::kComplex) known = realSpan(model_.field(), known);
  if (!preconditioner_.empty()) {
    Vector inverse(model_.n());
    forEachIndex(model_.n(), [&](size_t i) { inverse[i] = 1 / preconditioner_[i]; });
    scaleRows(known, inverse);
  }
  return known;
}

LowSpectrum Session::examineCrowded(SpectrumGoal goal, const Sighting& sighting) {
  goal.directions = 1;
  goal.worthFollowing = *goal.sufficient;
  goal.confirm = true;
  const auto* entries = dynamic_cast<const EntryOperator*>(model_.map.get());
  if (entries && model_.tracePenalty > 0 && preconditioner_.empty()) {
    if (const auto& rectangle = entries->rectangle(); rectangle && rectangle->sideColumns() > dense_order::kRescue)
      return examineRectangleSpectrum({*rectangle, average_.hold(), model_.tracePenalty}, goal, random_.fork());
  }
  const DualMatrix dual = averagedDual();
  if (goal.deflate && sighting.guards) return examineSchurSpectrum(dual, knownSpace(sighting), goal, random_.fork());
  return examineCrowdedSpectrum(dual, goal, random_.fork());
}

LowSpectrum Session::examine(SpectrumGoal goal) {
  const size_t rank = point_.factor().columns();
  Sighting sighting;
  if (rowDescent_ && !point_.hasTail() && goal.sufficient) {
    sighting = rowDescent_->sighting(rank, -*goal.sufficient);
    // Guards find the rest far sooner.
    if (rowDescent_->hasGuards(rank, -*goal.sufficient)) goal.directions = std::min(goal.directions, Matrix::kLanes);
  }
  if (sighting.guards || (sighting.crowded && model_.n() > dense_order::kRescue)) return examineCrowded(goal, sighting);
  const DualMatrix dual = averagedDual();
  return examineLowSpectrum(dual, goal.deflate ? knownSpace(sighting) : Matrix(model_.n(), 0), goal, random_.fork());
}

LowSpectrum Session::findDirection(SpectrumGoal goal) {
  require(!average_.empty(), "an averaged gradient");
  const double unit = model_.units.eigenvalue();
  if (goal.sufficient) *goal.sufficient /= unit;
  goal.field = model_.field();
  goal.steepOnly = true;
  LowSpectrum spectrum = examine(goal);
  point_.recallMeasures();
  if (model_.d() > kMostKeptMeasurements) average_ = average_.lightest();
  setDirection(spectrum, countSteep(spectrum.quotients, goal.sufficient.value_or(0)));
  spectrum.scaleValues(unit);
  return spectrum;
}

void Session::setDirection(LowSpectrum& spectrum, size_t count) {
  matvecs_ += spectrum.matvecs;
  std::vector<double> weights;
  for (size_t k = 0; k < count; ++k) weights.push_back(std::sqrt(spectrum.quotients[k] / spectrum.quotients[0]));
  direction_ = columnsOf(std::exchange(spectrum.directions, {}), 0, weights.size());
  directionMeasures_ = {};
  if (weights.empty()) return;
  scaleColumns(direction_, weights);
  if (!preconditioner_.empty()) scaleRows(direction_, preconditioner_);
  scale(direction_.flat(), 1 / norm(direction_.flat()));
  directionMeasures_ = Measures::of(model_, direction_);
}

double Session::searchStep() {
  if (direction_.columns() == 0) return 0;
  const Curve line = Curve::straight(point_.measures().image, directionMeasures_.image);
  return minimiseAlong({*model_.loss, line, directionMeasures_.linear(model_)}, 0, kLineAccuracy) *
         model_.units.matrix();
}

void Session::advance(double keep, double theta) {
  point_.scale(keep);
  const Measures measures = std::exchange(directionMeasures_, {});
  Matrix direction = std::exchange(direction_, {});
  const double weight = theta / model_.units.matrix();
  if (maxRank_ == 0) return point_.addToTail(std::move(direction), measures, weight);
  point_.addToFactor(direction, measures, weight);
}

double Session::seedFactor(size_t rank) {
  // U = 0 is a saddle, so the descent starts one line search along the present gradient's lowest eigenvectors.
  evaluate();
  LowSpectrum spectrum = examineLowSpectrum(
      DualMatrix(model_, gradient_, preconditioner_), Matrix(model_.n(), 0),
      {.directions = rank, .sufficient = 0, .budget = 100 + 4 * rank, .field = model_.field()}, random_.fork());
  setDirection(spectrum, spectrum.quotients.size());
  const double weight = searchStep() / model_.units.matrix();
  if (std::isfinite(weight)) point_.addToFactor(direction_, directionMeasures_, weight);
  return spectrum.estimate * model_.units.eigenvalue();
}

DescentResult Session::greedyStep(DescentGoal goal) {
  const double stretch = preconditioner_.empty() ? 1 : std::pow(std::ranges::max(preconditioner_), 2);
  for (double* tolerance : {&goal.tolerance, &goal.finalTolerance}) *tolerance /= model_.units.eigenvalue() * stretch;
  const size_t columns = point_.factor().columns();
  const DescentResult result =
      rowDescent_ && !point_.hasTail() ? rowDescent_->descend(point_, goal) : descendOnFactor(model_, point_, goal);
  matvecs_ += result.steps * columns + result.sweptPasses;
  point_.foldTo(maxRank_);
  return result;
}

}  // namespace moco
