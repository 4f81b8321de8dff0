#include "operators/entry_operator.h"

#include "operators/entry_order.h"
#include "operators/tiled_entries.h"
#include "runtime/failure.h"

namespace moco {
namespace {

class EntryAdjoint final : public SymmetricMatrix {
 public:
  EntryAdjoint(const LowerPattern& pattern, ConstSpan y) : SymmetricMatrix(pattern.rows()), pattern_(pattern), y_(y) {}
  void addProduct(ConstView v, View out) const override { addSymmetrisedProduct(pattern_, y_, v, out); }

 private:
  const LowerPattern& pattern_;
  ConstSpan y_;
};

}  // namespace

EntryOperator::EntryOperator(size_t n, IndexSpan rows, IndexSpan cols) : Operator(n, rows.size()) {
  require(rows.size() == cols.size(), "as many rows as columns");
  order_ = sortIntoPattern(n, rows, cols, pattern_);
}

void EntryOperator::apply(ConstView u, Span out) const { sampleOuterProduct(pattern_, u, out); }

void EntryOperator::applyAlong(ConstView u, ConstView direction, Span first, Span second) const {
  sampleOuterProductAlong(pattern_, u, direction, first, second);
}

std::unique_ptr<SymmetricMatrix> EntryOperator::adjoint(ConstSpan y) const {
  return std::make_unique<EntryAdjoint>(pattern_, y);
}

std::unique_ptr<SymmetricMatrix> EntryOperator::copiedAdjoint(ConstSpan y) const {
  return TiledEntries::suits(pattern_) ? std::make_unique<TiledEntries>(pattern_, y) : nullptr;
}

void EntryOperator::addCurvature(ConstSpan weights, ConstView u, View out) const {
  // ∂X_ij / ∂U_ik = U_jk. The 2 undoes the halves in the adjoint.
  Matrix squares(u);
  forEachIndex(u.flat().size(), [x = squares.flat()](size_t i) { x[i] *= 2 * x[i]; });
  addSymmetrisedProduct(pattern_, weights, squares, out);
}

}  // namespace moco
