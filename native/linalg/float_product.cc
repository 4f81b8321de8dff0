#include "linalg/float_product.h"

#include <algorithm>

#include "linalg/blas.h"
#include "linalg/gemm.h"
#include "linalg/lanes.h"

namespace moco {
namespace {

// OpenBLAS runs the kernels of an older processor on those that it does not know, at half the speed of this one.
#if defined(__x86_64__)
using FloatRegister [[gnu::vector_size(64)]] = float;
constexpr size_t kFloatLanes = 16, kFloatTileRows = 6, kFloatTileRegisters = 4;
// A panel of B that is this deep stays in the first cache.
constexpr size_t kPanelDepth = 128;

struct FloatPanel {
  BasicView<float> c;
  const float *a, *b;
  size_t aRowStep, aDepthStep, bStride, depth;
  bool adds;
};

template <size_t Registers>
[[gnu::target("avx512f"), gnu::flatten]] void multiplyPanel(const FloatPanel panel) {
  FloatRegister packed[kPanelDepth][Registers];
  for (size_t k = 0; k < panel.depth; ++k) std::memcpy(packed[k], panel.b + k * panel.bStride, sizeof packed[k]);
  for (size_t i = 0; i < panel.c.rows; i += kFloatTileRows) {
    const float* rows[kFloatTileRows];
#pragma GCC unroll 6
    for (size_t r = 0; r < kFloatTileRows; ++r) {
      const size_t row = std::min(i + r, panel.c.rows - 1);
      rows[r] = panel.a + row * panel.aRowStep;
#pragma GCC unroll 4
      for (size_t j = 0; j < Registers; ++j) __builtin_prefetch(panel.c.row(row) + j * kFloatLanes, 1);
    }
    FloatRegister sums[kFloatTileRows][Registers] = {};
    for (size_t k = 0, at = 0; k < panel.depth; ++k, at += panel.aDepthStep) {
#pragma GCC unroll 6
      for (size_t r = 0; r < kFloatTileRows; ++r) {
#pragma GCC unroll 4
        for (size_t j = 0; j < Registers; ++j) sums[r][j] += rows[r][at] * packed[k][j];
      }
    }
#pragma GCC unroll 6
    for (size_t r = 0; r < kFloatTileRows; ++r) {
      if (i + r >= panel.c.rows) break;
#pragma GCC unroll 4
      for (size_t j = 0; j < Registers; ++j) {
        float* const to = panel.c.row(i + r) + j * kFloatLanes;
        store(to, panel.adds ? sums[r][j] + load<FloatRegister>(to) : sums[r][j]);
      }
    }
  }
}

void multiplyFloatsByAvx512(BasicView<float> c, BasicView<const float> a, bool transposed, BasicView<const float> b) {
  constexpr void (*kKernels[])(FloatPanel) = {multiplyPanel<1>, multiplyPanel<2>, multiplyPanel<3>, multiplyPanel<4>};
  const size_t rowStep = transposed ? 1 : a.stride, depthStep = transposed ? a.stride : 1;
  const size_t layers = (b.rows + kPanelDepth - 1) / kPanelDepth, depth = (b.rows + layers - 1) / layers;
  for (size_t k = 0; k < b.rows; k += depth) {
    for (size_t j = 0; j < c.columns; j += kFloatTileRegisters * kFloatLanes) {
      const size_t registers = std::min(kFloatTileRegisters, (c.columns - j) / kFloatLanes);
      kKernels[registers - 1]({{c.data + j, c.rows, registers * kFloatLanes, c.stride},
                               a.data + k * depthStep,
                               b.row(k) + j,
                               rowStep,
                               depthStep,
                               b.stride,
                               std::min(depth, b.rows - k),
                               k > 0});
    }
  }
}
#endif

}  // namespace

[[gnu::noinline]] void multiplyFloats(BasicView<float> c, BasicView<const float> a, bool transposed,
                                      BasicView<const float> b) {
#if defined(__x86_64__)
  if (hasAvx512() && c.columns % kFloatLanes == 0 && b.rows > 0) return multiplyFloatsByAvx512(c, a, transposed, b);
#endif
  blas(cblas_sgemm, CblasRowMajor, transposed ? CblasTrans : CblasNoTrans, CblasNoTrans, c.rows, c.columns, b.rows, 1,
       a.data, a.stride, b.data, b.stride, 0, c.data, c.stride);
}

}  // namespace moco
