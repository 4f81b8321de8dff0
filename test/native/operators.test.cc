#include "operators/lockstep.h"
#include "operators/rank_one_operator.h"
#include "operators/sparse_operator.h"
#include "operators/tiled_entries.h"
#include "support.h"

namespace moco {
namespace {

// G_m has `value` at (row, col), and only there.
struct Coefficient {
  size_t m, row, col;
  double value;
};
using Definition = std::vector<Coefficient>;

// A power above 1 crowds the indices into the first rows.
Indices randomIndices(size_t count, size_t limit, uint64_t seed, double power = 1) {
  Indices indices;
  for (const double x : randomVector(count, seed)) indices.push_back(limit * std::pow(0.5 * (x + 1), power));
  return indices;
}

// G(A Bᵀ)
Vector naiveImage(const Definition& definition, size_t d, ConstView a, ConstView b) {
  Vector image = filled(d, 0);
  for (const auto& [m, row, col, value] : definition) {
    for (size_t k = 0; k < a.columns; ++k) image[m] += value * a(row, k) * b(col, k);
  }
  return image;
}

// In the caller's order and units.
Vector restored(const Operator& map, ConstSpan image) {
  Vector out(image.size());
  for (size_t i = 0; i < out.size(); ++i) out[map.order().empty() ? i : map.order()[i]] = map.gain() * image[i];
  return out;
}

void checkAtWidth(const Operator& map, const Definition& definition, size_t columns) {
  const size_t n = map.n(), d = map.d();
  const Matrix u = randomMatrix(n, columns, 1), v = randomMatrix(n, columns, 2);
  const Vector y = randomVector(d, 3), uu = naiveImage(definition, d, u, u), vv = naiveImage(definition, d, v, v);
  Vector cross = naiveImage(definition, d, u, v);
  scale(cross, 2);
  Matrix adjointSum(v);
  for (const auto& [m, row, col, value] : definition) {
    for (size_t k = 0; k < columns; ++k) adjointSum(row, k) += y[m] * value * u(col, k);
  }

  forEachThreadCount([&] {
    Vector first = filled(d, NAN), second = filled(d, NAN);
    map.apply(u, first);
    CHECK_LE(relativeError(restored(map, first), uu), 1e-13);
    map.applyAlong(u, v, first, second);
    CHECK_LE(relativeError(restored(map, first), cross), 1e-13);
    CHECK_LE(relativeError(restored(map, second), vv), 1e-13);

    const Vector weights = gathered(y, map.order(), map.gain());
    Matrix sum(v), trackedSum(v);
    map.adjoint(weights)->addProduct(u, sum);
    map.track(u)->addAdjointProduct(weights, u, trackedSum);
    CHECK_LE(relativeError(sum, adjointSum), 1e-12);
    CHECK_LE(relativeError(trackedSum, adjointSum), 1e-12);
  });
}

void checkAtEveryStride(const Operator& map, const Definition& definition) {
  for (const size_t columns : {1, 2, 4, 7, 12, 13, 17, 24, 27, 33, 50}) {
    CAPTURE(map.n());
    CAPTURE(columns);
    checkAtWidth(map, definition, columns);
  }
}

}  // namespace

TEST_CASE("the entry operator matches its definition") {
  struct Shape {
    size_t n, d;
    double power;
  };
  for (const auto [n, d, power] : {Shape{1, 3, 1}, {5, 0, 1}, {9, 1, 1}, {700, 30'001, 1}, {5000, 26'002, 6}}) {
    const Indices rows = randomIndices(d, n, 4, power), cols = randomIndices(d, n, 5, power);
    Definition definition;
    for (size_t m = 0; m < d; ++m) {
      definition.insert(definition.end(), {{m, rows[m], cols[m], 0.5}, {m, cols[m], rows[m], 0.5}});
    }
    forEachThreadCount([&] { checkAtWidth(EntryOperator(n, rows, cols), definition, 3); });
    checkAtEveryStride(EntryOperator(n, rows, cols), definition);
  }
}

TEST_CASE(
    "the entry operator matches its definition on one column, at the orders where it pairs, prefetches and tiles") {
  for (const size_t n : {33'000, 132'000, 600'000}) {
    const size_t d = 4 * n + 9;
    const Indices rows = randomIndices(d, n, 4, 1), cols = randomIndices(d, n, 5, 1);
    const EntryOperator map(n, rows, cols);
    const Vector y = randomVector(d, 6), v = randomVector(n, 7), ordered = gathered(y, map.order(), 1);
    Vector expected = copyOf(v);
    for (size_t m = 0; m < d; ++m) {
      expected[rows[m]] += y[m] * v[cols[m]] / 2;
      expected[cols[m]] += y[m] * v[rows[m]] / 2;
    }
    forEachThreadCount([&] {
      for (const auto& adjoint : {map.adjoint(ordered), std::unique_ptr<SymmetricMatrix>(
                                                            std::make_unique<TiledEntries>(map.pattern(), ordered))}) {
        Vector sum = copyOf(v);
        adjoint->addProduct(asConstColumn(v), asColumn(sum));
        CHECK_LE(relativeError(sum, expected), 1e-13);
      }
    });
    const Matrix block = randomMatrix(n, 2, 8);
    CHECK_LE(relativeError(TiledEntries(map.pattern(), ordered).times(block), map.adjoint(ordered)->times(block)),
             1e-13);
  }
}

TEST_CASE("entries that are sorted by bands keep their order within a row, however they crowd") {
  for (const size_t n : {131'072, 300'001}) {
    Indices rows = randomIndices(200'000, n, 4, 6), cols = randomIndices(200'000, n, 5, 6);
    rows[7] = cols[9] = n - 1;
    const auto rowOf = [&](size_t m) { return std::max(rows[m], cols[m]); };
    Indices expected(rows.size());
    std::iota(expected.begin(), expected.end(), 0);
    std::ranges::stable_sort(expected, {}, rowOf);
    forEachThreadCount([&] {
      const EntryOperator map(n, rows, cols);
      CHECK(std::ranges::equal(map.order(), expected));
      size_t misplaced = 0;
      for (size_t place = 0; place < expected.size(); ++place) {
        const size_t m = expected[place];
        misplaced += place < map.pattern().starts[rowOf(m)] || place >= map.pattern().starts[rowOf(m) + 1] ||
                     map.pattern().columns[place] != std::min(rows[m], cols[m]);
      }
      CHECK_EQ(misplaced, 0);
    });
  }
}

TEST_CASE("the entry operator matches its definition where its rows advance in lockstep") {
  constexpr size_t kHeight = 9000, kWidth = 60, kEntries = 20'000, kColumns = 370;
  REQUIRE_GT(Lockstep::plan(kWidth, kEntries, kHeight + kWidth, kColumns * sizeof(double)).cohort, 1);
  const Indices rows = randomIndices(kEntries, kHeight, 4);
  Indices cols = randomIndices(kEntries, kWidth, 5, 2);
  Definition definition;
  for (size_t m = 0; m < kEntries; ++m) {
    cols[m] += kHeight;
    definition.insert(definition.end(), {{m, rows[m], cols[m], 0.5}, {m, cols[m], rows[m], 0.5}});
  }
  checkAtWidth(EntryOperator(kHeight + kWidth, rows, cols), definition, kColumns);
}

TEST_CASE("the sparse operator matches its definition, repeats included") {
  for (const size_t n : {1, 6, 300}) {
    const size_t d = 30 * n, count = 70 * n;
    const Indices index = randomIndices(count, d, 3), rows = randomIndices(count, n, 4),
                  cols = randomIndices(count, n, 5);
    Vector values = randomVector(count, 6);
    scale(values, 1000);
    Definition definition;
    for (size_t t = 0; t < count; ++t) {
      definition.push_back({index[t], rows[t], cols[t], values[t]});
      if (rows[t] != cols[t]) definition.push_back({index[t], cols[t], rows[t], values[t]});
    }
    checkAtEveryStride(SparseOperator(n, d, index, {rows, cols, values}), definition);
  }
}

TEST_CASE("the rank-one operator matches its definition") {
  for (const size_t n : {1, 3, 18}) {
    const size_t d = 50 * n + 1;
    Vector vectors = randomVector(d * n, 4);
    scale(vectors, 30);
    Definition definition;
    for (size_t m = 0; m < d; ++m) {
      const double* a = &vectors[m * n];
      for (size_t k = 0; k < n * n; ++k) definition.push_back({m, k / n, k % n, a[k / n] * a[k % n]});
    }
    checkAtEveryStride(RankOneOperator(n, d, vectors), definition);
  }
}

}  // namespace moco
