#pragma once

#include "solvers/low_spectrum.h"

namespace moco {

// A look at a crowded spectrum, with the help of columns that are roughly its lowest eigenvectors. They only help
// towards a negative `sufficient`, σ, and the floor is then no higher than σ. The result is safe whatever they are.
//
// For an orthonormal basis Q of them, let W = (S − σI) Q and E = QᵀW ≻ 0. Then S ⪰ σI exactly if the Schur complement
// M = S − W E⁻¹ Wᵀ has no eigenvalue below σ on Q's complement. Its spectrum there starts at about the next eigenvalue
// of S, so Lanczos is spared all before that, as in Nicolaides's deflated conjugate gradients. Unlike Deflation's
// bound, this loses nothing to the columns' residuals.
LowSpectrum examineSchurSpectrum(const SymmetricMatrix& matrix, Matrix known, const SpectrumGoal& goal, Random random);

}  // namespace moco
