#pragma once

#include "operators/entry_kernels.h"
#include "operators/operator.h"
#include "operators/rectangle.h"
#include "runtime/lazy.h"

namespace moco {

// Measurement m is the entry X[rows[m], cols[m]]. Measurements are renumbered by their row in the lower triangle, so
// that every kernel reads and writes them in sequence.
class EntryOperator final : public Operator {
 public:
  EntryOperator(size_t n, IndexSpan rows, IndexSpan cols);

  IndexSpan order() const override { return order_; }
  void apply(ConstView u, Span out) const override;
  void applyAlong(ConstView u, ConstView direction, Span first, Span second) const override;
  std::unique_ptr<SymmetricMatrix> adjoint(ConstSpan y) const override;
  std::unique_ptr<SymmetricMatrix> copiedAdjoint(ConstSpan y) const override;
  void addCurvature(ConstSpan weights, ConstView u, View out) const override;

  const LowerPattern& pattern() const { return pattern_; }
  // Found when it is first asked for, since a search for a penalty looks at the same entries many times.
  const std::optional<Rectangle>& rectangle() const { return *rectangle_.get(); }

 private:
  LowerPattern pattern_;
  Indices order_;
  mutable Lazy<std::optional<Rectangle>> rectangle_{
      [this] { return std::make_shared<std::optional<Rectangle>>(Rectangle::of(pattern_)); }};
};

}  // namespace moco
