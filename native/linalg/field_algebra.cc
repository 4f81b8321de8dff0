#include "linalg/field_algebra.h"

#include "linalg/hermitian_eigenpairs.h"
#include "linalg/vector.h"

namespace moco {
namespace {

// Eigenvalues of a Gram matrix below this share of the largest are rounding error.
constexpr double kGramNoise = 1e-14;

// The real parts of a complex matrix for part 0, and the imaginary ones for part 1.
ConstView partOfComplex(ConstView a, size_t part) { return {a.row(part), a.rows / 2, a.columns, 2 * a.stride}; }

}  // namespace

Matrix timesI(ConstView a) {
  Matrix out(a.rows, a.columns);
  parallelFor(a.rows / 2, 2 * a.columns, [&](size_t begin, size_t end) {
    for (size_t i = 2 * begin; i < 2 * end; i += 2) {
      for (size_t j = 0; j < a.columns; ++j) out(i, j) = -a(i + 1, j), out(i + 1, j) = a(i, j);
    }
  });
  return out;
}

Matrix realSpan(Field field, ConstView a) { return field == Field::kReal ? Matrix(a) : sideBySide(a, timesI(a)); }

Matrix innerProducts(Field field, ConstView a, ConstView b) {
  if (field == Field::kReal) return innerProducts(a, b);
  Matrix out(2 * a.columns, b.columns);
  if (a.columns == 0) return out;
  const Matrix real = innerProducts(a, b), plus = innerProducts(partOfComplex(a, 0), partOfComplex(b, 1)),
               minus = innerProducts(partOfComplex(a, 1), partOfComplex(b, 0));
  for (size_t i = 0; i < a.columns; ++i) {
    for (size_t j = 0; j < b.columns; ++j) out(2 * i, j) = real(i, j), out(2 * i + 1, j) = plus(i, j) - minus(i, j);
  }
  return out;
}

void addProduct(Field field, View out, double weight, ConstView a, ConstView m) {
  if (field == Field::kReal) return addProduct(out, weight, a, m);
  if (m.rows == 0) return;
  const auto partOfOut = [&](size_t part) { return View{out.row(part), out.rows / 2, out.columns, 2 * out.stride}; };
  addProduct(out, weight, a, partOfComplex(m, 0));
  addProduct(partOfOut(0), -weight, partOfComplex(a, 1), partOfComplex(m, 1));
  addProduct(partOfOut(1), weight, partOfComplex(a, 0), partOfComplex(m, 1));
}

Matrix product(Field field, ConstView a, ConstView m) {
  Matrix out(a.rows, m.columns);
  addProduct(field, out, 1, a, m);
  return out;
}

Matrix transposed(Field field, ConstView a) {
  if (field == Field::kReal) return transposed(a);
  Matrix out(2 * a.columns, a.rows / 2);
  parallelFor(a.rows / 2, 2 * a.columns, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      for (size_t j = 0; j < a.columns; ++j) out(2 * j, i) = a(2 * i, j), out(2 * j + 1, i) = -a(2 * i + 1, j);
    }
  });
  return out;
}

Matrix identity(Field field, size_t rows) {
  Matrix out(rows, rows / rowsPerNumber(field));
  for (size_t j = 0; j < out.columns(); ++j) out(j * rowsPerNumber(field), j) = 1;
  return out;
}

Eigenpairs lowestDenseEigenpairs(Field field, ConstView a, size_t count) {
  return field == Field::kReal ? lowestDenseEigenpairs(a, count) : lowestHermitianEigenpairs(a, count);
}

Eigenpairs leadingEigenpairs(Field field, ConstView a, double cutoff) {
  if (field == Field::kReal) return leadingEigenpairs(a, cutoff);
  if (a.columns == 0) return {};
  Matrix negated(a);
  scale(negated.flat(), -1);
  Eigenpairs all = lowestHermitianEigenpairs(negated, a.columns);
  scale(all.values, -1);
  const double least = std::max(cutoff * all.values.front(), 0.0);
  return lowestOf(all, std::ranges::count_if(all.values, [&](double value) { return value > least; }));
}

Eigenpairs principalAxes(Field field, ConstView u) { return principalAxesOfGram(field, innerProducts(field, u, u)); }

Eigenpairs principalAxesOfGram(Field field, ConstView gram) { return leadingEigenpairs(field, gram, kGramNoise); }

Matrix orthonormalBasis(Field field, ConstView a) {
  const auto whitened = [&](ConstView u) { return product(field, u, whitening(principalAxes(field, u))); };
  // One pass leaves an error of ε·cond(A)²; the second starts from a condition number near 1.
  return whitened(whitened(a));
}

}  // namespace moco
