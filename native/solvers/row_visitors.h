#pragma once

#include "solvers/row_cohort.h"
#include "solvers/slot_factor.h"

// What RowNewton's passes do with each RowCohort, over the loss's scale. `sums` holds `kLists` lists of a value for
// each float of a row, and then one total.
namespace moco {

// The lists are a SweepTotals' three and the squared steps. The total is the decrement.
struct RowStepper {
  static constexpr size_t kLists = 4;
  // A share of a row's largest curvature that keeps its system well inside single precision.
  static constexpr float kLeastDamping = 1e-5;
  // Far from a fit, this share of the length of a row's slopes stands in for a weak penalty, and keeps thinly measured
  // rows from leaping. Near an optimum S ⪰ 0 makes it less than the penalty.
  static constexpr float kDampingShare = 0.4;

  SlotFactor& u;
  // 2γ, the curvature of the trace penalty.
  float ridge;
  float relaxation;

  void operator()(auto& cohort, float* sums) const {
    cohort.linearise(ridge, 2);
    cohort.forEach([&](auto& row) {
      const DiagonalTerm& term = row.diagonal;
      row.damping = {
          std::max({ridge + 2 * std::max(term.slope, 0.0f), kDampingShare * std::sqrt(row.system.squaredSlopes()),
                    kLeastDamping * row.system.largestCurvature(), 2 * std::abs(term.slope)}),
          4 * term.curvature};
    });
    cohort.solve();
    cohort.forEach([&](auto& row) { move(row, cohort.problem().width, sums); });
  }

  void move(auto& row, size_t width, float* sums) const {
    const size_t stride = row.system.stride();
    float *lengths = sums, *slopes = lengths + stride, *quotients = slopes + stride, *moves = quotients + stride;
    float* const own = u.row(row.slot);
    const float *gradient = row.system.gradient(), *step = row.system.step(), decrement = row.system.decrement();
    forEachFloat(stride, [=](size_t k) {
      lengths[k] += own[k] * own[k];
      slopes[k] += gradient[k] * gradient[k];
      quotients[k] += gradient[k] * own[k];
    });
    if (decrement > 0 && std::isfinite(decrement)) {
      float length = relaxation;
      if (row.diagonal.curvature > 0) {
        length = row.diagonal.safeLength(length, decrement, dotOf(own, step, width), dotOf(step, step, width));
      }
      moves[stride] += decrement;
      forEachFloat(stride, [=](size_t k) {
        own[k] += length * step[k];
        moves[k] += step[k] * step[k];
      });
    }
    if (row.seen != row.own && row.damping.uniform > 0) {
      const float length = relaxation / row.damping.uniform;
      forEachFloat(stride - width, [=](size_t k) { own[width + k] -= length * gradient[width + k]; });
    }
    u.finishRow(own);
  }
};

// For a pass that has each entry once. It writes L U, where the loss's gradient at X is the Hermitian part of L. The
// list is the curvature along each column.
struct RowSurveyor {
  static constexpr size_t kLists = 1;

  SlotFactor& gradient;

  void operator()(auto& cohort, float* sums) const {
    cohort.linearise(0, 1);
    cohort.forEach([&](auto& row) {
      std::copy_n(row.system.gradient(), row.system.stride(), gradient.row(row.slot));
      forEachFloat(row.system.stride(), [&, own = row.own, onDiagonal = row.diagonal.curvature](size_t k) {
        sums[k] += own[k] * own[k] * (row.system.curvature(k) + onDiagonal * own[k] * own[k]);
      });
    });
  }
};

// The total is the curvature along V Uᴴ, which must be Hermitian. It too takes each entry once.
struct RowProber {
  static constexpr size_t kLists = 0;

  const SlotFactor& v;

  void operator()(auto& cohort, float* sums) const {
    cohort.overEntries(
        [&](auto& row, Range entries) { *sums += row.system.curvatureAlong(entries, row.seen, v.row(row.slot)); });
    cohort.forEach([&](auto& row) {
      if (row.diagonal.curvature == 0) return;
      const float rate = dotOf(v.row(row.slot), row.own, row.system.stride());
      *sums += row.diagonal.curvature * rate * rate;
    });
  }
};

}  // namespace moco
