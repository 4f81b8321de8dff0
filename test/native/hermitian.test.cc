#include "form/model.h"
#include "linalg/field_algebra.h"
#include "operators/hermitian_entries.h"
#include "support.h"

namespace moco {
namespace {

constexpr Field kComplex = Field::kComplex;

// The real matrix that acts as this complex one does.
Matrix realFormOf(ConstView a) {
  return tabulate(a.rows, 2 * a.columns, [&](size_t i, size_t j) {
    return j % 2 == 0 ? a(i, j / 2) : i % 2 == 0 ? -a(i + 1, j / 2) : a(i - 1, j / 2);
  });
}

std::shared_ptr<HermitianEntries> randomEntries(size_t n, size_t count) {
  Indices rows, cols;
  for (const double x : randomVector(count, 1)) rows.push_back((x + 1) / 2 * n);
  for (const double x : randomVector(count, 2)) cols.push_back((x + 1) / 2 * n);
  return std::make_shared<HermitianEntries>(n, rows, cols);
}

}  // namespace

TEST_CASE("complex products are those of the real forms") {
  forEachThreadCount([] {
    for (const size_t columns : {1, 3, 6}) {
      const Matrix a = randomMatrix(900, columns, 1), b = randomMatrix(900, 5, 2), m = randomMatrix(2 * columns, 1, 3);
      CHECK(relativeError(product(kComplex, a, m), naiveProduct(realFormOf(a), m)) < 1e-13);
      CHECK(relativeError(innerProducts(kComplex, a, b), naiveProduct(naiveTranspose(realFormOf(a)), b)) < 1e-13);
      CHECK(relativeError(realFormOf(transposed(kComplex, a)), naiveTranspose(realFormOf(a))) == 0);
    }
  });
}

TEST_CASE("Hermitian eigenpairs are orthonormal and complete, at any rank and scale") {
  for (const auto& [n, rank, unit] :
       {std::tuple(1, 1, 1.0), {2, 2, 1e-200}, {9, 0, 1.0}, {37, 3, 1e200}, {70, 70, 1.0}}) {
    CAPTURE(n);
    const Matrix u = randomMatrix(2 * n, rank, n);
    Matrix a = product(kComplex, u, transposed(kComplex, u));
    for (int i = 0; i < n; ++i) a(2 * i, i) -= 1;
    scale(a.flat(), unit);
    for (const int count : {1, n}) {
      const auto [values, vectors] = lowestDenseEigenpairs(kComplex, a, count);
      Matrix stretched(vectors);
      scaleColumns(stretched, values);
      CHECK(std::ranges::is_sorted(values));
      CHECK(values[0] == doctest::Approx(symmetricEigenpairs(realFormOf(a)).values[0]).scale(unit));
      CHECK(relativeError(naiveProduct(realFormOf(a), vectors), stretched) < 1e-12);
      CHECK(relativeError(innerProducts(kComplex, vectors, vectors), identity(kComplex, 2 * count)) < 1e-13);
    }
  }
}

TEST_CASE("the adjoint of Hermitian entries is the same for one vector as for a block") {
  forEachThreadCount([] {
    const auto map = randomEntries(60, 9000);
    const Vector y = randomVector(map->d(), 3);
    const Matrix v = randomMatrix(map->n(), 2, 4);
    CHECK(relativeError(map->adjoint(y)->times(columnsOf(v, 1, 1)), columnsOf(map->adjoint(y)->times(v), 1, 1)) <
          1e-13);
  });
}

}  // namespace moco
