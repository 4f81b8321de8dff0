#include "solvers/slot_factor.h"

#include <complex>

#include "linalg/float_product.h"
#include "linalg/gemm.h"
#include "linalg/half_precision.h"
#include "linalg/products.h"
#include "linalg/vector.h"

namespace moco {
namespace {

// Narrower rows would be mostly padding in AVX-512's registers.
constexpr size_t kLeastColumnsForAvx512 = 25;
// A band of rows of about this many floats stays in the second cache. Sums over bands are taken in double precision.
constexpr size_t kBandFloats = 1 << 16, kLeastBandRows = 192, kMostBandRows = 1024;
// Columns in one call, of a product that is wanted only on and below its diagonal.
constexpr size_t kBandColumns = 64;

size_t bandRowsFor(size_t stride) { return std::clamp(kBandFloats / stride, kLeastBandRows, kMostBandRows); }

// What a row times a complex matrix does to its alternating parts.
Array<float> realForm(Field field, ConstView weights, size_t stride) {
  const size_t parts = rowsPerNumber(field);
  Array<float> form(weights.rows * stride, 0);
  for (size_t k = 0; k < weights.rows; k += parts) {
    for (size_t l = 0; l < weights.columns; ++l) {
      float* const block = &form[k * stride + parts * l];
      block[0] = weights(k, l);
      if (parts == 1) continue;
      block[stride + 1] = block[0];
      block[stride] = -(block[1] = weights(k + 1, l));
    }
  }
  return form;
}

}  // namespace

bool SlotFactor::suitsAvx512(size_t width) { return width >= kLeastColumnsForAvx512 && hasAvx512(); }

size_t SlotFactor::strideFor(size_t width) {
  if (width <= kNarrowStride) return kNarrowStride;
  const size_t lanes = suitsAvx512(width) ? 16 : 8;
  return (width + lanes - 1) / lanes * lanes;
}

void SlotFactor::reshape(size_t columns) {
  columns_ = columns;
  stride_ = strideFor(parts() * columns);
  const size_t size = columns > 0 ? (slots() * parts() + 1) * stride_ : 0;
  if (size > values_.size()) {
    values_ = Array<float>();
    // Pages that are never touched cost nothing, and a wide factor is likely to grow.
    values_.resize(stride_ > kLeastColumnsForAvx512 ? size + size / 2 : size);
  }
  if (size > 0) std::fill_n(row(slots()), stride_, 0);
}

SlotFactor::SlotFactor(IndexSpan order, Field field, ConstView u) : order_(order), field_(field) {
  reshape(u.columns);
  if (columns_ == 0) return;
  parallelFor(slots(), parts() * stride_, [&, parts = parts()](size_t begin, size_t end) {
    for (size_t slot = begin; slot < end; ++slot) {
      float* const to = row(slot);
      std::fill(to + parts * columns_, to + stride_, 0);
      for (size_t part = 0; part < parts; ++part) {
        const double* from = u.row(parts * order_[slot] + part);
        for (size_t k = 0; k < columns_; ++k) to[parts * k + part] = from[k];
      }
      finishRow(to);
    }
  });
}

Matrix SlotFactor::firstColumns(size_t count) const {
  Matrix u(slots() * parts(), count);
  if (count == 0) return u;
  parallelFor(slots(), parts() * count, [&, parts = parts()](size_t begin, size_t end) {
    for (size_t slot = begin; slot < end; ++slot) {
      for (size_t part = 0; part < parts; ++part) {
        double* to = u.row(parts * order_[slot] + part);
        for (size_t k = 0; k < count; ++k) to[k] = row(slot)[parts * k + part];
      }
    }
  });
  return u;
}

void SlotFactor::assignProduct(const SlotFactor& u, ConstView weights, size_t spare) {
  reshape(weights.columns + spare);
  placeProduct(u, weights, {0, slots()});
}

void SlotFactor::placeProduct(const SlotFactor& u, ConstView weights, Range slots) {
  if (columns_ == 0) return;
  const Array<float> form = realForm(field_, weights, stride_);
  const size_t bandRows = bandRowsFor(stride_), bands = (slots.end - slots.begin + bandRows - 1) / bandRows;
  const size_t workEach = bandRows * stride_ * (1 + u.stride_ / (2 * kMultiplyAddsPerOperation));
  parallelFor(bands, workEach, [&](size_t begin, size_t end) {
    for (size_t band = begin; band < end; ++band) {
      const size_t first = slots.begin + band * bandRows, count = std::min(bandRows, slots.end - first);
      multiplyFloats({row(first), count, stride_, parts() * stride_},
                     {u.row(first), count, weights.rows, parts() * u.stride_}, false,
                     {form.data(), weights.rows, stride_, stride_});
      for (size_t slot = first; slot < first + count; ++slot) finishRow(row(slot));
    }
  });
}

void SlotFactor::reshapeForHalves(const SlotFactor& u) {
  reshape(u.columns_);
  stride_ /= 2;
  std::fill_n(row(slots()), stride_, 0);
}

void SlotFactor::placeHalves(const SlotFactor& u, Range slots) {
  parallelFor(slots.end - slots.begin, parts() * stride_, [&](size_t begin, size_t end) {
    packHalves(u.row(slots.begin + begin), (end - begin) * parts() * u.stride_, row(slots.begin + begin));
  });
}

Matrix SlotFactor::hermitianPart(const SlotFactor& b, Range slots, bool hermitian) const {
  const size_t width = parts() * columns_, leading = parts() * stride_, bandRows = bandRowsFor(stride_);
  const size_t step = hermitian ? std::min(kBandColumns, stride_) : stride_;
  // Each part has sums of its own, so few parts with checkpoints beat many.
  const size_t count = slots.end - slots.begin,
               work = count * stride_ * (1 + stride_ / (4 * kMultiplyAddsPerOperation));
  const size_t shares = std::min(partsFor(work), 2 * Execution::current().threads()), area = width * stride_;
  Vector sums(shares * area);
  forEachPart(shares, [&](size_t share) {
    const Range range = shareOf(count, share, shares);
    double* const totals = &sums[share * area];
    std::fill_n(totals, area, 0);
    Array<float> band(area);
    for (size_t first = slots.begin + range.begin, end = slots.begin + range.end; first < end; first += bandRows) {
      checkpoint();
      const size_t rows = std::min(bandRows, end - first);
      for (size_t l = 0; l < width; l += step) {
        const size_t columns = std::min(step, stride_ - l), height = width - l;
        multiplyFloats({band.data(), height, columns, columns}, {row(first) + l, rows, height, leading}, true,
                       {b.row(first) + l, rows, columns, leading});
        for (size_t i = 0; i < height; ++i) {
#pragma omp simd
          for (size_t j = 0; j < columns; ++j) totals[(l + i) * stride_ + l + j] += band[i * columns + j];
        }
      }
    }
  });
  for (size_t share = 1; share < shares; ++share) addScaled({sums.data(), area}, 1, {&sums[share * area], area});
  const auto sum = [&](size_t k, size_t l) { return sums[k * stride_ + l]; };
  const auto entry = [&](size_t k, size_t l) -> std::complex<double> {
    if (field_ == Field::kReal) return sum(k, l);
    return {sum(2 * k, 2 * l) + sum(2 * k + 1, 2 * l + 1), sum(2 * k, 2 * l + 1) - sum(2 * k + 1, 2 * l)};
  };
  Matrix out(width, columns_);
  for (size_t k = 0; k < columns_; ++k) {
    for (size_t l = 0; l <= k; ++l) {
      const std::complex<double> value = hermitian ? entry(k, l) : (entry(k, l) + std::conj(entry(l, k))) / 2.0;
      out(parts() * k, l) = out(parts() * l, k) = value.real();
      if (parts() > 1 && l < k) out(2 * l + 1, k) = -(out(2 * k + 1, l) = value.imag());
    }
  }
  return out;
}

}  // namespace moco
