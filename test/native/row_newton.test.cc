#include "linalg/half_precision.h"
#include "operators/lockstep.h"
#include "swept_problems.h"

namespace moco {
namespace {

Matrix randomHermitian(Field field, size_t order) {
  const Matrix a = randomMatrix(rowsPerNumber(field) * order, order, 8);
  Matrix sum = transposed(field, a);
  addScaled(sum.flat(), 1, a.flat());
  return sum;
}

}  // namespace

TEST_CASE("a factor by slots multiplies as one of doubles does") {
  for (const Field field : {Field::kReal, Field::kComplex}) {
    for (const auto& [columns, others] : {std::pair(1, 3), {7, 2}, {30, 45}, {150, 100}}) {
      CAPTURE(columns);
      Indices order;
      for (size_t slot = 0; slot < 1301; ++slot) order.push_back(7 * slot % 1301);
      const size_t parts = rowsPerNumber(field);
      const Matrix u = randomMatrix(parts * 1301, columns, 1), weights = randomMatrix(parts * columns, others, 2);
      forEachThreadCount([&, others = others] {
        const SlotFactor slots(order, field, u);
        SlotFactor result = slots.sibling();
        result.assignProduct(slots, weights, 2);
        CHECK_LE(relativeError(slots.gram(), innerProducts(field, u, u)), 1e-5);
        CHECK_LE(
            relativeError(result.firstColumns(others + 2), sideBySide(product(field, u, weights), Matrix(u.rows(), 2))),
            1e-5);
      });
    }
  }
}

TEST_CASE("a survey finds the Gram matrix and UᴴS U, for the S of the columns that are not guards") {
  forEachSweptProblem([](const SweptProblem& problem, size_t columns) {
    const Matrix u = randomMatrix(problem.map->n(), columns, 5);
    const SlotFactor slots = problem.bySlots(u);
    SlotFactor room = slots.sibling();
    const SpanSurvey found = problem.newton().survey(slots, rankAmong(columns), 0, room);
    const Matrix slopes = problem.dualTimes(columnsOf(u, 0, rankAmong(columns)), u);
    CHECK_LE(relativeError(found.gram, innerProducts(problem.field, u, u)), 1e-5);
    CHECK_LE(relativeError(found.dual, innerProducts(problem.field, u, slopes)), 1e-4);
  });
}

TEST_CASE("a sweep that does not move finds S U") {
  forEachSweptProblem([](const SweptProblem& problem, size_t columns) {
    const Matrix all = randomMatrix(problem.map->n(), columns, 5), u = columnsOf(all, 0, rankAmong(columns));
    const Matrix slopes = problem.dualTimes(u, u);
    SlotFactor slots = problem.bySlots(all);
    const SweepTotals totals = problem.newton().sweep(slots, u.columns(), 0);
    CHECK_LE(relativeError(totals.lengths, columnDots(u, u)), 1e-5);
    CHECK_LE(relativeError(totals.slopes, columnDots(slopes, slopes)), 1e-5);
    CHECK_LE(relativeError(totals.quotients, columnDots(u, slopes)), 1e-4);
  });
}

TEST_CASE("curvatures in the span are the squared loss's own") {
  forEachSweptProblem(LossTerms::Shape::kSquared, [](const SweptProblem& problem, size_t columns) {
    const Matrix u = randomMatrix(problem.map->n(), columns, 5), delta = randomHermitian(problem.field, columns);
    const SlotFactor slots = problem.bySlots(u);
    SlotFactor room = slots.sibling();
    CHECK(problem.newton().curvatureAlong(slots, rankAmong(columns), delta, room) ==
          doctest::Approx(problem.curvatureAlong(product(problem.field, u, delta), u)).epsilon(1e-4));
    if (problem.field == Field::kComplex) return;
    const Matrix last = columnsOf(u, columns - 1, 1);
    CHECK(problem.newton().survey(slots, rankAmong(columns), 0, room).curvatures.back() ==
          doctest::Approx(problem.curvatureAlong(last, last)).epsilon(1e-4));
  });
}

TEST_CASE("heavy entries have all of the curvature along columns that lie in a few rows") {
  forEachSweptProblem(LossTerms::Shape::kSquared, [](const SweptProblem& problem, size_t columns) {
    if (columns > 2) return;
    Matrix u(problem.map->n(), columns);
    const size_t parts = rowsPerNumber(problem.field);
    for (const size_t row : {0, 1, 40, 110}) {
      for (size_t i = parts * row; i < parts * (row + 1); ++i) {
        for (size_t k = 0; k < columns; ++k) u(i, k) = 1 + std::sin(3.0 * i + 2 * k) / 4;
      }
    }
    const Matrix delta = randomHermitian(problem.field, columns);
    const SlotFactor slots = problem.bySlots(u);
    SlotFactor room = slots.sibling();
    const HeavyEntries heavy = problem.newton().survey(slots, columns, 10'000, room).heavy;
    const Matrix moved = product(problem.field, heavy.left, delta);
    double sum = 0;
    for (size_t i = 0; i < moved.rows(); i += parts) {
      sum += std::pow(dot(ConstView(moved).rowsFrom(i, parts).flat(), ConstView(heavy.right).rowsFrom(i, parts).flat()),
                      2);
    }
    REQUIRE_GT(sum, 0);
    CHECK(sum == doctest::Approx(problem.curvatureAlong(product(problem.field, u, delta), u)).epsilon(1e-4));
  });
}

TEST_CASE("every sweep lowers the objective, however over-relaxed") {
  forEachSweptProblem([](const SweptProblem& problem, size_t columns) {
    SlotFactor u = problem.bySlots(randomMatrix(problem.map->n(), columns, 5));
    const size_t rank = rankAmong(columns);
    double before = problem.objective(u.firstColumns(rank));
    for (const double relaxation : {1.9, 1.0, 1.65, 1.0, 1.95, 0.5}) {
      problem.newton().sweep(u, rank, relaxation, {.oneStep = relaxation == 1.65});
      const double after = problem.objective(u.firstColumns(rank));
      CHECK_LT(after, std::exchange(before, after));
    }
  });
}

TEST_CASE("a rough sweep moves as an exact one does, but for half precision, and alike on any number of threads" *
          doctest::skip(!convertsHalves())) {
  forEachSweptProblem([](const SweptProblem& problem, size_t columns) {
    if (columns <= SlotFactor::kNarrowStride) return;
    const Matrix start = randomMatrix(problem.map->n(), columns, 5);
    const size_t rank = rankAmong(columns);
    const auto swept = [&](bool roughly) {
      SlotFactor u = problem.bySlots(start), room = problem.bySlots(start);
      problem.newton().sweep(u, rank, 1.3, {.halves = roughly ? &room : nullptr});
      return u.firstColumns(columns);
    };
    const Matrix rough = swept(true), exact = swept(false);
    CHECK_GT(relativeError(exact, start), 0.3);
    CHECK_GT(relativeError(rough, exact), 0);
    CHECK_LE(relativeError(rough, exact), 0.01);
    forEachThreadCount([&] { CHECK_EQ(relativeError(swept(true), rough), 0); });
  });
}

TEST_CASE("half precision leaves three digits of a survey, and of the curvature along a step however short" *
          doctest::skip(!convertsHalves())) {
  forEachSweptProblem([](const SweptProblem& problem, size_t columns) {
    if (columns <= SlotFactor::kNarrowStride) return;
    const SlotFactor u = problem.bySlots(randomMatrix(problem.map->n(), columns, 5));
    SlotFactor room = u.sibling(), halves = u.sibling();
    const RowNewton newton = problem.newton();
    const size_t rank = rankAmong(columns);
    const double error =
        relativeError(newton.survey(u, rank, 0, room, &halves).dual, newton.survey(u, rank, 0, room).dual);
    CHECK_GT(error, 0);
    CHECK_LE(error, 2e-3);
    Matrix delta = randomHermitian(problem.field, columns);
    const double curvature = newton.curvatureAlong(u, rank, delta, room);
    scale(delta.flat(), 1e-12);
    CHECK(newton.curvatureAlong(u, rank, delta, room, &halves) * 1e24 / curvature == doctest::Approx(1).epsilon(2e-3));
  });
}

TEST_CASE("a sweep gives the same bits on any number of threads, also when its rows advance in lockstep") {
  for (const auto& [height, columns] : {std::pair<size_t, size_t>(110, 60), {9000, 720}}) {
    constexpr size_t kWidth = 40, kEntries = 11'000;
    CHECK_EQ(Lockstep::plan(kWidth, kEntries, height, columns * sizeof(float)).cohort > 1, height > 110);
    const SweptProblem problem(std::make_shared<EntryOperator>(height + kWidth, drawnRows(kEntries, 0, height, 1, 1),
                                                               drawnRows(kEntries, height, kWidth, 2, 2)),
                               LossTerms::Shape::kHuber, true);
    const Matrix start = randomMatrix(height + kWidth, columns, 5), slopes = problem.dualTimes(start, start);
    SlotFactor still = problem.bySlots(start);
    CHECK_LE(relativeError(problem.newton().sweep(still, columns, 0).slopes, columnDots(slopes, slopes)), 1e-4);
    const auto swept = [&] {
      SlotFactor u = problem.bySlots(start);
      problem.newton().sweep(u, start.columns(), 1.3);
      return u.firstColumns(start.columns());
    };
    const Matrix alone = swept();
    CHECK_LT(problem.objective(alone), problem.objective(start));
    forEachThreadCount([&] { CHECK_EQ(relativeError(swept(), alone), 0); });
  }
}

}  // namespace moco
