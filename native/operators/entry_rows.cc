#include "operators/entry_rows.h"

namespace moco {
namespace {

constexpr size_t kRowsBetweenCheckpoints = 1024;

// visit(i, begin, end) for each row of one of `parts` shares of the pattern.
template <class Visit>
void forEachRowOf(const LowerPattern& pattern, size_t part, size_t parts, Visit visit) {
  const Range rows = balancedShare(pattern.starts, part, parts);
  for (size_t i = rows.begin; i < rows.end; ++i) {
    if (i % kRowsBetweenCheckpoints == 0) checkpoint();
    visit(i, pattern.starts[i], pattern.starts[i + 1]);
  }
}

// What one part needs to place an entry in a row, side by side so that they cost one cache miss.
struct RowCursor {
  uint32_t slot, next;
};

}  // namespace

Grouping colourRows(const LowerPattern& pattern, Field field) {
  const size_t shift = field == Field::kComplex, n = pattern.rows() >> shift;
  Indices colours(n, 0), lastSeenBy{UINT32_MAX};
  const uint32_t* columns = pattern.columns.data();
  forEachRowOf(pattern, 0, 1, [&](size_t realRow, size_t begin, size_t end) {
    const size_t i = realRow >> shift;
    // The last colour is always unused, and a diagonal entry only rules that one out.
    colours[i] = lastSeenBy.size() - 1;
    for (size_t m = begin; m < end; ++m) {
      __builtin_prefetch(&colours[columns[m + LowerPattern::kLookahead] >> shift]);
      lastSeenBy[colours[columns[m] >> shift]] = i;
    }
    colours[i] = std::find_if(lastSeenBy.begin(), lastSeenBy.end() - 1, [&](size_t row) { return row != i; }) -
                 lastSeenBy.begin();
    if (colours[i] + 1 == lastSeenBy.size()) lastSeenBy.push_back(UINT32_MAX);
  });
  return groupBy(
      n, lastSeenBy.size() - 1, [&](size_t i) { return colours[i]; }, [](size_t, size_t) {});
}

EntryRows::EntryRows(const LowerPattern& pattern, Field field, IndexSpan order, ConstSpan target, ConstSpan given)
    : starts(order.size() + 1), lowerEnds(order.size()) {
  const uint32_t shift = field == Field::kComplex;
  const size_t n = order.size(), d = pattern.entries();
  const size_t parts = std::min({partsFor(4 * d), Execution::current().threads(), 1 + d / (2 * n)});
  const uint32_t* columns = pattern.columns.data();
  const auto otherOf = [=](size_t m) { return columns[m] >> shift; };
  Array<RowCursor> cursors(parts * n);
  forEachPart(parts, [&](size_t part) {
    RowCursor* cursor = &cursors[part * n];
    std::fill_n(cursor, n, RowCursor{});
    forEachRowOf(pattern, part, parts, [&](size_t realRow, size_t begin, size_t end) {
      const size_t i = realRow >> shift;
      uint32_t own = 0;
      for (size_t m = begin; m < end; ++m) {
        __builtin_prefetch(&cursor[otherOf(m + LowerPattern::kLookahead)]);
        cursor[otherOf(m)].next += otherOf(m) != i;
        own += otherOf(m) != i;
      }
      cursor[i].next += own;
    });
  });

  uint32_t position = 0;
  for (uint32_t slot = 0; slot < n; ++slot) {
    starts[slot] = position;
    for (size_t part = 0; part < parts; ++part) {
      position += std::exchange(cursors[part * n + order[slot]], {slot, position}).next;
    }
  }
  starts[n] = position;
  entries.resize(position + kLookahead);
  std::fill(entries.begin() + position, entries.end(), Entry{});
  weights.resize(given.empty() ? 0 : entries.size());
  if (!given.empty()) std::fill(weights.begin() + position, weights.end(), 0);

  std::vector<std::vector<DiagonalEntry>> diagonals(parts);
  forEachPart(parts, [&](size_t part) {
    RowCursor* cursor = &cursors[part * n];
    forEachRowOf(pattern, part, parts, [&](size_t realRow, size_t begin, size_t end) {
      const size_t i = realRow >> shift;
      RowCursor own = cursor[i];
      for (size_t m = begin; m < end; ++m) {
        __builtin_prefetch(&cursor[otherOf(m + LowerPattern::kLookahead)]);
        __builtin_prefetch(&entries[cursor[otherOf(m + LowerPattern::kLookahead / 2)].next]);
        const float value = target[m], weight = given.empty() ? 1 : given[m];
        // The real form has Im X_ij in an odd row and an even column, and its negative the other way round.
        const uint32_t imaginary = (realRow ^ columns[m]) & shift;
        const float seenFromRow = imaginary & realRow ? -value : value;
        if (otherOf(m) == i) {
          if (!imaginary) diagonals[part].push_back({own.slot, value, weight});
          continue;
        }
        RowCursor& other = cursor[otherOf(m)];
        if (!given.empty()) weights[own.next] = weights[other.next] = weight;
        entries[own.next++] = {other.slot << shift | imaginary, seenFromRow};
        entries[other.next++] = {own.slot << shift | imaginary, imaginary ? -seenFromRow : value};
      }
      cursor[i] = own;
      if ((realRow & shift) == shift) lowerEnds[own.slot] = own.next;
    });
  });
  for (const auto& found : diagonals) diagonal.insert(diagonal.end(), found.begin(), found.end());
  std::ranges::stable_sort(diagonal, {}, &DiagonalEntry::slot);
}

}  // namespace moco
