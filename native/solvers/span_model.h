#pragma once

#include <vector>

#include "linalg/field_algebra.h"
#include "solvers/heavy_entries.h"

namespace moco {

// A quadratic model of the objective at Z + E, for a small diagonal Z ⪰ 0:
//   ⟨slope, E⟩ + ½ Σ spread_k spread_l |E_kl|² + ½ (the heavy entries' curvature along E).
// The units are such that the whole curvature along each diagonal entry is about 1.
struct SpanModel {
  Field field;
  std::vector<double> diagonal;
  Matrix slope;
  std::vector<double> spread;
  HeavyEntries heavy;

  struct Minimum {
    Matrix change;
    // Of Z + change before its negative eigenvalues were cut off, lowest first.
    Eigenpairs pairs;
    // How many of them are not positive.
    size_t cut = 0;
  };
  // Over Z + E ⪰ 0, with the slope taken `length` times. Exact without heavy entries, where the spreads must be 1.
  Minimum minimise(double length) const;

  // It takes at most this many products with the heavy entries.
  static constexpr size_t kMostIterations = 120;
};

// D A D, for a Hermitian A and a real diagonal D.
void scaleBothSides(Field field, View a, const std::vector<double>& factors);
void scaleRows(Field field, View a, const std::vector<double>& factors);

}  // namespace moco
