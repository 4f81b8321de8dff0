#pragma once

#include <memory>

#include "linalg/symmetric_matrix.h"

namespace moco {

class Operator;

// Follows a factor U down a descent. An operator that works through a transform of U overrides it to keep that
// transform up to date instead of repeating it.
class FactorTracker {
 public:
  explicit FactorTracker(const Operator& map) : map_(map) {}
  virtual ~FactorTracker() = default;

  // As Operator::applyAlong.
  virtual void expand(ConstView u, ConstView direction, Span first, Span second);
  // U has moved by `step` times the direction last expanded.
  virtual void moved(double /*step*/) {}
  // out += G*(y) U
  virtual void addAdjointProduct(ConstSpan y, ConstView u, View out);

 private:
  const Operator& map_;
};

// The paper's G, from symmetric n × n matrices to d measurements. Immutable, so solves can share one.
class Operator {
 public:
  Operator(size_t n, size_t d) : n_(n), d_(d) {}
  virtual ~Operator() = default;

  size_t n() const { return n_; }
  size_t d() const { return d_; }
  // Measurement i here is the caller's measurement order()[i]. Empty when the two agree.
  virtual IndexSpan order() const { return {}; }
  // The caller's operator is this one times `gain`, a power of four that keeps the arithmetic in range.
  virtual double gain() const { return 1; }

  // out = G(U Uᵀ), for one or more columns.
  virtual void apply(ConstView u, Span out) const = 0;
  // G((U + tD)(U + tD)ᵀ) = G(U Uᵀ) + t · first + t² · second
  virtual void applyAlong(ConstView u, ConstView direction, Span first, Span second) const;
  // G*(y), valid while y and this operator are.
  virtual std::unique_ptr<SymmetricMatrix> adjoint(ConstSpan y) const = 0;
  // A copy of it that borrows nothing, if dozens of products with a vector would repay one; otherwise null.
  virtual std::unique_ptr<SymmetricMatrix> copiedAdjoint(ConstSpan /*y*/) const { return nullptr; }
  // Adds an estimate of Σ_m weights_m (∂G(U Uᵀ)_m / ∂U_ik)², the Gauss–Newton diagonal, to out_ik.
  virtual void addCurvature(ConstSpan weights, ConstView u, View out) const;
  virtual std::unique_ptr<FactorTracker> track(ConstView /*u*/) const { return std::make_unique<FactorTracker>(*this); }

 protected:
  // out_ik += rate · ‖column k of U‖²
  void addUniformCurvature(double rate, ConstView u, View out) const;

 private:
  size_t n_, d_;
};

}  // namespace moco
