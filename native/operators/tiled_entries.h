#pragma once

#include "linalg/symmetric_matrix.h"
#include "operators/entry_kernels.h"
#include "runtime/parallel.h"

namespace moco {

// ½ (L + Lᵀ) for a pattern with so many rows that each entry of a product would miss the caches. It is a copy of the
// entries, 12 bytes each, and takes as long to make as a few products. They lie in bands of rows that stay in a cache,
// and within a band in the order of their columns, which are then read in sequence.
class TiledEntries final : public SymmetricMatrix {
 public:
  static bool suits(const LowerPattern& pattern);
  TiledEntries(const LowerPattern& pattern, ConstSpan values);
  void addProduct(ConstView v, View out) const override;

 private:
  struct Tile {
    uint32_t firstRow, firstColumn, begin, end;
  };
  // One thread's rows.
  struct Share {
    Range rows;
    std::vector<Tile> tiles;
  };

  void fillBand(const LowerPattern& pattern, ConstSpan given, Range rows, std::vector<Tile>& tiles);
  void sortByColumn(std::span<const Tile> tiles);
  void addVectorProduct(ConstSpan v, Span out) const;

  std::vector<Share> shares_;
  // An entry's row and column within its tile, in the high and the low bits.
  Indices places_;
  Vector values_;
};

}  // namespace moco
