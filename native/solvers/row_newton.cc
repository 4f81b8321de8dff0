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

template <class Visitor>
[[gnu::target("avx2,fma,f16c"), gnu::flatten, gnu::noinline]] void visitHalvesByAvx2(const RowShare& share,
                                                                                     const Visitor& visitor) {
  visitRows<WideRow<Floats, true>>(share, visitor);
}
#endif

template <class Visitor>
void visitRowsByBestKernel(const RowShare& share, const Visitor& visitor) {
  const BasicView<const float> u = share.problem.u;
  const bool narrow = u.stride == NarrowRow::stride();
#if defined(__x86_64__)
  // A narrow row has no use for wider registers, but its sums need more of them.
  const bool byAvx512 = narrow ? hasAvx512() : SlotFactor::suitsAvx512(u.columns);
  if (share.problem.inHalves) {
    return byAvx512 ? visitRowsByAvx512<WideRow<SixteenFloats, true>>(share, visitor)
                    : visitHalvesByAvx2(share, visitor);
  }
  if (byAvx512 && narrow) return visitRowsByAvx512<NarrowRow>(share, visitor);
  if (byAvx512) return visitRowsByAvx512<WideRow<SixteenFloats>>(share, visitor);
#endif
  narrow ? visitRows<NarrowRow>(share, visitor) : visitRows<WideRow<Floats>>(share, visitor);
}

// One of a pass's lists, with a value for each of the first `count` columns.
std::vector<double> byColumn(const SlotFactor& u, const std::vector<double>& sums, size_t list, size_t count,
                             double unit) {
  std::vector<double> values(count);
  for (size_t k = 0; k < count * u.parts(); ++k) values[k / u.parts()] += unit * sums[list * u.stride() + k];
  return values;
}

// Has entries fetch their other rows from `source`; or, given room for it, from a copy of some slots in half precision.
void fetchFrom(RowProblem& problem, const SlotFactor& source, Range slots, SlotFactor* halves) {
  if (halves) {
    halves->reshapeForHalves(source);
    halves->placeHalves(source, slots);
  }
  problem.fetched = (halves ? *halves : source).view().data;
  problem.inHalves = halves;
}

}  // namespace

RowProblem RowNewton::problemAt(const SlotFactor& u, size_t rank) const {
  return {.rows = rows_,
          .u = u.view(),
          .fetched = u.view().data,
          .ends = rows_.starts.data() + 1,
          .width = rank * u.parts(),
          .rowsPerSlot = u.parts(),
          .shape = loss_.shape,
          .threshold = float(loss_.threshold)};
}

template <class Visitor>
std::vector<double> RowNewton::pass(const RowProblem& problem, Range colours, const Visitor& visitor,
                                    const std::function<void(Range slots)>& afterColour) const {
  // A row's own work, in entries, and the vectors that a pass over its entries touches.
  constexpr size_t kRowCost = 32, kVectorsInUse = 4;
  const size_t stride = problem.u.stride, spacing = (Visitor::kLists * stride + 31) / 16 * 16;
  const size_t rowBytes = sizeof(float) * stride >> problem.inHalves;
  const auto costBefore = [&](size_t slot) { return rows_.starts[slot] + kRowCost * slot; };
  std::vector<double> all(Visitor::kLists * stride + 1);
  Array<float> sums;
  for (size_t colour = colours.begin; colour < colours.end; ++colour) {
    const size_t first = colours_.starts[colour], end = colours_.starts[colour + 1];
    const size_t cost = costBefore(end) - costBefore(first);
    const size_t entries = rows_.starts[end] - rows_.starts[first],
                 others = problem.u.rows - (end - first) * problem.rowsPerSlot;
    const Lockstep lockstep = stride == NarrowRow::stride()
                                  ? Lockstep()
                                  : Lockstep::plan(end - first, entries, others, rowBytes, kVectorsInUse);
    const size_t parts = std::min({partsFor(cost * (2 + stride / 2)), end - first, lockstep.mostParts});
    const auto boundary = [&](size_t part) -> size_t {
      const auto slots = std::views::iota(first, end);
      return first +
             (std::ranges::lower_bound(slots, costBefore(first) + cost * part / parts, {}, costBefore) - slots.begin());
    };
    sums.assign(parts * spacing, 0);
    forEachPart(parts, [&](size_t part) {
      visitRowsByBestKernel({problem, {boundary(part), boundary(part + 1)}, lockstep, &sums[part * spacing]}, visitor);
    });
    if (afterColour) afterColour({first, end});
    for (size_t part = 0; part < parts; ++part) {
      for (size_t k = 0; k < all.size(); ++k) all[k] += sums[part * spacing + k];
    }
  }
  return all;
}

SweepTotals RowNewton::sweep(SlotFactor& u, size_t rank, double relaxation, const SweepSavings& savings) const {
  RowProblem problem = problemAt(u, rank);
  problem.mostSteps = savings.oneStep ? 1 : 2;
  const auto refreshHalves = [&](Range slots) {
    if (savings.halves) savings.halves->placeHalves(u, slots);
  };
  // The first colour's rows are not fetched before they have moved.
  fetchFrom(problem, u, slotsOf({1, allColours().end}), savings.halves);
  const RowStepper stepper{u, float(2 * tracePenalty_ / loss_.scale), float(relaxation)};
  const std::vector<double> sums = pass(problem, allColours(), stepper, refreshHalves);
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

// Returns the colours to pass over. Each entry lies in two rows. In a rectangle the rows of either colour have every
// entry once, and those of the larger have fewer rows to fetch.
Range RowNewton::takeEachEntryOnce(RowProblem& problem) const {
  if (isRectangle()) return 2 * colours_.starts[1] >= colours_.starts[2] ? Range{0, 1} : Range{1, 2};
  problem.ends = rows_.lowerEnds.data();
  return allColours();
}

SpanSurvey RowNewton::survey(const SlotFactor& u, size_t rank, size_t mostHeavy, SlotFactor& room,
                             SlotFactor* halves) const {
  RowProblem problem = problemAt(u, rank);
  Range colours = takeEachEntryOnce(problem);
  // The pass is slower from the smaller side, but a factor this wide saves more in the dense product that follows.
  if (isRectangle() && u.slots() * u.stride() > entries()) colours = otherSide(colours);
  fetchFrom(problem, u, fetchedBy(colours), halves);
  room.reshape(u.columns());
  SpanSurvey found{.curvatures = byColumn(u, pass(problem, colours, RowSurveyor{room}), 0, u.columns(), loss_.scale),
                   .tracePenalty = tracePenalty_};
  found.gram = u.gram();
  found.dual = u.hermitianPart(room, slotsOf(colours), false);
  scale(found.dual.flat(), loss_.scale);
  addScaled(found.dual.flat(), tracePenalty_, found.gram.flat());
  if (mostHeavy == 0) return found;
  Vector lengths(u.columns());
  for (size_t k = 0; k < u.columns(); ++k) lengths[k] = found.gram(u.parts() * k, k);
  found.heavy = heavyEntries(problem, u, lengths, loss_.scale, mostHeavy);
  return found;
}

double RowNewton::curvatureAlong(const SlotFactor& u, size_t rank, ConstView delta, SlotFactor& room,
                                 SlotFactor* halves) const {
  RowProblem problem = problemAt(u, rank);
  const Range colours = takeEachEntryOnce(problem);
  room.reshape(u.columns());
  // Δ may go with either row of an entry. A squared loss needs nothing else of the other, whose side is the smaller.
  const bool onOthers = isRectangle() && loss_.shape == LossTerms::Shape::kSquared;
  // With a largest entry of about 1, it leaves the product in half precision's range.
  const double unit = unitNear(largestMagnitude(delta.flat()));
  Matrix scaled(delta);
  scale(scaled.flat(), 1 / unit);
  room.placeProduct(u, scaled, onOthers ? fetchedBy(colours) : slotsOf(colours));
  fetchFrom(problem, onOthers ? room : u, fetchedBy(colours), halves);
  return pass(problem, colours, RowProber{onOthers ? u : room}).back() * loss_.scale * unit * unit;
}

}  // namespace moco
