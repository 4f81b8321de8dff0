#pragma once

#include "linalg/dense.h"
#include "linalg/field.h"

// The functions of dense.h over either field. Every argument and result is laid out as field.h says.
namespace moco {

// i A, for a complex A.
Matrix timesI(ConstView a);
// Real columns with the same span: A itself, or [A, iA].
Matrix realSpan(Field field, ConstView a);

// Aᴴ B
Matrix innerProducts(Field field, ConstView a, ConstView b);
Matrix product(Field field, ConstView a, ConstView m);
void addProduct(Field field, View out, double weight, ConstView a, ConstView m);
// Aᴴ
Matrix transposed(Field field, ConstView a);
// The identity that takes this many real rows.
Matrix identity(Field field, size_t rows);

Eigenpairs lowestDenseEigenpairs(Field field, ConstView a, size_t count);
Eigenpairs leadingEigenpairs(Field field, ConstView a, double cutoff);
Eigenpairs principalAxes(Field field, ConstView u);
// The same from UᴴU.
Eigenpairs principalAxesOfGram(Field field, ConstView gram);
Matrix orthonormalBasis(Field field, ConstView a);

}  // namespace moco
