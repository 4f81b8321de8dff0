#pragma once

#include <algorithm>

#include "operators/lockstep.h"
#include "solvers/row_terms.h"

namespace moco {

template <class Body>
void forEachFloat(size_t count, Body body) {
#pragma omp simd
  for (size_t k = 0; k < count; ++k) body(k);
}

inline float dotOf(const float* a, const float* b, size_t count) {
  float sum = 0;
  for (size_t k = 0; k < count; ++k) sum += a[k] * b[k];
  return sum;
}

// The parabola above a row's measurements of X_ii, which are ‖u‖².
struct DiagonalTerm {
  float slope = 0, curvature = 0;

  // They make the objective quartic along a step. Shortens it until it gains half of what the Newton system promises.
  float safeLength(float length, float decrement, float rowTimesStep, float squaredStep) const {
    constexpr int kHalvings = 30;
    for (int attempt = 0; attempt < kHalvings; ++attempt, length /= 2) {
      const float linear = 2 * length * rowTimesStep, square = length * length * squaredStep;
      const float unforeseen = square * (std::min(slope, 0.0f) + curvature * (linear + square / 2));
      if (unforeseen <= decrement * length * (1 - length / 2) / 2) return length;
    }
    return 0;
  }
};

// Rows of one colour that are worked on together, often just one. `System` is NarrowRow or WideRow.
template <class System>
class RowCohort {
 public:
  struct Member {
    System system;
    size_t slot = 0;
    // The row, and the same with zeros for the guards.
    const float *own = nullptr, *seen = nullptr;
    DiagonalTerm diagonal{};
    RowDamping damping{};
    bool solving = false;
  };

  RowCohort(const RowProblem& problem, const Lockstep& lockstep, Range slots)
      : problem_(problem),
        lockstep_(lockstep),
        slots_{slots.begin, slots.begin},
        end_(slots.end),
        onDiagonal_(std::ranges::lower_bound(problem.rows.diagonal, slots.begin, {}, &EntryRows::DiagonalEntry::slot)) {
    const size_t size = std::min(lockstep.cohort, slots.end - slots.begin);
    members_.reserve(size);
    while (members_.size() < size) members_.push_back({System(problem)});
    if (problem.width < problem.u.columns) unguarded_.assign(size * problem.u.stride, 0);
  }

  const RowProblem& problem() const { return problem_; }

  // Takes the next rows, if there are any.
  bool next() {
    slots_ = {slots_.end, std::min(slots_.end + members_.size(), end_)};
    for (size_t slot = slots_.begin; slot < slots_.end; ++slot) enter(slot);
    return slots_.begin < slots_.end;
  }

  template <class Visit>
  void forEach(Visit visit) {
    for (size_t k = 0; k < slots_.end - slots_.begin; ++k) visit(members_[k]);
  }

  // visit(member, some of its entries)
  template <class Visit>
  void overEntries(Visit visit) {
    const uint32_t* starts = problem_.rows.starts.data();
    if (System::kWhole || members_.size() == 1)
      return visit(members_[0], Range{starts[slots_.begin], problem_.ends[slots_.begin]});
    lockstep_.advance<kBatch>(starts, problem_.ends, slots_,
                              [&](size_t slot, Range entries) { visit(members_[slot - slots_.begin], entries); });
  }

  // Leaves in each system the gradient of the loss, plus `ridge` times the row. An entry on the diagonal counts as this
  // many.
  void linearise(float ridge, float diagonalCount) {
    forEach([](Member& row) { row.system.clear(row.slot); });
    overEntries([](Member& row, Range entries) { row.system.linearise(entries, row.seen); });
    forEach([&](Member& row) {
      float* const gradient = row.system.gradient();
      const float *const own = row.own, pull = ridge + diagonalCount * row.diagonal.slope;
      forEachFloat(row.system.stride(), [=](size_t k) { gradient[k] += pull * own[k]; });
    });
  }

  // Finds each row's step, under its damping.
  void solve() {
    bool solving = false;
    forEach([&](Member& row) { solving |= row.solving = row.system.startSolving(row.seen, row.damping); });
    if constexpr (!System::kWhole) {
      while (std::exchange(solving, false)) {
        overEntries([](Member& row, Range entries) {
          if (row.solving) row.system.multiply(entries);
        });
        forEach([&](Member& row) { solving |= row.solving = row.solving && row.system.goOn(row.seen, row.damping); });
      }
    }
  }

 private:
  void enter(size_t slot) {
    Member& row = members_[slot - slots_.begin];
    const size_t stride = row.system.stride();
    problem_.prefetchBeyond(slot);
    row.slot = slot;
    row.seen = row.own = problem_.u.data + slot * problem_.rowsPerSlot * stride;
    if (!unguarded_.empty()) {
      float* const seen = &unguarded_[(slot - slots_.begin) * stride];
      std::copy_n(row.own, problem_.width, seen);
      row.seen = seen;
    }
    row.diagonal = {};
    for (; onDiagonal_ != problem_.rows.diagonal.end() && onDiagonal_->slot == slot; ++onDiagonal_) {
      const Parabolas at = problem_.parabolas(Floats{dotOf(row.seen, row.seen, stride)}, Floats{onDiagonal_->target},
                                              Floats{onDiagonal_->weight});
      row.diagonal = {row.diagonal.slope + at.slope[0], row.diagonal.curvature + at.curvature[0]};
    }
  }

  const RowProblem problem_;
  const Lockstep lockstep_;
  Range slots_;
  const size_t end_;
  std::vector<EntryRows::DiagonalEntry>::const_iterator onDiagonal_;
  std::vector<Member> members_;
  Array<float> unguarded_;
};

}  // namespace moco
