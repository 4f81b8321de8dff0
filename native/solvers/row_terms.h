#pragma once

#include <cmath>

#include "linalg/lanes.h"
#include "losses/elementary.h"
#include "losses/loss.h"
#include "operators/entry_rows.h"
#include "runtime/parallel.h"

// What the kernels of a row's Newton step share: a row's measurements, eight at a time, and the loss on them.
namespace moco {

using Floats = Pack<float>;
constexpr size_t kBatch = kPackSize<float>;

inline float total(const Floats& x) { return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7])); }

// The totals of four registers, still split between the halves of one.
inline Floats halfTotals(const Floats& a, const Floats& b, const Floats& c, const Floats& d) {
  const auto pairs = [](const Floats& x, const Floats& y) {
    return __builtin_shufflevector(x, y, 0, 2, 8, 10, 4, 6, 12, 14) +
           __builtin_shufflevector(x, y, 1, 3, 9, 11, 5, 7, 13, 15);
  };
  return pairs(pairs(a, b), pairs(c, d));
}

// The totals of eight registers, in one.
inline Floats totals(const Floats (&x)[kBatch]) {
  const Floats low = halfTotals(x[0], x[1], x[2], x[3]), high = halfTotals(x[4], x[5], x[6], x[7]);
  return __builtin_shufflevector(low, high, 0, 1, 2, 3, 8, 9, 10, 11) +
         __builtin_shufflevector(low, high, 4, 5, 6, 7, 12, 13, 14, 15);
}

// Parabolas that touch the loss's terms from above, so that whatever lowers them lowers the loss.
struct Parabolas {
  Floats slope, curvature;
};

// Eight measurements of one row. Those past the row's end have no weight, and a row of zeros.
struct EntryBatch {
  const float* others[kBatch];
  Floats target, weight;
};

// Of the rows that later entries need, those that a pass over a row's entries asks for.
enum class Prefetch { kNone, kAll, kFirstHalf, kSecondHalf };

// A factor by slots, with a row of zeros after the last, and the problem that it is fitted to, over the loss's scale.
struct RowProblem {
  const EntryRows& rows;
  BasicView<const float> u;
  // What entries fetch their other rows from, which is usually the same.
  const float* fetched;
  // Where the entries end that are wanted of each row.
  const uint32_t* ends;
  // The floats of a row that are part of X. The rest are guards.
  size_t width;
  size_t rowsPerSlot;
  LossTerms::Shape shape;
  float threshold;
  // Whether `fetched` is in half precision.
  bool inHalves = false;
  // Of conjugate gradients in a wide row: 0 in a pass that solves for nothing.
  int mostSteps = 0;

  bool hasUnitCurvatures() const { return shape == LossTerms::Shape::kSquared && rows.weights.empty(); }

  // For the logistic loss, the bound of Jaakkola and Jordan; for Huber's, that of reweighted least squares.
  Parabolas parabolas(const Floats& image, const Floats& target, const Floats& weight) const {
    const Floats residual = image - target;
    if (shape == LossTerms::Shape::kSquared) return {weight * residual, weight};
    if (shape == LossTerms::Shape::kHuber) {
      const Floats size = residual < 0 ? -residual : residual;
      const Floats curvature = weight * threshold / (size > threshold ? size : threshold);
      return {curvature * residual, curvature};
    }
    // Nearer to zero, 1 − decay would cancel, and the curvature is ¼ to all of a float's digits.
    constexpr double kLeastMargin = 1e-4;
    float margins[kBatch], misses[kBatch], curvatures[kBatch];
    store(margins, target * image);
#pragma omp simd
    for (size_t e = 0; e < kBatch; ++e) {
      const double margin = margins[e], size = std::abs(margin), decay = expOfMinus(size);
      misses[e] = (margin > 0 ? decay : 1) / (1 + decay);
      curvatures[e] = size > kLeastMargin ? (1 - decay) / ((1 + decay) * 2 * size) : 0.25;
    }
    return {-weight * target * load<Floats>(misses), weight * load<Floats>(curvatures)};
  }

  // Σ curvature · rate² over a row. dots(batch, x) gives the inner products of x with the batch's rows.
  template <class Dots>
  float curvatureAlong(Range entries, size_t stride, const float* own, const float* direction, Dots dots) const {
    Floats sum = {};
    forEachBatch(entries, stride, Prefetch::kAll, [&](const EntryBatch& batch, size_t) {
      const Floats rates = dots(batch, direction);
      const bool constant = shape == LossTerms::Shape::kSquared;
      sum +=
          rates * rates * (constant ? batch.weight : parabolas(dots(batch, own), batch.target, batch.weight).curvature);
    });
    return total(sum);
  }

  bool hasWholeRows() const { return ends == rows.starts.data() + 1; }
  // Whether all rows fit in the second cache.
  bool isCached(size_t stride) const { return u.rows * stride <= 64 << 10; }

  // Unless rows are whole, the entries that follow a row's are not wanted, so each row's first are asked for here.
  void prefetchBeyond(size_t slot) const {
    constexpr size_t kRowsAhead = 2;
    if (hasWholeRows() || isCached(u.stride) || (slot += kRowsAhead) >= rows.rows()) return;
    for (size_t m = rows.starts[slot], end = std::min<size_t>(ends[slot], m + EntryRows::kLookahead); m < end; ++m) {
      __builtin_prefetch(fetched + rows.entries[m].other * u.stride, 0, 2);
      asm volatile("");  // GCC deletes a loop that only prefetches.
    }
  }

  // visit(batch, its first entry) over entries of a row, whose others lie `stride` floats apart.
  template <class Visit>
  void forEachBatch(Range range, size_t stride, Prefetch share, Visit visit) const {
    const size_t end = range.end;
    const bool prefetch = share != Prefetch::kNone && !isCached(stride), wholeRows = hasWholeRows();
    const auto batchAt = [&](size_t first, auto whole) {
      const EntryRows::Entry* entries = &rows.entries[first];
      const Floats low = load<Floats>(entries), high = load<Floats>(entries + kBatch / 2);
      EntryBatch batch;
      batch.target = __builtin_shufflevector(low, high, 1, 3, 5, 7, 9, 11, 13, 15);
      batch.weight = rows.weights.empty() ? Floats{} + 1 : load<Floats>(&rows.weights[first]);
      if (!whole) batch.weight = Floats{0, 1, 2, 3, 4, 5, 6, 7} < float(end - first) ? batch.weight : 0;
#pragma GCC unroll 8
      for (size_t e = 0; e < kBatch; ++e) {
        const size_t inside = whole ? SIZE_MAX : -size_t(first + e < end);
        batch.others[e] = fetched + ((entries[e].other & inside) | (u.rows & ~inside)) * stride;
      }
      if (prefetch && (wholeRows || first + EntryRows::kLookahead <= end)) {
        const auto askForHalf = [&](size_t from) {
#pragma GCC unroll 4
          for (size_t e = from; e < from + kBatch / 2; ++e)
            __builtin_prefetch(fetched + entries[e + EntryRows::kLookahead - kBatch].other * stride, 0, 2);
          asm volatile("");
        };
        if (share != Prefetch::kSecondHalf) askForHalf(0);
        if (share != Prefetch::kFirstHalf) askForHalf(kBatch / 2);
      }
      return batch;
    };
    size_t first = range.begin;
    for (; first + kBatch <= end; first += kBatch) visit(batchAt(first, std::true_type()), first);
    if (first < end) visit(batchAt(first, std::false_type()), first);
  }
};

// The curvature that a row's step assumes beyond that of its measurements: the same in all directions, and along the
// row itself.
struct RowDamping {
  float uniform, alongRow;
};

}  // namespace moco
