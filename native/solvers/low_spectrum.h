#pragma once

#include <optional>

#include "linalg/field.h"
#include "linalg/random.h"
#include "linalg/symmetric_matrix.h"

namespace moco {

struct SpectrumGoal {
  // The most descent directions to return.
  size_t directions = 1;
  // Whether those that `countSteep` rejects are of no use.
  bool steepOnly = false;
  // The lowest pair's residual, relative to its eigenvalue.
  double tolerance = 0.05;
  // Once λ_min is shown to be above this, nothing more is wanted.
  std::optional<double> sufficient{};
  // Whether the session's factor nearly spans a null space of the matrix.
  bool deflate = false;
  // Products to spend. Without a basis, a run that may still reach `sufficient` goes on past this.
  size_t budget = 3000;
  // Without a basis, directions cost a second run, which only Ritz values below this repay.
  double worthFollowing = 0;
  // Without a basis, whether success is worth the steps that make it `confirmed`. With one it always is.
  bool confirm = false;
  // Over the complex numbers a direction v stands for iv too. A Krylov space holds only one of the two anyway.
  Field field = Field::kReal;
};

// Line 5 of Algorithm 2, with the evidence for it.
struct LowSpectrum {
  // floor ≤ λ_min ≤ estimate, the first but for Lanczos::kRisk.
  double floor = 0, estimate = 0;
  // The Ritz value less its residual, and lower still if `floor` would be more than 10% below it.
  double lambda = 0;
  // The size of rounding errors in these three.
  double rounding = 0;
  // Whether a dense solver gave them, so that no random start is involved.
  bool exact = false;
  // Whether λ_min is above the goal's `sufficient` but for the square of Lanczos::kRisk, as if two runs had shown it.
  bool confirmed = false;
  // Orthonormal, with negative Rayleigh quotients, lowest first.
  Matrix directions{};
  std::vector<double> quotients{};
  size_t matvecs = 0;

  // `value`, or less if the floor would be too far below it.
  static double cautiousValue(double value, double floor);

  void scaleValues(double unit) {
    for (double* value : {&floor, &estimate, &lambda, &rounding}) *value *= unit;
  }
};

// How many directions to take. Those that are flat, or lie beyond a clear gap, are often noise, which the greedy step
// would be slow to remove again. Those above `sufficient` do not hold up the end.
size_t countSteep(const std::vector<double>& quotients, double sufficient);

// `known` has any number of columns that nearly span a null space. The result is safe even if they do not.
LowSpectrum examineLowSpectrum(const SymmetricMatrix& matrix, Matrix known, const SpectrumGoal& goal, Random random);

// For spectra that crowd towards zero, where Deflation's bound gains nothing and thousands of cheap steps are the way.
// It leaves out the orthonormal eigenvectors in `avoided`.
LowSpectrum examineCrowdedSpectrum(const SymmetricMatrix& matrix, const SpectrumGoal& goal, Random random,
                                   ConstView avoided = {});

// The same findings from a matrix that is stored whole.
LowSpectrum examineDenseSpectrum(ConstView matrix, size_t directions, Field field = Field::kReal);

}  // namespace moco
