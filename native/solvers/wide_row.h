#pragma once

#include "linalg/half_precision.h"
#include "solvers/row_terms.h"

namespace moco {

// The Newton system of a row of many columns. Forming it would cost their number squared for each entry, so a few
// steps of conjugate gradients stand in for its solution (Takács, Pilászy and Tikk). Registers run along the row.
// With `InHalves`, the other rows are fetched in half precision.
template <class Register, bool InHalves = false>
class WideRow {
 public:
  static constexpr size_t kWidth = sizeof(Register) / sizeof(float);
  static constexpr bool kWhole = false;

  explicit WideRow(const RowProblem& problem)
      : problem_(problem), reach_((problem.width + kWidth - 1) / kWidth * kWidth), vectors_(kVectors * stride()) {}

  size_t stride() const { return problem_.u.stride; }
  float* gradient() { return vector(kGradient); }
  const float* step() { return vector(kStep); }
  // −⟨gradient, step⟩, which is also the curvature along the step.
  float decrement() const { return decrement_; }
  float squaredSlopes() const { return total(squaredSlopes_); }
  float curvature(size_t k) { return vector(kDiagonal)[k]; }
  float largestCurvature() {
    float largest = 0;
    const float* diagonal = vector(kDiagonal);
#pragma omp simd reduction(max : largest)
    for (size_t k = 0; k < stride(); ++k) largest = largest > diagonal[k] ? largest : diagonal[k];
    return largest;
  }

  void clear(size_t slot) {
    firstEntry_ = problem_.rows.starts[slot];
    count_ = problem_.rows.starts[slot + 1] - firstEntry_;
    if (curvatures_.size() < count_ + kBatch) curvatures_.resize(2 * count_ + kBatch);
    forEachColumn(
        [gradient = vector(kGradient), diagonal = vector(kDiagonal)](size_t k) { gradient[k] = diagonal[k] = 0; });
    squaredSlopes_ = Floats{};
  }

  void linearise(Range entries, const float* own) {
    float *gradient = vector(kGradient), *diagonal = vector(kDiagonal);
    Floats squares = squaredSlopes_;
    problem_.forEachBatch(entries, fetchedStride(), sharesPrefetching() ? Prefetch::kFirstHalf : Prefetch::kAll,
                          [&](const EntryBatch& batch, size_t first) {
                            const Parabolas at =
                                problem_.parabolas(dots(batch, own, reach_), batch.target, batch.weight);
                            store(&curvatures_[first - firstEntry_], at.curvature);
                            squares += at.slope * at.slope;
                            problem_.hasUnitCurvatures() ? addRowsAndSquares<true>(batch, at, gradient, diagonal)
                                                         : addRowsAndSquares<false>(batch, at, gradient, diagonal);
                          });
    squaredSlopes_ = squares;
  }

  float curvatureAlong(Range entries, const float* own, const float* direction) const {
    return problem_.curvatureAlong(
        entries, fetchedStride(), own, direction,
        [this](const EntryBatch& batch, const float* x) { return dots(batch, x, stride()); });
  }

  // While this or `goOn` returns true, the caller takes `multiply` over the row's entries, and then `goOn`. The step is
  // 0 for guards.
  bool startSolving(const float* own, RowDamping damping) {
    float *inverse = vector(kDiagonal), *residual = vector(kResidual), *direction = vector(kDirection);
    float *step = vector(kStep), *gradient = vector(kGradient);
    const float freedom = sumOverColumns([=, width = int(problem_.width)](size_t k) {
      const float measured = inverse[k];
      inverse[k] = int(k) < width ? 1 / (measured + damping.uniform + damping.alongRow * own[k] * own[k]) : 0;
      return measured * inverse[k];
    });
    stepsLeft_ =
        count_ < std::min(kEntriesPerColumn * problem_.width, kEntriesPerFreedom * freedom) ? problem_.mostSteps : 1;
    size_ = sumOverColumns([=](size_t k) {
      step[k] = 0;
      return (residual[k] = -gradient[k]) * (direction[k] = -gradient[k] * inverse[k]);
    });
    decrement_ = 0;
    return startProduct(own, damping);
  }

  void multiply(Range entries) {
    float *direction = vector(kDirection), *image = vector(kImage);
    Floats sum = entriesCurvature_;
    const Prefetch share = sharesPrefetching() && decrement_ == 0 ? Prefetch::kSecondHalf : Prefetch::kNone;
    problem_.forEachBatch(entries, fetchedStride(), share,
                          [&, last = stepsLeft_ == 1](const EntryBatch& batch, size_t first) {
                            const Floats rates = dots(batch, direction, reach_),
                                         weighted = load<Floats>(&curvatures_[first - firstEntry_]) * rates;
                            sum += weighted * rates;
                            if (!last) addRows(batch, weighted, image);
                          });
    entriesCurvature_ = sum;
  }

  bool goOn(const float* own, RowDamping damping) {
    float *inverse = vector(kDiagonal), *residual = vector(kResidual), *direction = vector(kDirection);
    float *step = vector(kStep), *image = vector(kImage);
    const float curvature = dampingCurvature_ + total(entriesCurvature_);
    if (!(curvature > 0)) return false;
    const float length = size_ / curvature;
    decrement_ += length * size_;
    forEachColumn([=](size_t k) { step[k] += length * direction[k]; });
    if (--stepsLeft_ == 0) return false;
    const float before = std::exchange(size_, sumOverColumns([=](size_t k) {
                                         residual[k] -= length * image[k];
                                         return residual[k] * residual[k] * inverse[k];
                                       }));
    forEachColumn(
        [=, turn = size_ / before](size_t k) { direction[k] = residual[k] * inverse[k] + turn * direction[k]; });
    return startProduct(own, damping);
  }

 private:
  // With this many entries for each column, a row's system is nearly diagonal in the factor's principal axes, and one
  // step will do. So it is with this many for each degree of freedom, which is the entries' share of a column's
  // curvature beside the damping's. Other rows take two; a third saves hardly any sweeps.
  static constexpr float kEntriesPerColumn = 2, kEntriesPerFreedom = 8;
  enum { kGradient, kDiagonal, kResidual, kDirection, kImage, kStep, kVectors };
  float* vector(size_t which) { return &vectors_[which * stride()]; }

  // Memory would be idle while a short row is solved for.
  bool sharesPrefetching() const { return problem_.mostSteps > 0 && count_ < EntryRows::kLookahead; }
  size_t fetchedStride() const { return stride() >> InHalves; }
  static Register fetch(const float* row, size_t k) {
    if constexpr (InHalves) {
      Register values;
      unpackHalves(reinterpret_cast<const uint16_t*>(row) + k, values);
      return values;
    } else {
      return load<Register>(row + k);
    }
  }

  bool startProduct(const float* own, RowDamping damping) {
    if (!(size_ > 0)) return false;
    float *direction = vector(kDirection), *image = vector(kImage);
    const float along = damping.alongRow * sumOverColumns([=](size_t k) { return own[k] * direction[k]; });
    dampingCurvature_ = sumOverColumns(
        [=](size_t k) { return direction[k] * (image[k] = damping.uniform * direction[k] + along * own[k]); });
    entriesCurvature_ = Floats{};
    return true;
  }

  template <class Body>
  void forEachColumn(Body body) const {
    const size_t count = stride() / kWidth * kWidth;
#pragma omp simd simdlen(kWidth)
    for (size_t k = 0; k < count; ++k) body(k);
  }

  template <class Term>
  float sumOverColumns(Term term) const {
    Register sum = {};
    for (size_t first = 0; first < stride(); first += kWidth) {
      float terms[kWidth];
#pragma omp simd simdlen(kWidth)
      for (size_t k = 0; k < kWidth; ++k) terms[k] = term(first + k);
      sum += load<Register>(terms);
    }
    return total(narrowed(sum));
  }

  // Eight lanes with the same total.
  static Floats narrowed(const Register& x) {
    if constexpr (kWidth == kBatch) {
      return x;
    } else {
      return __builtin_shufflevector(x, x, 0, 1, 2, 3, 4, 5, 6, 7) +
             __builtin_shufflevector(x, x, 8, 9, 10, 11, 12, 13, 14, 15);
    }
  }

  Floats dots(const EntryBatch& batch, const float* x, size_t count) const {
    Register sums[kBatch] = {};
    for (size_t k = 0; k < count; k += kWidth) {
      const Register part = load<Register>(x + k);
#pragma GCC unroll 8
      for (size_t e = 0; e < kBatch; ++e) sums[e] += part * fetch(batch.others[e], k);
    }
    Floats halves[kBatch];
#pragma GCC unroll 8
    for (size_t e = 0; e < kBatch; ++e) halves[e] = narrowed(sums[e]);
    return totals(halves);
  }

  // out += Σ factors_e · the other row of entry e
  void addRows(const EntryBatch& batch, const Floats factors, float* out) const {
    for (size_t k = 0, end = reach_; k < end; k += kWidth) {
      Register sum = load<Register>(out + k);
#pragma GCC unroll 8
      for (size_t e = 0; e < kBatch; ++e) sum += factors[e] * fetch(batch.others[e], k);
      store(out + k, sum);
    }
  }

  // The same with the slopes, and with the curvatures for the rows' squares. Curvatures that are all 1 save a third of
  // the arithmetic, and the registers that they would take.
  template <bool UnitCurvatures>
  void addRowsAndSquares(const EntryBatch& batch, const Parabolas at, float* gradient, float* diagonal) const {
    for (size_t k = 0, end = stride(); k < end; k += kWidth) {
      Register sum = load<Register>(gradient + k), squares = load<Register>(diagonal + k);
#pragma GCC unroll 8
      for (size_t e = 0; e < kBatch; ++e) {
        const Register other = fetch(batch.others[e], k);
        sum += at.slope[e] * other;
        squares += UnitCurvatures ? other * other : at.curvature[e] * (other * other);
      }
      store(gradient + k, sum);
      store(diagonal + k, squares);
    }
  }

  const RowProblem problem_;
  // The registers from here on hold only guards.
  const size_t reach_;
  Array<float> vectors_, curvatures_;
  size_t firstEntry_ = 0, count_ = 0;
  int stepsLeft_ = 0;
  // The residual's squared size, and the two parts of the curvature along the direction.
  float size_ = 0, dampingCurvature_ = 0, decrement_ = 0;
  alignas(sizeof(Floats)) Floats entriesCurvature_{}, squaredSlopes_{};
};

}  // namespace moco
