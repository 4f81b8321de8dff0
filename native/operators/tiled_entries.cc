#include "operators/tiled_entries.h"

#include <numeric>

#include "linalg/grouping.h"
#include "operators/entry_vector_product.h"

namespace moco {
namespace {

constexpr uint32_t kColumnBits = 14, kTileWidth = 1 << kColumnBits, kMostBandRows = 1 << (32 - kColumnBits);
constexpr size_t kTileLookahead = 48;

// A band reads all columns, so it should have an entry for each. More rows than that would only need a farther cache.
size_t rowsPerBand(const LowerPattern& pattern) {
  const double n = pattern.rows();
  return std::clamp<double>(n * n / (2 * pattern.entries()), kTileWidth, kMostBandRows);
}

}  // namespace

// With more entries in a row, the copy would take more room than the Lanczos basis that is made after it.
bool TiledEntries::suits(const LowerPattern& pattern) {
  constexpr size_t kLeastRows = 1 << 19;
  const size_t n = pattern.rows();
  return n >= kLeastRows && pattern.entries() >= 4 * n && pattern.entries() <= 32 * n;
}

TiledEntries::TiledEntries(const LowerPattern& pattern, ConstSpan values)
    : SymmetricMatrix(pattern.rows()),
      shares_(partsForVectorProduct(pattern)),
      places_(pattern.entries() + kTileLookahead),
      values_(pattern.entries()) {
  std::fill(places_.end() - kTileLookahead, places_.end(), 0);
  forEachPart(shares_.size(), [&, height = rowsPerBand(pattern)](size_t part) {
    auto& [rows, tiles] = shares_[part];
    rows = balancedShare(pattern.starts, part, shares_.size());
    for (size_t first = rows.begin; first < rows.end; first += height) {
      const size_t earlier = tiles.size();
      fillBand(pattern, values, {first, std::min(first + height, rows.end)}, tiles);
      sortByColumn(std::span(tiles).subspan(earlier));
    }
  });
}

void TiledEntries::fillBand(const LowerPattern& pattern, ConstSpan given, Range rows, std::vector<Tile>& tiles) {
  const uint32_t *starts = pattern.starts.data(), *columns = pattern.columns.data(), first = rows.begin;
  std::vector<uint32_t> next(rows.end / kTileWidth + 2);
  next[0] = starts[first];
  for (size_t m = starts[first]; m < starts[rows.end]; ++m) ++next[columns[m] / kTileWidth + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (uint32_t strip = 0; strip + 1 < next.size(); ++strip) {
    if (next[strip] < next[strip + 1]) tiles.push_back({first, strip * kTileWidth, next[strip], next[strip + 1]});
  }
  for (uint32_t i = first; i < rows.end; ++i) {
    if ((i - first) % 4096 == 0) checkpoint();
    for (size_t m = starts[i]; m < starts[i + 1]; ++m) {
      const size_t place = next[columns[m] / kTileWidth]++;
      places_[place] = (i - first) << kColumnBits | columns[m] % kTileWidth;
      values_[place] = given[m];
    }
  }
}

// A counting sort, only as fine as the processor's prefetcher needs.
void TiledEntries::sortByColumn(std::span<const Tile> tiles) {
  constexpr uint32_t kRun = 8;
  std::vector<uint32_t> places, starts;
  std::vector<double> values;
  for (const Tile tile : tiles) {
    checkpoint();
    places.assign(places_.begin() + tile.begin, places_.begin() + tile.end);
    values.assign(values_.begin() + tile.begin, values_.begin() + tile.end);
    groupRun(
        tile.begin, places.size(), kTileWidth / kRun, starts, [&](size_t m) { return places[m] % kTileWidth / kRun; },
        [&](size_t m, size_t to) {
          places_[to] = places[m];
          values_[to] = values[m];
        });
  }
}

void TiledEntries::addProduct(ConstView v, View out) const {
  if (v.stride == 1) return addVectorProduct(v.flat(), out.flat());
  for (size_t k = 0; k < v.columns; ++k) {
    Matrix sum = columnsOf(out, k, 1);
    addVectorProduct(columnsOf(v, k, 1).flat(), sum.flat());
    place(sum, out, 0, k);
  }
}

void TiledEntries::addVectorProduct(ConstSpan v, Span out) const {
  // A prefetch for the next tile may point past the last row.
  const size_t spacing = size() + kMostBandRows;
  InAndOut* const all = reinterpret_cast<InAndOut*>(Execution::current().scratch(2 * shares_.size() * spacing).data());
  Execution::current().addWork(values_.size());
  forEachPart(shares_.size(), [&](size_t part) {
    InAndOut* const pairs = all + part * spacing;
    const uint32_t* const places = places_.data();
    const double* const values = values_.data();
    startPairs(pairs, v.first(shares_[part].rows.end));
    for (const Tile tile : shares_[part].tiles) {
      checkpoint();
      InAndOut *const rows = pairs + tile.firstRow, *const columns = pairs + tile.firstColumn;
      for (size_t m = tile.begin; m < tile.end; ++m) {
        const uint32_t ahead = places[m + kTileLookahead];
        __builtin_prefetch(rows + (ahead >> kColumnBits));
        __builtin_prefetch(columns + ahead % kTileWidth);
        InAndOut &row = rows[places[m] >> kColumnBits], &column = columns[places[m] % kTileWidth];
        const double value = values[m], down = column[0], across = row[0];
        row += value * InAndOut{0, down};
        column += value * InAndOut{0, across};
      }
    }
  });
  for (size_t part = 0; part < shares_.size(); ++part) {
    addHalfResults(all + part * spacing, out.first(shares_[part].rows.end));
  }
}

}  // namespace moco
