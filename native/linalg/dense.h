#pragma once

#include <functional>

#include "linalg/matrix.h"
#include "runtime/parallel.h"

// Dense products, threaded over the rows of tall blocks, and dense eigenproblems.
namespace moco {

// Aᵀ B
Matrix innerProducts(ConstView a, ConstView b);
// A M
Matrix product(ConstView a, ConstView m);
// out += weight · A M
void addProduct(View out, double weight, ConstView a, ConstView m);
// A x, out += weight · A x, and Aᵀ y
Vector times(ConstView a, ConstSpan x);
void addTimes(Span out, double weight, ConstView a, ConstSpan x);
Vector transposeTimes(ConstView a, ConstSpan y);
Matrix transposed(ConstView a);
Matrix identity(size_t n);

struct Eigenpairs {
  std::vector<double> values;
  Matrix vectors;  // One column for each value.
};

// All the eigenvalues of a symmetric matrix, lowest first, and the vectors of those from `first` on.
struct PartialEigenpairs {
  std::vector<double> values;
  size_t first;
  Matrix vectors;
};
// Given all the eigenvalues, it says whose vectors are wanted.
using EigenvectorChoice = std::function<Range(ConstSpan values)>;

// Of a large matrix, a vector that is not wanted saves its share of about half of the time.
PartialEigenpairs partialEigenpairs(ConstView a, const EigenvectorChoice& choose);
// The negative values or the positive ones, whichever are fewer.
Range smallerSideOfZero(ConstSpan values);
// All pairs of a symmetric matrix, lowest first.
Eigenpairs symmetricEigenpairs(ConstView a);
// The lowest `count` of them, from 1 to all.
Eigenpairs lowestDenseEigenpairs(ConstView a, size_t count);
Eigenpairs lowestOf(const Eigenpairs& all, size_t count);
// The pairs of a positive semidefinite matrix that exceed `cutoff` times the largest, largest first.
Eigenpairs leadingEigenpairs(ConstView a, double cutoff);
// The pairs of UᵀU above rounding, largest first. U times their vectors has orthogonal columns and the same U Uᵀ.
Eigenpairs principalAxes(ConstView u);
// From positive pairs of UᵀU, the W for which U W has orthonormal columns.
Matrix whitening(Eigenpairs gram);
// Orthonormal columns with the span of A's, less what rounding hides.
Matrix orthonormalBasis(ConstView a);

}  // namespace moco
