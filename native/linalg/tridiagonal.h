#pragma once

#include "linalg/dense.h"

namespace moco {

// A symmetric tridiagonal matrix. offDiagonal[i] joins rows i and i + 1, so the last one points out of the matrix,
// as it does in a Lanczos factorisation.
struct Tridiagonal {
  std::vector<double> diagonal, offDiagonal;

  size_t size() const { return diagonal.size(); }
  Eigenpairs lowestEigenpairs(size_t count) const;
  Eigenpairs allEigenpairs() const;
  // For an x below every eigenvalue, the logarithm of the largest det(T_j − x I) |β_{j+1} ⋯ β_k| over the leading
  // blocks T_j, which is the largest of Lanczos's polynomials at x, times β_1 ⋯ β_k. For any other x, −∞.
  double logLargestPolynomialBelow(double x) const;

  // Turns diag(values), joined by `coupling` to one further row, into a tridiagonal matrix joined to that row by its
  // last off-diagonal entry alone. Returns the rotation that does it.
  Matrix assignFromArrow(ConstSpan values, ConstSpan coupling);
};

}  // namespace moco
