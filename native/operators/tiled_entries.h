#pragma once

#include "linalg/symmetric_matrix.h"
#include "operators/entry_kernels.h"
#include "runtime/parallel.h"

namespace moco {

// ½ (L + Lᵀ) for a pattern with so many rows that each entry of a product would miss every cache. It is a copy of the
// entries, 12 bytes each, tile by tile, and takes as long to make as a few products.
class TiledEntries final : public SymmetricMatrix {
 public:
  static bool suits(const LowerPattern& pattern);
  // It borrows both.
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

  void fill(Share& share);

  const LowerPattern& pattern_;
  ConstSpan given_;
  std::vector<Share> shares_;
  // An entry's row and column within its tile, in the high and the low bits.
  Indices places_;
  Vector values_;
};

}  // namespace moco
