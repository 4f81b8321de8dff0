#include "binding/predictions.h"

#include "binding/values.h"
#include "linalg/vectorised.h"

namespace moco::binding {
namespace {

// It reads the factor in place: a copy for a background job would take longer than the products.
Napi::Value rowProducts(const Napi::CallbackInfo& info) {
  const ConstSpan factor = toSpan(info[0]), pairs = toSpan(info[2]);
  const size_t rank = toSize(info[1]), rows = rank > 0 ? factor.size() / rank : 0;
  Vector products(pairs.size() / 2);
  const auto rowAt = [&](double index) {
    require(rank == 0 || (index >= 0 && index < rows), "rows of the factor");
    return factor.data() + (rank > 0 ? size_t(index) * rank : 0);
  };
  vectorised([&] {
    for (size_t m = 0; m < products.size(); ++m) {
      const double *left = rowAt(pairs[2 * m]), *right = rowAt(pairs[2 * m + 1]);
      double sum = 0;
#pragma omp simd simdlen(16) reduction(+ : sum)
      for (size_t k = 0; k < rank; ++k) sum += left[k] * right[k];
      products[m] = sum;
    }
  });
  return toTypedArray(info.Env(), products);
}

}  // namespace

void definePredictions(Napi::Object exports) { define(exports, "rowProducts", rowProducts); }

}  // namespace moco::binding
