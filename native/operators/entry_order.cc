#include "operators/entry_order.h"

#include <bit>

#include "linalg/grouping.h"
#include "operators/lockstep.h"

namespace moco {
namespace {

// A counting sort into millions of rows would miss the caches three times for each entry. So it sorts into about a
// thousand bands of 2^this rows first.
int bandBitsFor(size_t n) {
  constexpr int kMostBitsAtOnce = 17, kBitsForBands = 10;
  const int bits = std::bit_width(n);
  return bits <= kMostBitsAtOnce ? 0 : std::min(bits - kBitsForBands, 16);
}

// Sorts each band's entries by their rows within it, and returns where each row starts.
Indices sortBands(size_t n, int bits, std::span<const uint16_t> rowsInBand, Grouping& bands, Indices& columns) {
  Indices starts(n + 1);
  starts[n] = rowsInBand.size();
  const size_t parts = partsFor(4 * rowsInBand.size() + n);
  forEachPart(parts, [&](size_t part) {
    std::vector<uint32_t> rowStarts, oldColumns, oldOrder;
    const Range share = balancedShare(bands.starts, part, parts);
    for (size_t band = share.begin; band < share.end; ++band) {
      checkpoint();
      const size_t first = bands.starts[band], end = bands.starts[band + 1];
      const size_t height = std::min(size_t{1} << bits, n - (band << bits));
      oldColumns.assign(columns.begin() + first, columns.begin() + end);
      oldOrder.assign(bands.order.begin() + first, bands.order.begin() + end);
      groupRun(
          first, end - first, height, rowStarts, [&](size_t m) { return rowsInBand[first + m]; },
          [&](size_t m, size_t place) {
            columns[place] = oldColumns[m];
            bands.order[place] = oldOrder[m];
          });
      std::copy_n(rowStarts.begin(), height, &starts[band << bits]);
    }
  });
  return starts;
}

// Puts the entries of long rows roughly in the order of their columns, by a counting sort. Lockstep needs that, and
// products with a vector take half the time.
void orderLongRows(LowerPattern& pattern, Indices& order) {
  // A factor with fewer rows is never far larger than the caches.
  constexpr size_t kLeastRows = 1 << 13;
  if (pattern.rows() < kLeastRows || pattern.entries() < Lockstep::kLeastEntries / 4 * pattern.filledRows()) return;
  const size_t parts = partsFor(4 * pattern.entries());
  forEachPart(parts, [&](size_t part) {
    std::vector<uint32_t> starts, columns, measurements;
    const Range rows = balancedShare(pattern.starts, part, parts);
    for (size_t i = rows.begin; i < rows.end; ++i) {
      const size_t first = pattern.starts[i], count = pattern.starts[i + 1] - first;
      if (count < 2) continue;
      columns.assign(&pattern.columns[first], &pattern.columns[first] + count);
      measurements.assign(&order[first], &order[first] + count);
      const int shift = std::bit_width(i / count);
      groupRun(
          first, count, (i >> shift) + 1, starts, [&](size_t m) { return columns[m] >> shift; },
          [&](size_t m, size_t place) {
            pattern.columns[place] = columns[m];
            order[place] = measurements[m];
          });
    }
  });
}

}  // namespace

Indices sortIntoPattern(size_t n, IndexSpan rows, IndexSpan cols, LowerPattern& pattern) {
  const size_t d = rows.size();
  pattern.columns.resize(d + LowerPattern::kLookahead);
  std::fill(pattern.columns.begin() + d, pattern.columns.end(), 0);
  const int bits = bandBitsFor(n);
  Array<uint16_t> rowsInBand(bits > 0 ? d : 0);
  Grouping bands = groupBy(
      d, ((n - 1) >> bits) + 1, [=](size_t m) { return std::max(rows[m], cols[m]) >> bits; },
      [=, columns = pattern.columns.data(), inBand = rowsInBand.data()](size_t m, size_t place) {
        const uint32_t i = rows[m], j = cols[m];
        columns[place] = std::min(i, j);
        if (bits > 0) inBand[place] = std::max(i, j) % (1u << bits);
      });
  pattern.starts = bits > 0 ? sortBands(n, bits, rowsInBand, bands, pattern.columns) : std::move(bands.starts);
  orderLongRows(pattern, bands.order);
  return std::move(bands.order);
}

}  // namespace moco
