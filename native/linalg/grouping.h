#pragma once

#include <numeric>

#include "runtime/parallel.h"

namespace moco {

// Items sorted by a small integer key: group g is order[starts[g]] … order[starts[g + 1] − 1], in their first order.
struct Grouping {
  Indices starts, order;
};

// A threaded, stable counting sort of the items [0, count) by keyOf(item) < groups. placed(item, position) lets the
// caller move an item's data in the same pass.
template <class KeyOf, class Placed>
Grouping groupBy(size_t count, size_t groups, KeyOf keyOf, Placed placed) {
  constexpr size_t kBetweenCheckpoints = 1 << 16;
  const size_t parts = std::min({partsFor(count), Execution::current().threads(), 1 + count / (groups + 1)});
  Indices cursors(parts * groups);
  const auto forEachItem = [&](auto prepare, auto visit) {
    forEachPart(parts, [&](size_t part) {
      uint32_t* cursor = cursors.data() + part * groups;
      prepare(cursor);
      const auto [begin, end] = shareOf(count, part, parts);
      for (size_t item = begin; item < end; ++item) {
        if (item % kBetweenCheckpoints == 0) checkpoint();
        visit(item, cursor[keyOf(item)]++);
      }
    });
  };
  forEachItem([&](uint32_t* cursor) { std::fill_n(cursor, groups, 0); }, [](size_t, uint32_t) {});

  Grouping grouping{Indices(groups + 1), Indices(count)};
  uint32_t position = 0;
  for (size_t group = 0; group < groups; ++group) {
    grouping.starts[group] = position;
    for (size_t part = 0; part < parts; ++part) position += std::exchange(cursors[part * groups + group], position);
  }
  grouping.starts[groups] = position;

  forEachItem([](uint32_t*) {},
              [&](size_t item, uint32_t place) {
                grouping.order[place] = item;
                placed(item, place);
              });
  return grouping;
}

// The same on one thread, for many short runs, with positions from `first` on. `starts` is reused between them, and is
// left with each group's first position.
template <class KeyOf, class Placed>
void groupRun(size_t first, size_t count, size_t groups, std::vector<uint32_t>& starts, KeyOf keyOf, Placed placed) {
  starts.assign(groups + 2, 0);
  starts[0] = first;
  for (size_t item = 0; item < count; ++item) ++starts[keyOf(item) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (size_t item = 0; item < count; ++item) placed(item, starts[keyOf(item) + 1]++);
}

// The groups that make up one of `parts` shares of about equal numbers of items.
inline Range balancedShare(IndexSpan starts, size_t part, size_t parts) {
  const size_t groups = starts.size() - 1;
  const auto boundary = [&](size_t index) -> size_t {
    if (index == parts) return groups;
    return std::lower_bound(starts.begin(), starts.end(), starts.back() * index / parts) - starts.begin();
  };
  return {boundary(part), boundary(part + 1)};
}

}  // namespace moco
