#include "linalg/dense.h"
#include "operators/entry_operator.h"
#include "solvers/deflation.h"
#include "solvers/lanczos.h"
#include "solvers/low_spectrum.h"
#include "solvers/rectangle_spectrum.h"
#include "solvers/schur_spectrum.h"
#include "support.h"

namespace moco {
namespace {

constexpr size_t kOrder = 600;

// Each has its lowest eigenvalue first.
std::vector<Diagonal> hardSpectra() {
  const auto share = [](size_t i) { return static_cast<double>(i) / kOrder; };
  return {
      Diagonal(kOrder, [&](size_t i) { return share(i) - 0.3; }),
      Diagonal(kOrder, [&](size_t i) { return i == 0    ? -1.15
                                              : i < 500 ? -1 + 1e-3 * share(i)
                                                        : 100 * share(i); }),
      Diagonal(kOrder, [&](size_t i) { return i == 0 ? -1e-3 : std::pow(share(i), 4); }),
      Diagonal(kOrder, [&](size_t i) { return i == 0 ? -1.2 : i % 3 - 1.0; }),
      Diagonal(kOrder, [&](size_t i) { return i == 0           ? 0.8
                                              : i + 5 < kOrder ? 1 + 1e-6 * share(i)
                                                               : 1e3 * i; }),
  };
}

// The first coordinate axes from `first` on, disturbed.
Matrix nearAxes(size_t first, size_t count, double noise, uint64_t seed) {
  const Matrix disturbance = randomMatrix(kOrder, count, seed);
  return tabulate(kOrder, count, [&](size_t i, size_t j) { return (i == first + j) + noise * disturbance(i, j); });
}

void checkSafe(const LowSpectrum& found, double lowest) {
  CHECK_LE(found.floor, lowest + found.rounding);
  CHECK_GE(found.estimate, lowest - found.rounding);
  CHECK_LE(found.lambda - 0.1 * std::abs(found.lambda), lowest + found.rounding);
}

}  // namespace

TEST_CASE("Lanczos reports true residuals and orthonormal vectors across restarts") {
  const Diagonal matrix(20'000, [](size_t i) { return std::sqrt(i); });
  forEachThreadCount([&] {
    Lanczos lanczos(matrix, Matrix(matrix.size(), 0), 3, Random(1));
    while (lanczos.matvecs() < 70) lanczos.advance();
    const RitzPairs ritz = lanczos.lowest(3);
    const Matrix vectors = lanczos.vectors(ritz.weights);
    CHECK_LE(relativeError(naiveProduct(naiveTranspose(vectors), vectors), identity(3)), 1e-12);
    const Matrix errors = tabulate(
        matrix.size(), 3, [&](size_t i, size_t j) { return (matrix.values[i] - ritz.values[j]) * vectors(i, j); });
    std::vector<double> residuals = columnDots(errors, errors);
    for (double& residual : residuals) residual = std::sqrt(residual);
    CHECK_LE(relativeError(ritz.residuals, residuals), 1e-8);
  });
}

TEST_CASE("the floor is below the spectrum at every step, and closes in on it") {
  for (const Diagonal& matrix : hardSpectra()) {
    for (uint64_t seed = 0; seed < 12; ++seed) {
      INFO("lowest: ", matrix.values[0], " seed: ", seed);
      Lanczos lanczos = seed % 2 ? Lanczos(matrix, Random(seed)) : Lanczos(matrix, Matrix(kOrder, 0), 1, Random(seed));
      do {
        lanczos.advance();
        REQUIRE_LE(lanczos.floor(), matrix.values[0] + lanczos.rounding());
      } while (lanczos.matvecs() < 400 && !lanczos.exhausted());
      CHECK_GE(lanczos.floor(), matrix.values[0] - 1e-4 * lanczos.normEstimate());
    }
  }
}

TEST_CASE("a run that tolerates errors keeps its floor, and its pairs to within them") {
  for (const Diagonal& matrix : hardSpectra()) {
    for (uint64_t seed = 0; seed < 4; ++seed) {
      INFO("lowest: ", matrix.values[0], " seed: ", seed);
      Lanczos lanczos(matrix, nearAxes(1, seed % 2, 0, seed), 3, Random(seed));
      do {
        lanczos.advance();
        lanczos.tolerate(1e-11 * lanczos.normEstimate());
        REQUIRE_LE(lanczos.floor(), matrix.values[0] + lanczos.rounding());
      } while (lanczos.matvecs() < 300);
      const RitzPairs ritz = lanczos.lowest(3);
      const Matrix vectors = lanczos.vectors(ritz.weights);
      CHECK_LE(relativeError(naiveProduct(naiveTranspose(vectors), vectors), identity(3)), 1e-9);
      CHECK_LE(lanczos.rounding(), 1e-9 * lanczos.normEstimate());
      const Matrix errors =
          tabulate(kOrder, 3, [&](size_t i, size_t j) { return (matrix.values[i] - ritz.values[j]) * vectors(i, j); });
      CHECK_LE(std::sqrt(columnDots(errors, errors)[0]), ritz.residuals[0] + 2 * lanczos.rounding());
    }
  }
}

TEST_CASE("a smaller risk takes more products, and only a true bound is confirmed") {
  const Diagonal matrix(kOrder, [](size_t i) { return 0.1 + static_cast<double>(i) / kOrder; });
  const auto productsFor = [&](double risk) {
    Lanczos lanczos(matrix, Matrix(kOrder, 0), 1, Random(1));
    do lanczos.advanceBy(0);
    while (!lanczos.excludesEigenvaluesBelow(0, risk));
    return lanczos.matvecs();
  };
  // Chebyshev's polynomials grow by this factor in a step, a tenth of the spectrum's width outside it.
  const double steps = std::log(1 / Lanczos::kRisk) / std::acosh(1.2);
  const size_t once = productsFor(Lanczos::kRisk), twice = productsFor(Lanczos::kRisk * Lanczos::kRisk);
  CHECK_LE(std::abs(twice - once - steps), 2);

  const LowSpectrum found = examineLowSpectrum(matrix, Matrix(kOrder, 0), {.sufficient = 0}, Random(1));
  CHECK(found.confirmed);
  CHECK_GE(found.matvecs, twice);
  CHECK_FALSE(examineLowSpectrum(matrix, Matrix(kOrder, 0), {.sufficient = 0.101}, Random(1)).confirmed);
}

TEST_CASE("what a run has excluded stays so while it finds the isolated eigenvalues above the mark") {
  const Diagonal matrix(kOrder, [](size_t i) { return i < 8 ? 1e-5 * i * i : 0.01 + static_cast<double>(i) / kOrder; });
  for (uint64_t seed = 0; seed < 12; ++seed) {
    Lanczos lanczos(matrix, Random(seed));
    double highest = -1;
    while (lanczos.matvecs() < 400) {
      lanczos.advance();
      // The floor is bisected to 0.2% of its distance from the lowest Ritz value.
      REQUIRE_GE(lanczos.floor(), highest - 0.003 * (lanczos.lowest(1).values[0] - highest) - lanczos.rounding());
      highest = std::max(highest, lanczos.floor());
    }
    CHECK_LE(highest, lanczos.rounding());
  }
}

TEST_CASE("a Schur complement confirms just the true marks, and otherwise gives a direction below them") {
  constexpr double kMark = -1e-5;
  constexpr size_t kLow = 10;
  const SpectrumGoal goal{.sufficient = kMark, .worthFollowing = kMark, .confirm = true};
  for (const double lowest : {0.0, 0.8 * kMark, 0.95 * kMark, 1.2 * kMark, 100 * kMark}) {
    const Diagonal matrix(kOrder, [&](size_t i) {
      return i == 0 ? lowest : i < kLow ? 2e-6 * i * i : 0.01 + static_cast<double>(i) / kOrder;
    });
    for (uint64_t seed = 0; seed < 16; ++seed) {
      INFO("lowest: ", lowest, " seed: ", seed);
      // With the lowest eigenvector or without it, and from exact to useless.
      const Matrix known = nearAxes(seed % 2, kLow - seed % 2, std::array{0.0, 1e-4, 1e-3, 1.0}[seed / 2 % 4], seed);
      const LowSpectrum found = examineSchurSpectrum(matrix, Matrix(known), goal, Random(seed));
      checkSafe(found, lowest);
      REQUIRE_EQ(found.confirmed, lowest > kMark);
      REQUIRE_EQ(found.directions.columns(), lowest < kMark);
      if (found.confirmed) {
        CHECK_GE(found.lambda, kMark);
        continue;
      }
      CHECK_LT(found.lambda, kMark);
      CHECK_LE(std::abs(norm(found.directions.flat()) - 1), 1e-6);
      CHECK_LT(matrix.innerProductWith(found.directions), kMark);
    }
  }
}

TEST_CASE("a Schur complement spares Lanczos the eigenvalues of columns whose residuals defeat the deflation bound") {
  constexpr size_t kLow = 10;
  const Diagonal matrix(kOrder,
                        [](size_t i) { return i < kLow ? 2e-6 * i * i : 0.01 + static_cast<double>(i) / kOrder; });
  const SpectrumGoal goal{.sufficient = -1e-5, .worthFollowing = -1e-5, .confirm = true};
  const Matrix known = nearAxes(0, kLow, 1e-3, 1);
  CHECK_FALSE(examineLowSpectrum(matrix, Matrix(known), goal, Random(1)).confirmed);
  const LowSpectrum found = examineSchurSpectrum(matrix, Matrix(known), goal, Random(1));
  CHECK(found.confirmed);
  CHECK_LE(2 * found.matvecs, examineCrowdedSpectrum(matrix, goal, Random(1)).matvecs);
  for (const size_t count : {size_t{0}, kOrder}) {
    CHECK(examineSchurSpectrum(matrix, nearAxes(0, count, 0, 1), goal, Random(1)).confirmed);
  }
}

TEST_CASE("the deflation bound holds for any subspace, and is sharp for a good one") {
  const Diagonal matrix(kOrder, [](size_t i) { return i < 3 ? -1e-3 / (i + 1) : 1 + 0.01 * i; });
  for (const double noise : {0.0, 1e-6, 1e-3, 1e-2}) {
    CAPTURE(noise);
    const Deflation deflation(matrix, nearAxes(0, 3, noise, 1));
    // P S P + 10 Q Qᵀ has the spectrum of S on the complement, and three tens.
    const Matrix inside = naiveProduct(deflation.basis(), naiveTranspose(deflation.basis()));
    const Matrix projector = tabulate(kOrder, kOrder, [&](size_t i, size_t j) { return (i == j) - inside(i, j); });
    Matrix outside = product(projector, matrix.times(projector));
    addScaled(outside.flat(), 10, inside.flat());
    const double mu = lowestDenseEigenpairs(outside, 1).values[0], bound = deflation.bound(mu);
    CHECK_LE(bound, -1e-3 + 1e-14);
    CHECK_GE(bound, -1e-3 - 1e-14 - 10 * kOrder * noise * noise);
    CHECK_GE(deflation.lowestInside(), -1e-3 - 1e-14);
    if (noise > 0) CHECK_LE(std::abs(deflation.bound(deflation.requiredFor(-2e-3)) + 2e-3), 1e-10);
  }
}

TEST_CASE("lambda is safe whatever is deflated and however small the budget") {
  for (const Diagonal& matrix : hardSpectra()) {
    for (uint64_t seed = 0; seed < 36; ++seed) {
      INFO("lowest: ", matrix.values[0], " seed: ", seed);
      SpectrumGoal goal{.directions = 1 + seed % 5, .budget = seed % 4 == 0 ? 10u : 600u};
      if (seed % 3 == 0) goal.sufficient = matrix.values[0] + 0.12 * std::abs(matrix.values[0]);
      const Matrix known = nearAxes(seed % 2, seed / 12 * 2, seed % 7 == 0 ? 1 : 1e-5, seed);
      checkSafe(examineLowSpectrum(matrix, Matrix(known), goal, Random(seed)), matrix.values[0]);
      checkSafe(examineCrowdedSpectrum(matrix, goal, Random(seed)), matrix.values[0]);
    }
  }
}

// A start that is nearly orthogonal to a steep eigenvector hides it, which leaves it to a later round.
TEST_CASE("a look for steep directions ends at a clear gap, nearly always with all that lie before it") {
  size_t incomplete = 0;
  for (uint64_t seed = 0; seed < 100; ++seed) {
    const size_t steep = 1 + seed % 5;
    const Diagonal matrix(5000, [&](size_t i) { return i < steep ? -20 + 0.7 * i : -6 + i / 400.0; });
    const auto look = [&](bool steepOnly) {
      return examineLowSpectrum(matrix, Matrix(5000, 0), {.directions = 6, .steepOnly = steepOnly}, Random(seed));
    };
    const LowSpectrum found = look(true);
    const size_t count = countSteep(found.quotients, 0);
    REQUIRE_LE(count, steep);
    CHECK_LT(found.matvecs, look(false).matvecs);
    incomplete += count < steep;
    if (count < steep) continue;
    CHECK_LE(relativeError(ConstSpan(found.quotients).first(steep), ConstSpan(matrix.values).first(steep)), 0.01);
  }
  CHECK_LE(incomplete, 8);
}

TEST_CASE("a rectangle's spectrum is that of the dense matrix") {
  constexpr size_t kColumns = 130, kAll = 220, kEntries = 30'000;
  const Vector draws = randomVector(2 * kEntries, 1), values = randomVector(kEntries, 2);
  Indices rows(kEntries), cols(kEntries);
  for (size_t m = 0; m < kEntries; ++m) {
    rows[m] = kColumns + size_t(std::abs(draws[2 * m]) * 1e6) % (kAll - kColumns);
    cols[m] = size_t(std::abs(draws[2 * m + 1]) * 1e6) % kColumns;
  }
  const EntryOperator map(kAll, rows, cols);
  REQUIRE(map.rectangle());
  REQUIRE_EQ(map.rectangle()->sideColumns(), kColumns);
  const Matrix dense = map.adjoint(values)->times(identity(kAll));
  const double largest = -symmetricEigenpairs(dense).values[0];

  forEachThreadCount([&] {
    for (const double share : {1e-6, 0.3, 0.999, 1.0, 1.001, 3.0, 1e6}) {
      INFO("penalty over the largest singular value: ", share);
      const double penalty = share * largest, lowest = penalty - largest;
      const RectangleDual dual{*map.rectangle(), values, penalty};
      const SpectrumGoal goal{.tolerance = 1e-3, .sufficient = -1e-5 * largest, .confirm = true};
      const LowSpectrum found = examineRectangleSpectrum(dual, goal, Random(3));
      checkSafe(found, lowest);
      CHECK_LE(found.rounding, 1e-6 * std::max(penalty, largest));
      CHECK_EQ(found.confirmed, share >= 1);
      CHECK_EQ(found.lambda >= *goal.sufficient, share >= 1);
      if (share >= 1) continue;
      REQUIRE_EQ(found.directions.columns(), 1);
      const double quotient = penalty + dot(found.directions.flat(), naiveProduct(dense, found.directions).flat());
      for (const double value : {quotient, found.quotients[0], found.estimate})
        CHECK_LE(std::abs(value / lowest - 1), 1e-3);
    }
  });

  cols[7] = kColumns;
  CHECK_FALSE(EntryOperator(kAll, rows, cols).rectangle());
}

TEST_CASE("a wide rectangle, which is transposed, has the spectrum of its dense Gram matrix") {
  constexpr size_t kColumns = 25'000, kHeight = 510, kEach = 3, kEntries = kEach * kColumns;
  const Vector draws = randomVector(kEntries, 1), values = randomVector(kEntries, 2);
  Indices rows(kEntries), cols(kEntries);
  for (size_t m = 0; m < kEntries; ++m)
    rows[m] = kColumns + size_t(std::abs(draws[m]) * 1e6) % kHeight, cols[m] = m / kEach;
  Matrix gram(kHeight, kHeight);
  for (size_t m = 0; m < kEntries; ++m) {
    for (size_t other = cols[m] * kEach; other < (cols[m] + 1) * kEach; ++other) {
      gram(rows[m] - kColumns, rows[other] - kColumns) += values[m] * values[other] / 4;
    }
  }
  const double largest = std::sqrt(symmetricEigenpairs(gram).values.back()), penalty = 0.9 * largest;

  const EntryOperator map(kColumns + kHeight, rows, cols);
  REQUIRE_EQ(map.rectangle().value().sideColumns(), kHeight);
  const Vector ordered = gathered(values, map.order(), 1);
  forEachThreadCount([&] {
    const LowSpectrum found = examineRectangleSpectrum({*map.rectangle(), ordered, penalty},
                                                       {.tolerance = 1e-3, .sufficient = -1e-5 * largest}, Random(3));
    checkSafe(found, penalty - largest);
    REQUIRE_EQ(found.directions.columns(), 1);
    const double quotient = penalty + map.adjoint(ordered)->innerProductWith(found.directions);
    for (const double value : {quotient, found.estimate}) CHECK_LE(std::abs(value / (penalty - largest) - 1), 1e-3);
  });
}

}  // namespace moco
