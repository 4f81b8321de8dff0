#include "solvers/span_model.h"

#include "linalg/lanes.h"
#include "linalg/vector.h"

namespace moco {
namespace {

// The model's Hessian times E.
Matrix curved(const SpanModel& model, ConstView change) {
  const Field field = model.field;
  const size_t parts = rowsPerNumber(field);
  const Matrix moved = product(field, model.heavy.left, change);
  std::vector<double> rates(moved.rows() / parts);
  for (size_t i = 0; i < moved.rows(); ++i) rates[i / parts] += rowDot(moved, model.heavy.right, i) / 2;
  Matrix weighted(model.heavy.right);
  scaleRows(field, weighted, rates);
  const Matrix half = innerProducts(field, model.heavy.left, weighted);
  Matrix sum(change);
  scaleBothSides(field, sum, model.spread);
  addScaled(sum.flat(), 1, half.flat());
  addScaled(sum.flat(), 1, transposed(field, half).flat());
  return sum;
}

// The change that takes Z to the projection of Z + change on the cone. Adding what the projection cuts off spares it a
// cancellation with Z.
SpanModel::Minimum projected(const SpanModel& model, Matrix change) {
  const Field field = model.field;
  Matrix moved(change);
  for (size_t k = 0; k < model.diagonal.size(); ++k) moved(rowsPerNumber(field) * k, k) += model.diagonal[k];
  Eigenpairs pairs = lowestDenseEigenpairs(field, moved, moved.columns());
  const size_t cut = std::ranges::upper_bound(pairs.values, 0.0) - pairs.values.begin();
  const Matrix negative = columnsOf(pairs.vectors, 0, cut);
  Matrix weighted(negative);
  scaleColumns(weighted, ConstSpan(pairs.values).first(cut));
  addProduct(field, change, -1, weighted, transposed(field, negative));
  return {std::move(change), std::move(pairs), cut};
}

Matrix combined(double a, ConstView x, double b, ConstView y) {
  Matrix sum(x);
  scale(sum.flat(), a);
  addScaled(sum.flat(), b, y.flat());
  return sum;
}

}  // namespace

void scaleRows(Field field, View a, const std::vector<double>& factors) {
  Vector each(a.rows);
  for (size_t i = 0; i < a.rows; ++i) each[i] = factors[i / rowsPerNumber(field)];
  scaleRows(a, each);
}

void scaleBothSides(Field field, View a, const std::vector<double>& factors) {
  scaleRows(field, a, factors);
  scaleColumns(a, factors);
}

SpanModel::Minimum SpanModel::minimise(double length) const {
  const Matrix zero(slope.rows(), slope.columns());
  if (heavy.left.rows() == 0) return projected(*this, combined(0, zero, -length, slope));

  // FISTA with backtracking (Beck and Teboulle). `ahead` is its extrapolated point, and the Hessian is linear.
  Minimum best{Matrix(zero), {}};
  Matrix curvedBest(zero), ahead(zero), curvedAhead(zero);
  double lipschitz = 1;
  for (size_t iteration = 0, taken = 0; iteration < kMostIterations || taken == 0; ++iteration) {
    Minimum next = projected(*this, combined(1, ahead, -1 / lipschitz, combined(length, slope, 1, curvedAhead)));
    Matrix curvedNext = curved(*this, next.change);
    const Matrix step = combined(1, next.change, -1, ahead);
    if (dot(step.flat(), combined(1, curvedNext, -1, curvedAhead).flat()) > lipschitz * dot(step.flat(), step.flat())) {
      lipschitz *= 2;
      continue;
    }
    const double momentum = taken / (taken + 3.0);
    ++taken;
    ahead = combined(1 + momentum, next.change, -momentum, best.change);
    curvedAhead = combined(1 + momentum, curvedNext, -momentum, curvedBest);
    best = std::move(next);
    curvedBest = std::move(curvedNext);
  }
  return best;
}

}  // namespace moco
