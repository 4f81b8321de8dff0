#include "solvers/row_newton.h"

#include <cmath>
#include <numeric>
#include <ranges>

#include "linalg/gemm.h"
#include "linalg/vector.h"
#include "solvers/narrow_row.h"
#include "solvers/row_visitors.h"
#include "solvers/wide_row.h"

namespace moco {
namespace {

using SixteenFloats [[gnu::vector_size(64)]] = float;

// One thread's share of a pass.
struct RowShare {
  const RowProblem& problem;
  Range slots;
  Lockstep lockstep;
  float* sums;
};

template <class System, class Visitor>
void visitRows(const RowShare& share, const Visitor visitor) {
  RowCohort<System> cohort(share.problem, share.lockstep, share.slots);
  while (cohort.next()) visitor(cohort, share.sums);
}

#if defined(__x86_64__)
template <class System, class Visitor>
[[gnu::target("avx512f,avx512vl,avx512dq,fma"), gnu::flatten, gnu::noinline]] void visitRowsByAvx512(
    const RowShare& share, const Visitor& visitor) {
  visitRows<System>(share, visitor);
}
#endif

// One of a pass's lists, with a value for each of the first `count` columns.
std::vector<double> byColumn(const SlotFactor& u, const std::vector<double>& sums, size_t list, size_t count,
                             double unit) {
  std::vector<double> values(count);
  for (size_t k = 0; k < count * u.parts(); ++k) values[k / u.parts()] += unit * sums[list * u.stride() + k];
  return values;
}

}  // namespace

RowProblem RowNewton::problemAt(const SlotFactor& u, size_t rank) const {
  return {rows_, u.view(), rank * u.parts(), u.parts(), loss_.shape, float(loss_.threshold)};
}

template <class Visitor>
std::vector<double> RowNewton::pass(const SlotFactor& u, size_t rank, Range colours, const Visitor& visitor) const {
  // A row's own work, in entries.
  constexpr size_t kRowCost = 32;
  const RowProblem problem = problemAt(u, rank);
  const size_t stride = u.stride(), spacing = (Visitor::kLists * stride + 31) / 16 * 16;
  const bool narrow = stride == NarrowRow::stride();
  // A narrow row has no use for wider registers, but its sums need more of them.
  [[maybe_unused]] const bool byAvx512 = narrow ? hasAvx512() : SlotFactor::suitsAvx512(problem.u.columns);
  const auto costBefore = [&](size_t slot) { return rows_.starts[slot] + kRowCost * slot; };
  std::vector<double> all(Visitor::kLists * stride + 1);
  Array<float> sums;
  for (size_t colour = colours.begin; colour < colours.end; ++colour) {
    const size_t first = colours_.starts[colour], end = colours_.starts[colour + 1];
    const size_t cost = costBefore(end) - costBefore(first);
    const size_t entries = rows_.starts[end] - rows_.starts[first], others = (u.slots() - (end - first)) * u.parts();
    const Lockstep lockstep =
        narrow ? Lockstep() : Lockstep::plan(end - first, entries, others, stride * sizeof(float));
    const size_t parts = std::min({partsFor(cost * (2 + stride / 2)), end - first, lockstep.mostParts});
    const auto boundary = [&](size_t part) -> size_t {
      const auto slots = std::views::iota(first, end);
      return first +
             (std::ranges::lower_bound(slots, costBefore(first) + cost * part / parts, {}, costBefore) - slots.begin());
    };
    sums.assign(parts * spacing, 0);
    forEachPart(parts, [&](size_t part) {
      const RowShare share{problem, {boundary(part), boundary(part + 1)}, lockstep, &sums[part * spacing]};
#if defined(__x86_64__)
      if (byAvx512 && narrow) return visitRowsByAvx512<NarrowRow>(share, visitor);
      if (byAvx512) return visitRowsByAvx512<WideRow<SixteenFloats>>(share, visitor);
#endif
      narrow ? visitRows<NarrowRow>(share, visitor) : visitRows<WideRow<Floats>>(share, visitor);
    });
    for (size_t part = 0; part < parts; ++part) {
      for (size_t k = 0; k < all.size(); ++k) all[k] += sums[part * spacing + k];
    }
  }
  return all;
}

SweepTotals RowNewton::sweep(SlotFactor& u, size_t rank, double relaxation) const {
  const RowStepper stepper{u, float(2 * tracePenalty_ / loss_.scale), float(relaxation)};
  const std::vector<double> sums = pass(u, rank, {0, colours_.starts.size() - 1}, stepper);
  const double unit = loss_.scale / 2;
  const std::vector<double> moves = byColumn(u, sums, 3, rank, 1);
  return {byColumn(u, sums, 0, rank, 1), byColumn(u, sums, 1, rank, unit * unit), byColumn(u, sums, 2, rank, unit),
          sums.back() * loss_.scale, std::reduce(moves.begin(), moves.end())};
}

void RowNewton::drawGuards(SlotFactor& u, size_t first, Random random) const {
  if (first == u.columns()) return;
  const double unit = std::sqrt(u.slots()) / (rows_.starts.back() + 1);
  parallelFor(u.slots(), u.stride(), [&](size_t begin, size_t end) {
    for (size_t slot = begin; slot < end; ++slot) {
      float* const row = u.row(slot);
      const double size = unit * (rows_.starts[slot + 1] - rows_.starts[slot]);
      for (size_t k = u.parts() * first; k < u.parts() * u.columns(); ++k)
        row[k] = size * random.uniformAt(slot * u.stride() + k);
      u.finishRow(row);
    }
  });
}

// Each entry lies in two rows. If those are always of the same two colours, the rows of either have every entry once,
// and those of the larger have fewer rows to fetch.
RowNewton::Cover RowNewton::cover() const {
  const Indices& starts = colours_.starts;
  if (starts.size() != 3 || !rows_.diagonal.empty()) return {{0, starts.size() - 1}, 2};
  return {2 * starts[1] >= starts[2] ? Range{0, 1} : Range{1, 2}, 1};
}

SpanSurvey RowNewton::survey(const SlotFactor& u, size_t rank, size_t mostHeavy, SlotFactor& room) const {
  const auto [colours, visits] = cover();
  const double unit = loss_.scale / visits;
  room.reshape(u.columns());
  SpanSurvey found{.curvatures = byColumn(u, pass(u, rank, colours, RowSurveyor{room}), 0, u.columns(), unit)};
  found.gram = u.gram();
  found.dual = u.hermitianPart(room, {colours_.starts[colours.begin], colours_.starts[colours.end]}, visits == 2);
  scale(found.dual.flat(), unit);
  addScaled(found.dual.flat(), tracePenalty_, found.gram.flat());
  if (mostHeavy == 0) return found;
  Vector lengths(u.columns());
  for (size_t k = 0; k < u.columns(); ++k) lengths[k] = found.gram(u.parts() * k, k);
  found.heavy = heavyEntries(problemAt(u, rank), u, lengths, loss_.scale, mostHeavy);
  return found;
}

double RowNewton::curvatureAlong(const SlotFactor& u, size_t rank, ConstView delta, SlotFactor& room) const {
  const auto [colours, visits] = cover();
  room.assignProduct(u, delta);
  return pass(u, rank, colours, RowProber{room}).back() * loss_.scale / visits;
}

}  // namespace moco
