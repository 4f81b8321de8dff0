#include "operators/tiled_entries.h"

#include <numeric>

#include "linalg/grouping.h"
#include "operators/entry_vector_product.h"

namespace moco {
namespace {

// A tile's columns stay in the second cache, and its rows in the third. The more rows, the fewer times columns are
// fetched.
constexpr uint32_t kColumnBits = 14, kTileWidth = 1 << kColumnBits, kTileHeight = 1 << (32 - kColumnBits);
constexpr size_t kTileLookahead = 128;

}  // namespace

// With more entries in a row, the copy would take more room than the Lanczos basis that its user does without.
bool TiledEntries::suits(const LowerPattern& pattern) {
  const size_t n = pattern.rows();
  return n > 4 * kTileHeight && pattern.entries() >= 4 * n && pattern.entries() <= 32 * n;
}

TiledEntries::TiledEntries(const LowerPattern& pattern, ConstSpan values)
    : SymmetricMatrix(pattern.rows()),
      pattern_(pattern),
      given_(values),
      shares_(partsForVectorProduct(pattern)),
      places_(pattern.entries() + kTileLookahead),
      values_(pattern.entries()) {
  std::fill(places_.end() - kTileLookahead, places_.end(), 0);
  forEachPart(shares_.size(), [&](size_t part) {
    shares_[part].rows = balancedShare(pattern.starts, part, shares_.size());
    fill(shares_[part]);
  });
}

void TiledEntries::fill(Share& share) {
  const uint32_t *starts = pattern_.starts.data(), *columns = pattern_.columns.data();
  for (uint32_t first = share.rows.begin; first < share.rows.end; first += kTileHeight) {
    checkpoint();
    const uint32_t end = std::min<size_t>(size_t{first} + kTileHeight, share.rows.end);
    std::vector<uint32_t> next(end / kTileWidth + 2);
    next[0] = starts[first];
    for (size_t m = starts[first]; m < starts[end]; ++m) ++next[columns[m] / kTileWidth + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (uint32_t strip = 0; strip + 1 < next.size(); ++strip) {
      if (next[strip] < next[strip + 1])
        share.tiles.push_back({first, strip * kTileWidth, next[strip], next[strip + 1]});
    }
    for (uint32_t i = first; i < end; ++i) {
      for (size_t m = starts[i]; m < starts[i + 1]; ++m) {
        const size_t place = next[columns[m] / kTileWidth]++;
        places_[place] = (i - first) << kColumnBits | columns[m] % kTileWidth;
        values_[place] = given_[m];
      }
    }
  }
}

void TiledEntries::addProduct(ConstView v, View out) const {
  if (v.stride > 1) return addSymmetrisedProduct(pattern_, given_, v, out);
  // A prefetch for the next tile may point past the last row.
  const size_t spacing = size() + kTileHeight;
  InAndOut* const all = reinterpret_cast<InAndOut*>(Execution::current().scratch(2 * shares_.size() * spacing).data());
  Execution::current().addWork(values_.size());
  forEachPart(shares_.size(), [&](size_t part) {
    InAndOut* const pairs = all + part * spacing;
    const uint32_t* const places = places_.data();
    const double* const values = values_.data();
    startPairs(pairs, v.flat().first(shares_[part].rows.end));
    for (const Tile tile : shares_[part].tiles) {
      checkpoint();
      InAndOut *const rows = pairs + tile.firstRow, *const columns = pairs + tile.firstColumn;
      for (size_t m = tile.begin; m < tile.end; ++m) {
        const uint32_t ahead = places[m + kTileLookahead];
        __builtin_prefetch(rows + (ahead >> kColumnBits));
        __builtin_prefetch(columns + ahead % kTileWidth);
        double* const row = reinterpret_cast<double*>(rows + (places[m] >> kColumnBits));
        double* const column = reinterpret_cast<double*>(columns + places[m] % kTileWidth);
        const double value = values[m], down = value * column[0], across = value * row[0];
        row[1] += down;
        column[1] += across;
      }
    }
  });
  for (size_t part = 0; part < shares_.size(); ++part) {
    addHalfResults(all + part * spacing, out.flat().first(shares_[part].rows.end));
  }
}

}  // namespace moco
