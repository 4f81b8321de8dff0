#include "solvers/schur_spectrum.h"

#include "linalg/dense.h"
#include "runtime/failure.h"

namespace moco {
namespace {

class SchurComplement final : public SymmetricMatrix {
 public:
  // W and E⁻¹
  SchurComplement(const SymmetricMatrix& matrix, Matrix image, Matrix inverse)
      : SymmetricMatrix(matrix.size()), matrix_(matrix), image_(std::move(image)), inverse_(std::move(inverse)) {}

  void addProduct(ConstView v, View out) const override {
    matrix_.addProduct(v, out);
    addTimes(out.flat(), -1, image_, weightsOf(v));
  }

  void multiply(ConstView v, View out) const override {
    matrix_.multiply(v, out);
    addTimes(out.flat(), -1, image_, weightsOf(v));
  }

  // E⁻¹ Wᵀ v
  Vector weightsOf(ConstView v) const {
    require(v.stride == 1, "one vector");
    return moco::times(inverse_, transposeTimes(image_, v.flat()));
  }

 private:
  const SymmetricMatrix& matrix_;
  const Matrix image_, inverse_;
};

LowSpectrum counting(size_t matvecs, LowSpectrum found) {
  found.matvecs += matvecs;
  return found;
}

}  // namespace

LowSpectrum examineSchurSpectrum(const SymmetricMatrix& matrix, Matrix known, const SpectrumGoal& goal, Random random) {
  const double mark = goal.sufficient.value_or(0);
  require(goal.directions == 1, "one direction");
  if (!(mark < 0)) return examineCrowdedSpectrum(matrix, goal, random);
  const Matrix basis = orthonormalBasis(std::exchange(known, {}));
  if (basis.columns() == 0 || 2 * basis.columns() > matrix.size()) return examineCrowdedSpectrum(matrix, goal, random);
  Matrix image = matrix.times(basis);
  addScaled(image.flat(), -mark, basis.flat());
  Eigenpairs inside = symmetricEigenpairs(innerProducts(basis, image));
  const double lowestInside = mark + inside.values[0];
  // Nearer to the mark, E⁻¹ would magnify rounding errors.
  constexpr double kMostShareOfMark = 0.9;
  if (!(lowestInside > kMostShareOfMark * mark)) {
    image = {};
    return counting(basis.columns(), examineCrowdedSpectrum(matrix, goal, random));
  }

  // M Q = σ Q. What rounding leaves of Q grows no faster than the polynomial that ends the run, and so stays small.
  const Matrix root = whitening(std::move(inside));
  const SchurComplement complement(matrix, std::move(image), product(root, transposed(root)));
  SpectrumGoal below = goal;
  below.worthFollowing = mark;
  LowSpectrum found = counting(basis.columns(), examineCrowdedSpectrum(complement, below, random, basis));
  // S ⪰ M, but only M's eigenvalues below σ are a sign of any of S's.
  found.floor = std::min(found.floor, mark);
  found.estimate = lowestInside;
  if (!found.quotients.empty()) {
    // For x = y − Q E⁻¹ Wᵀ y, the form of S − σI at x is that of M − σI at y.
    const Span x = found.directions.flat();
    addTimes(x, -1, basis, complement.weightsOf(found.directions));
    const double length = norm(x);
    scale(x, 1 / length);
    found.estimate = found.quotients[0] = matrix.innerProductWith(found.directions);
    ++found.matvecs;
  }
  found.lambda = LowSpectrum::cautiousValue(std::min(found.lambda, found.estimate), found.floor);
  return found;
}

}  // namespace moco
