#pragma once

#include "linalg/field.h"
#include "linalg/grouping.h"
#include "operators/entry_kernels.h"

namespace moco {

// The rows of a pattern, colour by colour: no two of a colour share an entry. A row's place in `order` is its "slot".
// Over the complex numbers the pattern is one of X's real form, and two of its rows make one here.
Grouping colourRows(const LowerPattern& pattern, Field field);

// Measurements of entries as each row sees them: both triangles, by slot, in single precision.
struct EntryRows {
  struct Entry {
    // A slot. Over the complex numbers, 2s stands for the row in slot s, and 2s + 1 for that row times −i.
    uint32_t other;
    float target;
  };
  struct DiagonalEntry {
    uint32_t slot;
    float target, weight;
  };
  // `entries` and `weights` end with this many spare zeros, so that kernels and prefetching may read ahead.
  static constexpr size_t kLookahead = 72;

  // `target` and `weights` are in the pattern's order. No weights means all ones.
  EntryRows(const LowerPattern& pattern, Field field, IndexSpan order, ConstSpan target, ConstSpan weights);

  size_t rows() const { return starts.size() - 1; }
  size_t bytes() const { return sizeof(Entry) * entries.size() + sizeof(float) * weights.size(); }

  Indices starts;
  // Where each row's entries of the lower triangle end. Those come first.
  Indices lowerEnds;
  Array<Entry> entries;
  Array<float> weights;
  // By slot.
  std::vector<DiagonalEntry> diagonal;
};

}  // namespace moco
