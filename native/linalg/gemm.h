#pragma once

#include "linalg/matrix_ref.h"

// The product on one thread, under all the dense factorisations. Others call linalg/products.h.
namespace moco {

// With `lower`, entries (i, j) with i < j are neither read nor written.
enum class Entries { all, lower };

// C ← α A B + β C. With β = 0, C is not read.
void gemm(MatrixRef c, double alpha, Operand a, Operand b, double beta, Entries entries = Entries::all);

// The same for a band of rows of a lower triangular result, which begins at row `firstRow`.
void gemmLowerBand(MatrixRef band, size_t firstRow, double alpha, Operand a, Operand b, double beta);

// The two ways in which `gemm` is done. The second needs `hasAvx512()`.
void gemmByBlas(MatrixRef c, double alpha, Operand a, Operand b, double beta, Entries entries);
void gemmByAvx512(MatrixRef c, double alpha, Operand a, Operand b, double beta, Entries entries);

inline bool hasAvx512() {
#if defined(__x86_64__)
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl");
#else
  return false;
#endif
}

// to ← from, on one thread. They do not overlap.
void copyEntries(MatrixRef to, Operand from);

}  // namespace moco
