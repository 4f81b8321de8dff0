#include "solvers/low_spectrum.h"

#include <algorithm>
#include <cmath>

#include "linalg/dense_orders.h"
#include "linalg/field_algebra.h"
#include "runtime/execution.h"
#include "solvers/deflation.h"
#include "solvers/lanczos.h"

namespace moco {
namespace {

// The promise to callers: λ_min lies at most this share below `lambda`.
constexpr double kLeeway = 0.1;
// Once the lowest pair is known, each further direction is worth this many products.
constexpr size_t kProductsPerDirection = 8;
// Beyond this, the tridiagonal matrix costs more than the products.
constexpr double kMostCrowdedSteps = 200'000;
// The share of the accuracy wanted that loss of orthogonality may take.
constexpr double kToleratedShare = 1e-4;
// Fewer steps would leave the floor too low to mean anything.
constexpr size_t kLeastSteps = 6;

double lowerByLeeway(double x) { return x - kLeeway * std::abs(x); }

size_t countBelow(const std::vector<double>& ascending, double limit, size_t most) {
  return std::min<size_t>(std::ranges::lower_bound(ascending, limit) - ascending.begin(), most);
}

LowSpectrum examineDensely(const SymmetricMatrix& matrix, const SpectrumGoal& goal) {
  return examineDenseSpectrum(matrix.times(identity(goal.field, matrix.size())), goal.directions, goal.field);
}

bool budgetSpent(const Lanczos& lanczos) {
  return lanczos.matvecs() >= kLeastSteps && Execution::current().budgetSpent();
}

LowSpectrum findingsOf(const Lanczos& lanczos, const Deflation& deflation, size_t directions, double below) {
  const RitzPairs ritz = lanczos.lowest(std::max<size_t>(directions, 1));
  const double outsideFloor = lanczos.floor();
  const double floor = deflation.bound(outsideFloor);
  const double cautious = deflation.bound(std::max(ritz.values[0] - ritz.residuals[0], outsideFloor));
  const size_t count = countBelow(ritz.values, below, directions);
  return {.floor = floor,
          .estimate = std::min(ritz.values[0], deflation.lowestInside()),
          .lambda = LowSpectrum::cautiousValue(cautious, floor),
          .rounding = lanczos.rounding(),
          .directions = lanczos.vectors(columnsOf(ritz.weights, 0, count)),
          .quotients = {ritz.values.begin(), ritz.values.begin() + count},
          .matvecs = lanczos.matvecs() + deflation.basis().columns()};
}

// When a Lanczos run on the complement of the known subspace has said enough.
class StoppingRule {
 public:
  StoppingRule(const Deflation& deflation, const SpectrumGoal& goal)
      : deflation_(deflation), tolerance_(goal.tolerance) {
    if (goal.sufficient) sufficient_ = deflation.requiredFor(*goal.sufficient);
  }

  bool sufficed(const Lanczos& lanczos, double risk) const {
    return sufficient_ && lanczos.excludesEigenvaluesBelow(*sufficient_, risk);
  }

  bool met(Lanczos& lanczos) const {
    if (lanczos.exhausted() || sufficed(lanczos, Lanczos::kRisk)) return true;
    const RitzPairs ritz = lanczos.lowest(1);
    const double value = ritz.values[0];
    lanczos.tolerate(kToleratedShare * std::min(tolerance_ * std::abs(value), std::abs(sufficient_.value_or(value))));
    double slack = std::max(tolerance_ * std::abs(value), lanczos.rounding());
    if (deflation_.basis().columns() > 0) {
      // The bound is no sharper than the subspace's defect, and a positive μ enters it only to second order.
      slack = std::max({slack, 0.3 * deflation_.defect(), 0.7 * value});
    }
    // Giving up now, when a few more steps may end the whole solve, would waste this run.
    if (sufficient_ && value > *sufficient_ + 0.2 * slack) return false;
    return ritz.residuals[0] <= slack && lanczos.excludesEigenvaluesBelow(lowerByLeeway(value - slack));
  }

  // Whether a run that has sufficed can square its risk, which takes it fewer steps than it would take a second one.
  bool confirm(Lanczos& lanczos) const {
    constexpr double kSquaredRisk = Lanczos::kRisk * Lanczos::kRisk;
    for (const size_t most = 2 * lanczos.matvecs(); lanczos.matvecs() < most; lanczos.advance()) {
      if (!sufficed(lanczos, Lanczos::kRisk) || sufficed(lanczos, kSquaredRisk)) break;
      if (lanczos.exhausted() || budgetSpent(lanczos)) break;
    }
    return sufficed(lanczos, kSquaredRisk);
  }

 private:
  const Deflation& deflation_;
  double tolerance_;
  std::optional<double> sufficient_;
};

// Whether the steep pairs have converged, and the next would not be steep even if it fell by its whole residual.
bool steepOnesAreKnown(const Lanczos& lanczos, const SpectrumGoal& goal) {
  constexpr double kResolved = 0.01;
  RitzPairs ritz = lanczos.lowest(goal.directions);
  for (size_t k = 0; k < ritz.values.size(); ++k) ritz.values[k] -= ritz.residuals[k];
  const size_t steep = countSteep(ritz.values, goal.sufficient.value_or(0));
  for (size_t k = 0; k < steep; ++k) {
    if (ritz.residuals[k] > -kResolved * ritz.values[k]) return false;
  }
  return steep < ritz.values.size() || steep == goal.directions;
}

// The lowest pair converges long before the next ones, and a product costs far less than a round spent without them.
void seekFurtherDirections(Lanczos& lanczos, const SpectrumGoal& goal) {
  for (size_t nextCheck = 0; !lanczos.exhausted() && !budgetSpent(lanczos); lanczos.advance()) {
    const size_t found = std::min(lanczos.ritzValuesBelow(0), goal.directions);
    if (lanczos.matvecs() >= std::min(goal.budget, kProductsPerDirection * found)) return;
    if (!goal.steepOnly || lanczos.matvecs() < nextCheck) continue;
    if (steepOnesAreKnown(lanczos, goal)) return;
    nextCheck = lanczos.matvecs() + goal.directions / 2;
  }
}

}  // namespace

double LowSpectrum::cautiousValue(double value, double floor) {
  return std::min(value, floor / (floor < 0 ? 1 + kLeeway : 1 - kLeeway));
}

size_t countSteep(const std::vector<double>& quotients, double sufficient) {
  if (quotients.empty()) return 0;
  constexpr double kFlat = 0.1, kClearGap = 0.6;
  const double flattest = std::min(kFlat * quotients[0], sufficient);
  size_t count = 1;
  while (count < quotients.size() && quotients[count] < std::min(flattest, kClearGap * quotients[count - 1])) ++count;
  return count;
}

LowSpectrum examineLowSpectrum(const SymmetricMatrix& matrix, Matrix known, const SpectrumGoal& goal, Random random) {
  if (matrix.size() <= rowsPerNumber(goal.field) * dense_order::kAlways + 2 * known.columns())
    return examineDensely(matrix, goal);

  const Deflation deflation(matrix, std::exchange(known, {}));
  const StoppingRule rule(deflation, goal);
  Lanczos lanczos(matrix, deflation.basis(), std::max<size_t>(goal.directions, 1), random);
  for (lanczos.advance(); !rule.met(lanczos) && !budgetSpent(lanczos); lanczos.advance()) {
    if (lanczos.matvecs() < goal.budget) continue;
    if (matrix.size() > dense_order::kRescue) break;
    LowSpectrum rescued = examineDensely(matrix, goal);
    rescued.matvecs += lanczos.matvecs();
    return rescued;
  }
  if (goal.directions > 1) seekFurtherDirections(lanczos, goal);
  const bool confirmed = rule.confirm(lanczos);
  LowSpectrum found = findingsOf(lanczos, deflation, goal.directions, 0);
  found.confirmed = confirmed;
  return found;
}

LowSpectrum examineCrowdedSpectrum(const SymmetricMatrix& matrix, const SpectrumGoal& goal, Random random,
                                   ConstView avoided) {
  const Deflation none(matrix, Matrix(matrix.size(), 0));
  const StoppingRule rule(none, goal);
  Lanczos lanczos(matrix, random, avoided);
  // Excluding a gap g takes about 7·√(‖A‖/g) steps. Three times that allows for an eigenvalue near the mark.
  const auto promising = [&] {
    if (!goal.sufficient || lanczos.lowest(1).values[0] <= *goal.sufficient) return false;
    return lanczos.matvecs() < std::min(20 * std::sqrt(lanczos.normEstimate() / -*goal.sufficient), kMostCrowdedSteps);
  };
  do {
    lanczos.advance();
  } while (!rule.met(lanczos) && !budgetSpent(lanczos) && (lanczos.matvecs() < goal.budget || promising()));
  const bool confirmed = goal.confirm && rule.confirm(lanczos);
  LowSpectrum found = findingsOf(lanczos, none, goal.directions, goal.worthFollowing);
  found.confirmed = confirmed;
  return found;
}

LowSpectrum examineDenseSpectrum(ConstView matrix, size_t directions, Field field) {
  const Eigenpairs pairs = lowestDenseEigenpairs(field, matrix, std::clamp<size_t>(directions, 1, matrix.columns));
  const double lowest = pairs.values.front();
  const double rounding = 16 * std::numeric_limits<double>::epsilon() * norm(matrix.flat());
  const size_t count = countBelow(pairs.values, 0, directions);
  return {.floor = lowest - rounding,
          .estimate = lowest,
          .lambda = lowest,
          .rounding = rounding,
          .exact = true,
          .directions = columnsOf(pairs.vectors, 0, count),
          .quotients = {pairs.values.begin(), pairs.values.begin() + count},
          .matvecs = matrix.columns};
}

}  // namespace moco
