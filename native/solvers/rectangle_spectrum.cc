#include "solvers/rectangle_spectrum.h"

#include <cmath>
#include <limits>

#include "operators/entry_vector_product.h"
#include "runtime/failure.h"

namespace moco {
namespace {

// M = (γ²I − BᵀB) / 2γ. Its eigenvalues μ rise with those of S below γ, and near zero they are about the same.
class FoldedDual final : public SymmetricMatrix {
 public:
  // M is over the columns of `side`, which may be Bᵀ.
  FoldedDual(const RectangleDual& dual, const Rectangle::Side& side)
      : SymmetricMatrix(side.columns), dual_(dual), side_(side) {}

  void addProduct(ConstView v, View out) const override {
    require(v.stride == 1, "one vector");
    addScaled(out.flat(), dual_.penalty / 2, v.flat());
    addGramProduct(side_.matrix, -1 / (8 * dual_.penalty), v.flat(), out.flat());
  }

  double folded(double lambda) const {
    lambda = std::min(lambda, dual_.penalty);
    return lambda * (1 - lambda / (2 * dual_.penalty));
  }

  double unfolded(double mu) const {
    return std::min(2 * mu / (1 + std::sqrt(std::max(1 - 2 * mu / dual_.penalty, 0.0))), dual_.penalty);
  }

  // Each v becomes (v, −B v / ‖B v‖) / √2, whose Rayleigh quotient with S is that of v with M, unfolded.
  Matrix unfolded(ConstView vectors) const {
    const LowerPattern& pattern = dual_.rectangle.pattern();
    Matrix whole(pattern.rows(), vectors.columns);
    if (vectors.columns == 0) return whole;
    Matrix padded(whole);
    place(vectors, padded, side_.first, 0);
    addSymmetrisedProduct(pattern, dual_.values, padded, whole);
    std::vector<double> factors = columnDots(whole, whole);
    for (double& factor : factors) factor = -1 / std::sqrt(factor);
    scaleColumns(whole, factors);
    place(vectors, whole, side_.first, 0);
    scale(whole.flat(), std::sqrt(0.5));
    return whole;
  }

 private:
  const RectangleDual& dual_;
  const Rectangle::Side side_;
};

}  // namespace

LowSpectrum examineRectangleSpectrum(const RectangleDual& dual, SpectrumGoal goal, Random random) {
  Vector room;
  const FoldedDual matrix(dual, dual.rectangle.side(dual.values, room));
  if (goal.sufficient) goal.sufficient = matrix.folded(*goal.sufficient);
  goal.worthFollowing = std::min(matrix.folded(goal.worthFollowing), 0.0);
  LowSpectrum found = examineCrowdedSpectrum(matrix, goal, random);

  // Lanczos takes its rounding from M's norm, which does not show how much the two terms cancel.
  const double cancelled = 16 * std::numeric_limits<double>::epsilon() * dual.penalty * std::sqrt(found.matvecs);
  const double lowered = matrix.unfolded(found.estimate - found.rounding - cancelled);
  found.floor = matrix.unfolded(found.floor - cancelled);
  found.estimate = matrix.unfolded(found.estimate);
  found.rounding = found.estimate - lowered;
  found.lambda = LowSpectrum::cautiousValue(matrix.unfolded(found.lambda), found.floor);
  for (double& quotient : found.quotients) quotient = matrix.unfolded(quotient);
  found.directions = matrix.unfolded(found.directions);
  return found;
}

}  // namespace moco
