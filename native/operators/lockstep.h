#pragma once

#include "runtime/parallel.h"

namespace moco {

// Each entry of a sparse row fetches a row of a factor. If the factor is far larger than the caches, a cohort of long
// rows that advance together through their entries, in the order of the columns, finds most of those fetched by
// another.
struct Lockstep {
  // For `rows` rows with `entries` entries in all, which fetch from `fetched` rows of `rowBytes`. Each row of a
  // cohort keeps `ownRows` of that size at hand.
  static Lockstep plan(size_t rows, size_t entries, size_t fetched, size_t rowBytes, size_t ownRows = 1) {
    constexpr size_t kCachedBytes = 24 << 20, kPhaseBytes = 512 << 10, kCohortBytes = 4 << 20;
    // A part of the work should fetch each row this often.
    constexpr size_t kFetches = 4;
    // Fewer, on average, would not repay fetching the row's own sums.
    constexpr size_t kEntriesPerVisit = 24;
    const size_t bytes = fetched * rowBytes;
    if (bytes <= kCachedBytes || rows == 0 || entries < kLeastEntries * rows) return {};
    const size_t cohort = kCohortBytes / (ownRows * rowBytes), threads = Execution::current().threads();
    if (cohort * entries < rows * fetched) return {};
    return {cohort, std::min(bytes / kPhaseBytes, entries / (rows * kEntriesPerVisit)),
            threads * (1 + entries / (threads * kFetches * fetched))};
  }

  // Shorter rows have too little to do in each phase.
  static constexpr size_t kLeastEntries = 256;

  // The most rows in a cohort, the phases that it takes, and the most parts that the work should be made into.
  size_t cohort = 1, phases = 1, mostParts = SIZE_MAX;

  // visit(row, some of its entries) until all of a cohort's are done. A row's are split at multiples of `Grain`.
  template <size_t Grain, class Visit>
  void advance(const uint32_t* starts, const uint32_t* ends, Range rows, Visit visit) const {
    constexpr size_t kWhole = size_t{1} << 20;
    for (size_t phase = 1, from = 0; phase <= phases; ++phase) {
      if (phase % 16 == 0) checkpoint();
      const size_t to = phase == phases ? kWhole : kWhole * phase / phases;
      for (size_t i = rows.begin; i < rows.end; ++i) {
        const size_t first = starts[i], count = ends[i] - first, grains = (count + Grain - 1) / Grain;
        const Range entries{first + grains * from / kWhole * Grain,
                            first + std::min(grains * to / kWhole * Grain, count)};
        if (entries.begin < entries.end) visit(i, entries);
      }
      from = to;
    }
  }
};

}  // namespace moco
