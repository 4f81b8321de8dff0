#pragma once

#include "linalg/random.h"
#include "linalg/symmetric_matrix.h"
#include "linalg/tridiagonal.h"
#include "solvers/krylov_basis.h"
#include "solvers/orthogonality.h"

namespace moco {

struct RitzPairs {
  std::vector<double> values, residuals;
  Matrix weights;  // The Ritz vectors in the current basis.
};

// Implicitly restarted Lanczos for the low end of a spectrum, on the complement of some locked orthonormal vectors.
// The caller advances it until its own rule is met.
//
// A small residual shows that a Ritz value is near some eigenvalue, not the lowest. That takes a second argument. Each
// basis vector is p(A)v for a known polynomial p and the random start v, and has length 1. So a unit
// eigenvector x of eigenvalue λ has |xᵀv|·|p(λ)| ≤ 1, and where |p| is large there is either no eigenvalue or an
// improbably small xᵀv.
class Lanczos {
 public:
  // The chance, over the start vector, that an eigenvalue lies below `floor()`, whatever the matrix.
  static constexpr double kRisk = 1e-4;

  // `locked` is n × q, with q < n. The basis is sized for `wanted` pairs.
  Lanczos(const SymmetricMatrix& matrix, ConstView locked, size_t wanted, Random random);
  // Keeps only the last two vectors, and so never restarts or reorthogonalises. Ritz values may then repeat, but the
  // floor needs no orthogonality. Steps are several times cheaper on a very sparse matrix; vectors cost a second run.
  // The start is orthogonal to `avoided`, a few orthonormal eigenvectors that the results then leave out. It borrows
  // them.
  Lanczos(const SymmetricMatrix& matrix, Random random, ConstView avoided = {});

  // From now on, saves work on the basis at the price of errors of about this size, which `rounding()` then counts.
  void tolerate(double error) { tolerated_ = error; }
  // Takes one step, or a few when steps are cheaper than looking at the result. Not after `exhausted()`.
  void advance();
  // Takes at least one step and at most this many. It stops when the basis is full, where looking at the result is
  // free, since a restart needs it anyway.
  void advanceBy(size_t steps);
  // Whether the basis spans the whole complement, which makes every Ritz pair exact.
  bool exhausted() const { return keepsBasis() ? projected_.size() == dimension_ : brokeDown_; }
  size_t matvecs() const { return matvecs_; }
  // Within a small factor of the norm of the matrix.
  double normEstimate() const { return normEstimate_; }
  // The size of rounding errors in eigenvalues.
  double rounding() const;

  // The lowest `count`, or as many as there are yet.
  RitzPairs lowest(size_t count) const;
  size_t ritzValuesBelow(double x) const;
  Matrix vectors(ConstView weights) const;
  bool excludesEigenvaluesBelow(double x, double risk = kRisk) const;
  // The highest x that the above holds for, at the usual risk.
  double floor() const;

 private:
  bool keepsBasis() const { return kept_ > 0; }
  Span vector(size_t j) { return basis_.vector(keepsBasis() ? j : j % 3); }
  double stepRounding() const;
  const Eigenpairs& atLeastLowest(size_t count) const;
  void start(double length);
  void step();
  double cleanedLength(size_t j, double length);
  void restart();
  double drawVector(size_t j);

  const SymmetricMatrix& matrix_;
  size_t dimension_, capacity_, kept_;
  Random seed_, random_;
  ConstView avoided_{};
  KrylovBasis basis_;
  Tridiagonal projected_;
  // The lowest pairs of `projected_`, as many as have been worked out since the last step.
  mutable Eigenpairs known_;
  size_t matvecs_ = 0;
  double normEstimate_ = 0;
  OrthogonalityEstimate overlaps_;
  // Reorthogonalising late departs from the recurrence that `projected_` records. `departure_` is the size of all that.
  double tolerated_ = 0, departure_ = 0;
  // The newest p's roots are the current Ritz values and those that restarts discarded. Its size must exceed
  // exp(logThreshold_), which includes p's normalisation.
  std::vector<double> discarded_;
  double logThreshold_ = 0;
  // Set once the Krylov space of the start is invariant: it then holds every distinct eigenvalue.
  bool brokeDown_ = false;
};

}  // namespace moco
