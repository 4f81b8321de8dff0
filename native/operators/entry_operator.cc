#include "operators/entry_operator.h"

#include <bit>
#include <numeric>

#include "linalg/grouping.h"
#include "operators/lockstep.h"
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

// Puts the entries of long rows roughly in the order of their columns, by a counting sort. Lockstep needs that, and
// products with a vector take half the time.
void orderLongRows(LowerPattern& pattern, Indices& order) {
  // A factor with fewer rows is never far larger than the caches.
  constexpr size_t kLeastRows = 1 << 13;
  if (pattern.rows() < kLeastRows || pattern.entries() < Lockstep::kLeastEntries / 4 * pattern.filledRows()) return;
  const size_t parts = partsFor(4 * pattern.entries());
  forEachPart(parts, [&](size_t part) {
    Indices places, columns, measurements;
    const Range rows = balancedShare(pattern.starts, part, parts);
    for (size_t i = rows.begin; i < rows.end; ++i) {
      const size_t first = pattern.starts[i], count = pattern.starts[i + 1] - first;
      if (count < 2) continue;
      columns.assign(&pattern.columns[first], &pattern.columns[first] + count);
      measurements.assign(&order[first], &order[first] + count);
      const int shift = std::bit_width(i / count);
      places.assign((i >> shift) + 2, 0);
      for (const uint32_t column : columns) ++places[(column >> shift) + 1];
      std::partial_sum(places.begin(), places.end(), places.begin());
      for (size_t m = 0; m < count; ++m) {
        const size_t place = first + places[columns[m] >> shift]++;
        pattern.columns[place] = columns[m];
        order[place] = measurements[m];
      }
    }
  });
}

}  // namespace

EntryOperator::EntryOperator(size_t n, IndexSpan rows, IndexSpan cols) : Operator(n, rows.size()) {
  require(rows.size() == cols.size(), "as many rows as columns");
  pattern_.columns.resize(d() + LowerPattern::kLookahead);
  std::fill(pattern_.columns.begin() + d(), pattern_.columns.end(), 0);
  Grouping byRow = groupBy(
      d(), n, [&](size_t m) { return std::max(rows[m], cols[m]); },
      [&](size_t m, size_t place) { pattern_.columns[place] = std::min(rows[m], cols[m]); });
  pattern_.starts = std::move(byRow.starts);
  order_ = std::move(byRow.order);
  orderLongRows(pattern_, order_);
}

void EntryOperator::apply(ConstView u, Span out) const { sampleOuterProduct(pattern_, u, out); }

void EntryOperator::applyAlong(ConstView u, ConstView direction, Span first, Span second) const {
  sampleOuterProductAlong(pattern_, u, direction, first, second);
}

std::unique_ptr<SymmetricMatrix> EntryOperator::adjoint(ConstSpan y) const {
  return std::make_unique<EntryAdjoint>(pattern_, y);
}

std::unique_ptr<SymmetricMatrix> EntryOperator::lastingAdjoint(ConstSpan y) const {
  return TiledEntries::suits(pattern_) ? std::make_unique<TiledEntries>(pattern_, y) : adjoint(y);
}

void EntryOperator::addCurvature(ConstSpan weights, ConstView u, View out) const {
  // ∂X_ij / ∂U_ik = U_jk. The 2 undoes the halves in the adjoint.
  Matrix squares(u);
  forEachIndex(u.flat().size(), [x = squares.flat()](size_t i) { x[i] *= 2 * x[i]; });
  addSymmetrisedProduct(pattern_, weights, squares, out);
}

}  // namespace moco
