#include "solvers/span_problem.h"

#include <cmath>

#include "linalg/field_algebra.h"
#include "linalg/vector.h"

namespace moco {
namespace {

// Single precision hides a guard that has less than this share of its squared length to itself.
constexpr double kLeastNovelty = 1e-4;
// Columns in rows that are hardly measured would otherwise have no scale.
constexpr double kLeastScale = 1e-3;
// The first keeps the model well enough conditioned for its iterations. They only pay if a column is below the second.
constexpr double kLeastSpread = 0.03, kMostSpread = 0.4;

// Wᴴ A W
Matrix congruent(Field field, ConstView a, ConstView w) { return innerProducts(field, w, product(field, a, w)); }

Matrix leadingBlock(Field field, ConstView a, size_t order) {
  return columnsOf(a.rowsFrom(0, rowsPerNumber(field) * order), 0, order);
}

double diagonalOf(Field field, ConstView a, size_t k) { return a(rowsPerNumber(field) * k, k); }

std::vector<double> raised(std::vector<double> values, double power) {
  for (double& value : values) value = std::pow(value, power);
  return values;
}

// Orthonormal columns, turned to the Ritz vectors of A.
Matrix ritzVectors(Field field, ConstView a, ConstView columns) {
  if (columns.columns == 0) return Matrix(columns);
  return product(field, columns, lowestDenseEigenpairs(field, congruent(field, a, columns), columns.columns).vectors);
}

Matrix orthonormalCombinations(Field field, const SpanSurvey& survey, size_t rank, std::vector<double>& lengths) {
  const size_t rows = survey.gram.rows(), count = survey.gram.columns();
  Eigenpairs axes = principalAxesOfGram(field, leadingBlock(field, survey.gram, rank));
  lengths = axes.values;
  Matrix factor(rows, lengths.size());
  place(whitening(std::move(axes)), factor, 0, 0);
  if (rank == count) return factor;

  Matrix guards(rows, count - rank);
  for (size_t k = rank; k < count; ++k) {
    const double length = diagonalOf(field, survey.gram, k);
    guards(rowsPerNumber(field) * k, k - rank) = length > 0 ? 1 / std::sqrt(length) : 0;
  }
  addProduct(field, guards, -1, factor, innerProducts(field, factor, product(field, survey.gram, guards)));
  const Eigenpairs novel = leadingEigenpairs(field, congruent(field, survey.gram, guards), 0);
  const size_t kept = std::ranges::count_if(novel.values, [](double value) { return value > kLeastNovelty; });
  return sideBySide(factor, ritzVectors(field, survey.dual, product(field, guards, whitening(lowestOf(novel, kept)))));
}

// The fourth roots of the curvatures along the basis, from those along U's columns: a combination gets the mean of its
// ingredients'.
std::vector<double> scalesOf(Field field, ConstView gram, const std::vector<double>& curvatures, ConstView basis) {
  std::vector<double> scales(basis.columns), shares(basis.columns);
  for (size_t i = 0; i < basis.rows; ++i) {
    const size_t k = i / rowsPerNumber(field);
    const double length = diagonalOf(field, gram, k), root = std::sqrt(std::max(curvatures[k], 0.0));
    for (size_t l = 0; l < basis.columns; ++l) {
      scales[l] += basis(i, l) * basis(i, l) * root;
      shares[l] += basis(i, l) * basis(i, l) * length;
    }
  }
  for (size_t l = 0; l < basis.columns; ++l) scales[l] = std::sqrt(scales[l] / shares[l]);
  return scales;
}

// Sweeps soon set the length of a column whose pull on its own Rayleigh quotient is not small beside the penalty. The
// model is poorest for those, and a shorter step for them lets the weak ones, if there are any, take a full one.
void dampStrongColumns(std::vector<double>& scales, const std::vector<double>& lengths, double tracePenalty) {
  constexpr double kStiffening = 4, kWeakPull = 0.02;
  const double weak = kWeakPull * tracePenalty;
  const auto pullOf = [&](size_t k) { return lengths[k] * std::pow(scales[k], 4); };
  if (lengths.empty() || !(pullOf(lengths.size() - 1) < weak)) return;
  for (size_t k = 0; k < lengths.size(); ++k) {
    scales[k] *= std::pow(std::lerp(1, kStiffening, pullOf(k) / (pullOf(k) + weak)), 0.25);
  }
}

std::vector<double> curvaturesBeyondHeavy(const SpanSurvey& survey) {
  std::vector<double> curvatures = survey.curvatures;
  for (size_t i = 0; i < survey.heavy.left.rows(); ++i) {
    for (size_t k = 0; k < curvatures.size(); ++k) {
      curvatures[k] -= std::pow(survey.heavy.left(i, k) * survey.heavy.right(i, k), 2);
    }
  }
  return curvatures;
}

}  // namespace

SpanProblem::SpanProblem(Field field, const SpanSurvey& survey, size_t rank) : field_(field) {
  basis_ = orthonormalCombinations(field, survey, rank, lengths_);
  inside_ = congruent(field, survey.dual, basis_);
  scales_ = scalesOf(field, survey.gram, survey.curvatures, basis_);
  const double largest = scales_.empty() ? 0 : std::ranges::max(scales_);
  for (double& scale : scales_) scale = largest > 0 ? std::max(scale, kLeastScale * largest) : 1;

  const std::vector<double> measured = scales_;
  if (rank < survey.gram.columns()) dampStrongColumns(scales_, lengths_, survey.tracePenalty);

  const std::vector<double> inverses = raised(scales_, -1);
  model_ = {field, lengths_, Matrix(inside_), std::vector<double>(scales_.size(), 1), {}};
  for (size_t k = 0; k < lengths_.size(); ++k) model_.diagonal[k] *= scales_[k] * scales_[k];
  scaleBothSides(field, model_.slope, inverses);
  if (survey.heavy.left.rows() == 0) return;
  const std::vector<double> light = scalesOf(field, survey.gram, curvaturesBeyondHeavy(survey), basis_);
  std::vector<double> spread(light.size());
  for (size_t k = 0; k < light.size(); ++k) spread[k] = std::max(std::pow(light[k] / measured[k], 2), kLeastSpread);
  if (spread.empty() || std::ranges::min(spread) > kMostSpread) return;
  model_.spread = std::move(spread);
  Matrix scaled(basis_);
  scaleColumns(scaled, inverses);
  model_.heavy = {product(field, survey.heavy.left, scaled), product(field, survey.heavy.right, scaled)};
}

std::vector<double> SpanProblem::guardValues() const {
  std::vector<double> values;
  for (size_t k = lengths_.size(); k < basis_.columns(); ++k) values.push_back(diagonalOf(field_, inside_, k));
  return values;
}

double SpanProblem::unsolved() const {
  double worst = std::max(-lowestDenseEigenpairs(field_, inside_, 1).values[0], 0.0);
  for (size_t k = 0; k < lengths_.size(); ++k) worst = std::max(worst, diagonalOf(field_, inside_, k));
  return worst;
}

SpanProblem::Columns SpanProblem::columns() const {
  std::vector<double> factors = raised(lengths_, 0.5);
  factors.resize(basis_.columns(), 1);
  Matrix weights(basis_);
  scaleColumns(weights, factors);
  return {std::move(weights), lengths_.size()};
}

SpanProblem::Step SpanProblem::step(double length) const {
  auto [change, pairs, cut] = model_.minimise(length);
  const std::vector<double> inverses = raised(scales_, -1);
  scaleBothSides(field_, change, inverses);
  Matrix others = columnsOf(pairs.vectors, 0, cut), factor = columnsOf(pairs.vectors, cut, basis_.columns() - cut);
  scaleColumns(factor, raised({pairs.values.begin() + cut, pairs.values.end()}, 0.5));
  scaleRows(field_, factor, inverses);
  scaleRows(field_, others, scales_);
  return {congruent(field_, change, transposed(field_, basis_)), dot(change.flat(), inside_.flat()),
          arranged(factor, others)};
}

SpanProblem::Columns SpanProblem::arranged(ConstView factor, ConstView others) const {
  const Matrix axes = product(field_, factor, principalAxes(field_, factor).vectors);
  const Matrix guards = ritzVectors(field_, inside_, orthonormalBasis(field_, others));
  return {product(field_, basis_, sideBySide(axes, guards)), axes.columns()};
}

}  // namespace moco
