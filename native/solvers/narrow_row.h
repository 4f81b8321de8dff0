#pragma once

#include "solvers/row_terms.h"
#include "solvers/slot_factor.h"

namespace moco {

// The Newton system of a row of at most four columns, formed and solved exactly. Its registers run across entries.
class NarrowRow {
 public:
  static constexpr size_t kColumns = SlotFactor::kNarrowStride;
  // It takes all of a row's entries at once, and only once.
  static constexpr bool kWhole = true;

  explicit NarrowRow(const RowProblem& problem) : problem_(problem) {}

  static constexpr size_t stride() { return kColumns; }
  float* gradient() { return sums_; }
  const float* step() const { return step_; }
  // Newton's, −⟨gradient, step⟩.
  float decrement() const { return decrement_; }
  // Σ slope² over the row's entries.
  float squaredSlopes() const { return sums_[kSquaredSlopes]; }
  float curvature(size_t k) const { return gram(k, k); }
  float largestCurvature() const { return std::max({gram(0, 0), gram(1, 1), gram(2, 2), gram(3, 3)}); }

  void clear(size_t /*slot*/) {}

  // Sums over the entries off the diagonal, with the row at `own`.
  void linearise(Range entries, const float* own) {
    Floats sums[2][kBatch] = {};
    const auto sum = [&](size_t k) -> Floats& { return sums[k / kBatch][k % kBatch]; };
    problem_.forEachBatch(entries, kColumns, Prefetch::kAll, [&](const EntryBatch& batch, size_t) {
      const std::array<Floats, kColumns> v = columnsOf(batch);
      const auto [slope, curvature] = problem_.parabolas(dots(v, own), batch.target, batch.weight);
      sum(kSquaredSlopes) += slope * slope;
#pragma GCC unroll 4
      for (size_t a = 0; a < kColumns; ++a) {
        sum(a) += slope * v[a];
        const Floats weighted = curvature * v[a];
#pragma GCC unroll 4
        for (size_t b = 0; b <= a; ++b) sum(gramPlace(a, b)) += weighted * v[b];
      }
    });
    store(sums_, totals(sums[0]));
    store(sums_ + kBatch, totals(sums[1]));
  }

  float curvatureAlong(Range entries, const float* own, const float* direction) const {
    return problem_.curvatureAlong(entries, kColumns, own, direction,
                                   [](const EntryBatch& batch, const float* x) { return dots(columnsOf(batch), x); });
  }

  // Finds the step by an LDLᵀ factorisation. Returns whether there is more to do.
  bool startSolving(const float* own, RowDamping damping) {
    float lower[kColumns][kColumns], scaled[kColumns], inverses[kColumns], decrement = 0;
#pragma GCC unroll 4
    for (size_t a = 0; a < kColumns; ++a) {
      float forward = -sums_[a];
#pragma GCC unroll 4
      for (size_t b = 0; b <= a; ++b) {
        scaled[b] = gram(a, b) + damping.alongRow * own[a] * own[b] + (a == b ? damping.uniform : 0);
#pragma GCC unroll 4
        for (size_t c = 0; c < b; ++c) scaled[b] -= scaled[c] * lower[b][c];
        if (b == a) break;
        lower[a][b] = scaled[b] * inverses[b];
        forward -= scaled[b] * step_[b];
      }
      inverses[a] = 1 / scaled[a];
      step_[a] = forward * inverses[a];
      decrement += forward * step_[a];
    }
#pragma GCC unroll 4
    for (size_t a = kColumns - 1; a > 0; --a) {
#pragma GCC unroll 4
      for (size_t b = 0; b < a; ++b) step_[b] -= lower[a][b] * step_[a];
    }
    decrement_ = decrement;
    return false;
  }

 private:
  // `sums_` holds the gradient, then a triangle of the Gram matrix, then the squared slopes.
  static constexpr size_t gramPlace(size_t a, size_t b) { return kColumns + a * (a + 1) / 2 + b; }
  static constexpr size_t kSquaredSlopes = 14;
  float gram(size_t a, size_t b) const { return sums_[gramPlace(a, b)]; }

  static Floats dots(const std::array<Floats, kColumns>& v, const float* x) {
    return (x[0] * v[0] + x[1] * v[1]) + (x[2] * v[2] + x[3] * v[3]);
  }

  static std::array<Floats, kColumns> columnsOf(const EntryBatch& batch) {
    using Row [[gnu::vector_size(kColumns * sizeof(float))]] = float;
    const auto two = [&](size_t e) {
      return __builtin_shufflevector(load<Row>(batch.others[e]), load<Row>(batch.others[e + 4]), 0, 1, 2, 3, 4, 5, 6,
                                     7);
    };
    const auto low = [](Floats x, Floats y) { return __builtin_shufflevector(x, y, 0, 1, 8, 9, 4, 5, 12, 13); };
    const auto high = [](Floats x, Floats y) { return __builtin_shufflevector(x, y, 2, 3, 10, 11, 6, 7, 14, 15); };
    const auto even = [](Floats x, Floats y) { return __builtin_shufflevector(x, y, 0, 2, 8, 10, 4, 6, 12, 14); };
    const auto odd = [](Floats x, Floats y) { return __builtin_shufflevector(x, y, 1, 3, 9, 11, 5, 7, 13, 15); };
    const Floats a = two(0), b = two(1), c = two(2), d = two(3);
    return {even(low(a, b), low(c, d)), odd(low(a, b), low(c, d)), even(high(a, b), high(c, d)),
            odd(high(a, b), high(c, d))};
  }

  const RowProblem problem_;
  float sums_[2 * kBatch] = {}, step_[kColumns] = {}, decrement_ = 0;
};

}  // namespace moco
