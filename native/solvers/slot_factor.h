#pragma once

#include "linalg/field.h"
#include "linalg/matrix.h"
#include "runtime/parallel.h"

namespace moco {

// A tall matrix as sweeps of the rows want it: in single precision, by slots, in whole registers, and with a row of
// zeros after the last. A complex row alternates its two parts, and is followed by itself times −i. Matrices that cross
// this interface are laid out as field.h says.
class SlotFactor {
 public:
  static constexpr size_t kNarrowStride = 4;
  // Floats in a row of this many real numbers.
  static size_t strideFor(size_t width);
  static bool suitsAvx512(size_t width);

  // It borrows `order`, the row in each slot.
  SlotFactor(IndexSpan order, Field field, ConstView u);
  // One of no columns, with the same rows.
  SlotFactor sibling() const { return {order_, field_, {}}; }
  // Leaves the rows uninitialised. The memory is kept if it will do, since fresh pages cost as much as a product.
  void reshape(size_t columns);

  Field field() const { return field_; }
  size_t parts() const { return rowsPerNumber(field_); }
  size_t slots() const { return order_.size(); }
  size_t columns() const { return columns_; }
  size_t stride() const { return stride_; }
  float* row(size_t slot) { return &values_[slot * parts() * stride_]; }
  const float* row(size_t slot) const { return &values_[slot * parts() * stride_]; }
  BasicView<const float> view() const { return {values_.data(), slots() * parts(), columns_ * parts(), stride_}; }
  // Call after changing a row.
  void finishRow(float* row) const {
    if (field_ == Field::kReal) return;
#pragma omp simd
    for (size_t k = 0; k < stride_; k += 2) row[stride_ + k] = row[k + 1], row[stride_ + k + 1] = -row[k];
  }

  Matrix firstColumns(size_t count) const;
  // Becomes another matrix times `weights`, followed by `spare` columns of zeros.
  void assignProduct(const SlotFactor& u, ConstView weights, size_t spare = 0);
  // The same in some slots only, and in its present shape.
  void placeProduct(const SlotFactor& u, ConstView weights, Range slots);
  // Takes the shape of another matrix in half precision, with half of its stride. Only `view` and the next may follow.
  void reshapeForHalves(const SlotFactor& u);
  void placeHalves(const SlotFactor& u, Range slots);
  // The Hermitian part of Uᴴ B over some slots. It takes half the time if there is known to be no other part.
  Matrix hermitianPart(const SlotFactor& b, Range slots, bool hermitian) const;
  Matrix gram() const { return hermitianPart(*this, {0, slots()}, true); }

 private:
  IndexSpan order_;
  Field field_;
  size_t columns_ = 0, stride_ = 0;
  Array<float> values_;
};

}  // namespace moco
