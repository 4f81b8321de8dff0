#include <cstdio>
#include <cstring>

#include "losses/standard_losses.h"
#include "measure.h"
#include "operators/entry_operator.h"
#include "runtime/parallel.h"
#include "solvers/row_newton.h"

namespace moco {
namespace {

// `bytes` is the least traffic that the work needs: each array read or written once, and both if it is added to.
template <class Work>
void report(const char* kernel, const Operator& map, size_t columns, size_t bytes, Work work) {
  std::printf(R"({"kernel":"%s","n":%zu,"d":%zu,"columns":%zu,"bytes":%zu,"seconds":[)", kernel, map.n(), map.d(),
              columns, bytes);
  for (const size_t threads : {1, 2}) {
    Execution execution(threads);
    const Execution::Scope scope(execution);
    double least = 1e300;
    repeatFor(0.1, [&] { least = std::min(least, secondsOf(clockSeconds, work)); });
    std::printf(threads == 1 ? "%g," : "%g]}\n", least);
  }
}

// Each entry is listed in both of its rows, in 8 bytes, and the factor is read and written as floats.
void benchmarkSweeps(const EntryOperator& map, ConstSpan target) {
  const size_t n = map.n();
  const Grouping colours = colourRows(map.pattern(), Field::kReal);
  const EntryRows rows(map.pattern(), Field::kReal, colours.order, target, {});
  const RowNewton newton(rows, colours, {.shape = LossTerms::Shape::kSquared, .target = target}, 1);
  for (const size_t columns : {4, 16}) {
    SlotFactor u(colours.order, Field::kReal, Matrix::fromRows(gaussians(n * columns, 4), n, columns));
    const size_t factorBytes = sizeof(float) * n * columns;
    report("row sweep", map, columns, rows.bytes() + 4 * n + 2 * factorBytes, [&] { newton.sweep(u, columns, 1); });
  }
}

void benchmarkSize(size_t n, size_t d) {
  const EntryOperator map(n, indicesBelow(n, d, 1), indicesBelow(n, d, 2));
  const Vector y = gaussians(d, 3);
  Vector out(d);
  report("memory copy", map, 0, 16 * d, [&] {
    parallelFor(d, 1, [&](size_t begin, size_t end) { std::memcpy(&out[begin], &y[begin], 8 * (end - begin)); });
  });

  const size_t patternBytes = 12 * d + 4 * n;
  const auto adjoint = map.adjoint(y);
  for (const size_t columns : {1, 4, 16}) {
    const Matrix v = Matrix::fromRows(gaussians(n * columns, 4), n, columns);
    Matrix sum(n, columns);
    report("adjoint product", map, columns, patternBytes + 24 * n * columns, [&] { adjoint->addProduct(v, sum); });
    report("G(U Uᵀ)", map, columns, patternBytes + 8 * n * columns, [&] { map.apply(v, out); });
  }
  benchmarkSweeps(map, y);

  Vector labels = gaussians(d, 5);
  for (double& label : labels) label = label < 0 ? -1 : 1;
  const auto squared = squaredLoss({labels, {}}), logistic = logisticLoss({labels, {}});
  report("squared loss", map, 0, 24 * d, [&] { squared->evaluate(y, out); });
  report("logistic loss", map, 0, 24 * d, [&] { logistic->evaluate(y, out); });
}

}  // namespace

void benchmarkKernels(bool quick) {
  benchmarkSize(1600, 128'000);
  if (quick) return;
  benchmarkSize(100'000, 3'000'000);
  benchmarkSize(1'000'000, 30'000'000);
}

}  // namespace moco
