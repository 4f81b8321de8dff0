#include "solvers/rectangle_spectrum.h"

#include <cmath>
#include <limits>

#include "linalg/dense_orders.h"
#include "operators/entry_vector_product.h"
#include "runtime/failure.h"
#include "runtime/parallel.h"

namespace moco {
namespace {

// M = (γ²I − BᵀB) / 2γ. Its eigenvalues μ rise with those of S below γ, and near zero they are about the same.
class FoldedDual final : public SymmetricMatrix {
 public:
  // M is over the columns of `by`, which is B or Bᵀ. They are the rows of S from `first` on.
  FoldedDual(const RectangleDual& dual, const SparseRowsView& by, size_t first, size_t order)
      : SymmetricMatrix(order), dual_(dual), by_(by), first_(first) {}

  void addProduct(ConstView v, View out) const override {
    require(v.stride == 1, "one vector");
    addScaled(out.flat(), dual_.penalty / 2, v.flat());
    addGramProduct(by_, -1 / (8 * dual_.penalty), v.flat(), out.flat());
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
    Matrix whole(dual_.pattern.rows(), vectors.columns);
    if (vectors.columns == 0) return whole;
    Matrix padded(whole);
    place(vectors, padded, first_, 0);
    addSymmetrisedProduct(dual_.pattern, dual_.values, padded, whole);
    std::vector<double> factors = columnDots(whole, whole);
    for (double& factor : factors) factor = -1 / std::sqrt(factor);
    scaleColumns(whole, factors);
    place(vectors, whole, first_, 0);
    scale(whole.flat(), std::sqrt(0.5));
    return whole;
  }

 private:
  const RectangleDual& dual_;
  const SparseRowsView by_;
  const size_t first_;
};

// Bᵀ, if B is so wide that its products would miss the second cache, and is far less tall.
std::optional<SparseRows> transposeIfWide(const RectangleDual& dual, const SparseRowsView& b) {
  constexpr size_t kMostCachedColumns = 24 << 10, kLeastAspect = 2;
  const size_t height = b.starts.size() - 1;
  if (dual.columns <= kMostCachedColumns || dual.columns < kLeastAspect * height) return std::nullopt;
  return height > dense_order::kRescue ? std::optional(b.transposed(dual.columns)) : std::nullopt;
}

}  // namespace

size_t rectangleColumns(const LowerPattern& pattern) {
  const size_t emptyRows = pattern.rows() - pattern.filledRows();
  const double beyond = sumOverIndices(
      pattern.entries(), [emptyRows, columns = pattern.columns.data()](size_t m) { return columns[m] >= emptyRows; });
  return beyond == 0 && emptyRows < pattern.rows() ? emptyRows : 0;
}

LowSpectrum examineRectangleSpectrum(const RectangleDual& dual, SpectrumGoal goal, Random random) {
  const SparseRowsView b{IndexSpan(dual.pattern.starts).subspan(dual.columns), dual.pattern.columns, dual.values};
  const std::optional<SparseRows> turned = transposeIfWide(dual, b);
  const FoldedDual matrix = turned ? FoldedDual(dual, turned->view(), dual.columns, dual.pattern.rows() - dual.columns)
                                   : FoldedDual(dual, b, 0, dual.columns);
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
