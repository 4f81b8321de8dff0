#include "solvers/span_problem.h"
#include "swept_problems.h"

namespace moco {

TEST_CASE("a step in the span changes X by U Δ Uᴴ, at its stated slope, and leaves orthogonal columns") {
  forEachSweptProblem([](const SweptProblem& problem, size_t columns) {
    const Field field = problem.field;
    const size_t rank = rankAmong(columns);
    Matrix u = randomMatrix(problem.map->n(), columns, 5);
    for (size_t k = 0; k < columns; k += 2) u(k + 7, k) = 9;
    const Matrix before = columnsOf(u, 0, rank), probe = randomMatrix(u.rows(), 1, 6);
    const SlotFactor slots = problem.bySlots(u);
    SlotFactor room = slots.sibling();
    for (const size_t heavy : {size_t{0}, columns < 10 ? size_t{1000} : 0}) {
      const SpanProblem::Step step =
          SpanProblem(field, problem.newton().survey(slots, rank, heavy, room), rank).step(0.5);
      const Matrix all = product(field, u, step.columns.weights), after = columnsOf(all, 0, step.columns.rank);
      const Matrix moved = product(field, u, step.delta);
      Matrix expected = product(field, before, innerProducts(field, before, probe));
      addProduct(field, expected, 1, moved, innerProducts(field, u, probe));
      Matrix difference = product(field, after, innerProducts(field, after, probe));
      addScaled(difference.flat(), -1, expected.flat());
      CHECK_LE(norm(difference.flat()), 1e-8 * dot(u.flat(), u.flat()));
      CHECK_LT(step.slope, 0);
      CHECK(step.slope == doctest::Approx(dot(moved.flat(), problem.dualTimes(before, u).flat())).epsilon(1e-3));

      std::vector<double> factors = columnDots(all, all);
      for (double& factor : factors) factor = 1 / std::sqrt(factor);
      Matrix gram = innerProducts(field, all, all);
      scaleBothSides(field, gram, factors);
      CHECK_LE(relativeError(gram, identity(field, gram.rows())), 1e-4);
    }
  });
}

TEST_CASE("what is unsolved in a span is its lowest Ritz value or an axis's quotient, but no guard's") {
  // Orthogonal columns of lengths 10, 1 and 2, of which the last is a guard.
  const auto unsolved = [](double strong, double weak, double guard, double coupling) {
    const std::vector dual{100 * strong, 0.0, 0.0, 0.0, weak, 2 * coupling, 0.0, 2 * coupling, 4 * guard};
    const SpanSurvey survey{Matrix::fromRows(std::vector{100.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 4.0}, 3, 3),
                            Matrix::fromRows(dual, 3, 3),
                            {1e4, 1, 16}};
    return SpanProblem(Field::kReal, survey, 2).unsolved();
  };
  CHECK_LE(unsolved(0, 0, 5, 0), 1e-14);
  CHECK(unsolved(0.1, 0.3, 5, 0) == doctest::Approx(0.3));
  CHECK(unsolved(-0.4, 0.3, 5, 0) == doctest::Approx(0.4));
  // The eigenvalues of [0 2; 2 3] are −1 and 4.
  CHECK(unsolved(0, 0, 3, 2) == doctest::Approx(1));
}

// Two columns that lie in rows which never meet. Their product is measured nowhere, so the optimum joins them.
TEST_CASE("the model of a span follows a flat direction to the boundary of the cone") {
  const Matrix unit = identity(2), slope = Matrix::fromRows(std::vector{0.0, -0.01, -0.01, 0.0}, 2, 2);
  const SpanModel model{Field::kReal, {1, 1}, Matrix(slope), {0.03, 0.03}, {Matrix(unit), Matrix(unit)}};
  const auto [change, pairs, cut] = model.minimise(1);
  // On the boundary E = [t, 1 + t; 1 + t, t], where the model is −0.02 (1 + t) + t² + 0.03² (t² + (1 + t)²).
  const double t = (0.01 - 0.0009) / 1.0018;
  CHECK_LE(relativeError(change, Matrix::fromRows(std::vector{t, 1 + t, 1 + t, t}, 2, 2)), 1e-4);
  CHECK_LT(pairs.values[0], 0);
}

}  // namespace moco
