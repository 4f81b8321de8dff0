#include "solvers/lanczos.h"

#include <cmath>
#include <numbers>

#include "runtime/failure.h"
#include "runtime/parallel.h"

namespace moco {
namespace {

// A restart loses products and forces passes over the basis, so there are fewer of them while memory is no concern.
size_t spareVectors(size_t n) {
  constexpr size_t kLeast = 20, kMost = 44, kCheapValues = 1 << 23;
  return std::clamp(kCheapValues / n, kLeast, kMost);
}

}  // namespace

Lanczos::Lanczos(const SymmetricMatrix& matrix, ConstView locked, size_t wanted, Random random)
    : matrix_(matrix),
      dimension_(matrix.size() - locked.columns),
      capacity_(std::min(dimension_, 2 * wanted + spareVectors(matrix.size()))),
      kept_(wanted + 6),
      seed_(random),
      random_(random),
      basis_(locked, capacity_ + 1) {
  start(drawVector(0));
}

Lanczos::Lanczos(const SymmetricMatrix& matrix, Random random, ConstView avoided)
    : matrix_(matrix),
      dimension_(matrix.size()),
      capacity_(SIZE_MAX),
      kept_(0),
      seed_(random),
      random_(random),
      avoided_(avoided),
      basis_(Matrix(matrix.size(), 0), 3) {
  double length = drawVector(0);
  if (avoided.columns > 0) {
    addTimes(vector(0), -1, avoided, transposeTimes(avoided, vector(0)));
    const double left = norm(vector(0));
    scale(vector(0), 1 / left);
    length *= left;
  }
  start(length);
}

void Lanczos::start(double length) {
  // For v uniform in the cube and any unit x, |xᵀv| < t has probability at most √2·t (Ball's cube slicing theorem).
  logThreshold_ = std::log(std::numbers::sqrt2 * length / kRisk);
}

double Lanczos::drawVector(size_t j) {
  double length = 0;
  while (length == 0) {
    random_.fillUniform(basis_.vector(j));
    length = basis_.orthogonalise(j).length;
  }
  scale(basis_.vector(j), 1 / length);
  return length;
}

double Lanczos::stepRounding() const { return 32 * std::numeric_limits<double>::epsilon() * normEstimate_; }

// With no basis to orthogonalise against, nothing corrects the steps' errors, and they add up.
double Lanczos::rounding() const { return stepRounding() * (keepsBasis() ? 1 : std::sqrt(matvecs_)) + departure_; }

void Lanczos::advance() {
  // Without a basis a look takes time in proportion to the steps so far, and a step in proportion to the order.
  const size_t steps = keepsBasis() ? std::min<size_t>(1 + 3000 / matrix_.size(), 6)
                                    : 8 + matvecs_ / std::max<size_t>(12, matrix_.size() / 4000);
  for (size_t i = 0; i < steps && !exhausted(); ++i) step();
}

void Lanczos::advanceBy(size_t steps) {
  do {
    step();
  } while (projected_.size() < capacity_ && steps-- > 1);
}

void Lanczos::step() {
  if (projected_.size() == capacity_) restart();
  known_ = {};
  const size_t j = projected_.size();
  const Span current = vector(j), previous = vector(j > 0 ? j - 1 : 0), next = vector(j + 1);
  matrix_.multiply(asColumn(current), asColumn(next));
  ++matvecs_;

  const double alpha = dot(current, next), lastBeta = j > 0 ? projected_.offDiagonal.back() : 0;
  const double squared = sumOverIndices(next.size(), [=](size_t i) {
    next[i] -= alpha * current[i] + lastBeta * previous[i];
    return next[i] * next[i];
  });
  projected_.diagonal.push_back(alpha);
  const double beta = keepsBasis() ? cleanedLength(j + 1, std::sqrt(squared)) : std::sqrt(squared);
  if (!std::isfinite(alpha + beta)) throw Failure("NUMERICAL_FAILURE", "a matrix product overflowed; rescale the data");
  normEstimate_ = std::max(normEstimate_, std::abs(alpha) + std::abs(lastBeta) + beta);

  if (beta > stepRounding() / 8 && !exhausted()) {
    projected_.offDiagonal.push_back(beta);
    scale(next, 1 / beta);
    logThreshold_ += std::log(beta);
    return;
  }
  brokeDown_ = true;
  overlaps_.forget();
  projected_.offDiagonal.push_back(0);
  if (!exhausted()) drawVector(j + 1);
}

// The three-term recurrence removes nearly everything, so a pass over the whole basis can wait until the estimate of
// what it left has grown (Simon's partial reorthogonalisation).
double Lanczos::cleanedLength(size_t j, double length) {
  // Far below the square root of the precision, up to which Ritz values do not suffer.
  constexpr double kLoosestOverlap = 1e-10;
  if (!(tolerated_ > 0)) {
    overlaps_.forget();
    return basis_.orthogonalise(j).length;
  }
  if (basis_.locked() > 0) length = basis_.orthogonaliseToLocked(j).length;
  const double allowed = std::min(tolerated_ / normEstimate_, kLoosestOverlap);
  if (overlaps_.staysBelow(allowed, projected_, length, normEstimate_)) return length;
  const KrylovBasis::Remainder remainder = basis_.orthogonalise(j);
  if (remainder.removed > stepRounding()) departure_ = std::hypot(departure_, remainder.removed);
  return remainder.length;
}

// The implicit restart with exact shifts, done by keeping Ritz vectors and restoring tridiagonal form. Chasing the
// shifts through QR steps gives the same basis in exact arithmetic, but can fail to purge a converged value.
void Lanczos::restart() {
  const Eigenpairs& ritz = atLeastLowest(capacity_);
  discarded_.insert(discarded_.end(), ritz.values.begin() + kept_, ritz.values.end());
  std::vector<double> coupling(kept_);
  for (size_t j = 0; j < kept_; ++j) coupling[j] = projected_.offDiagonal.back() * ritz.vectors(capacity_ - 1, j);
  const Matrix rotation = projected_.assignFromArrow(ConstSpan(ritz.values).first(kept_), coupling);
  basis_.recombine(product(columnsOf(ritz.vectors, 0, kept_), rotation));
  overlaps_.forget();
  assignScaled(basis_.vector(kept_), 1, basis_.vector(capacity_));
}

// With a full basis, a restart is about to need them all.
const Eigenpairs& Lanczos::atLeastLowest(size_t count) const {
  if (known_.values.size() < count) {
    known_ = projected_.size() == capacity_ ? projected_.allEigenpairs() : projected_.lowestEigenpairs(count);
  }
  return known_;
}

RitzPairs Lanczos::lowest(size_t count) const {
  count = std::min(count, projected_.size());
  Eigenpairs pairs = lowestOf(atLeastLowest(count), count);
  std::vector<double> residuals(pairs.values.size());
  for (size_t j = 0; j < residuals.size(); ++j) {
    residuals[j] = std::abs(projected_.offDiagonal.back() * pairs.vectors(projected_.size() - 1, j));
  }
  return {std::move(pairs.values), std::move(residuals), std::move(pairs.vectors)};
}

// The negative pivots of the shifted matrix, by Sylvester's law of inertia.
size_t Lanczos::ritzValuesBelow(double x) const {
  size_t count = 0;
  double pivot = 1;
  for (size_t i = 0; i < projected_.size(); ++i) {
    const double coupling = i > 0 ? projected_.offDiagonal[i - 1] : 0;
    pivot = projected_.diagonal[i] - x - (coupling == 0 ? 0 : coupling * coupling / pivot);
    count += pivot < 0;
  }
  return count;
}

Matrix Lanczos::vectors(ConstView weights) const {
  if (keepsBasis()) return basis_.combinations(weights);
  Matrix rows(weights.columns, matrix_.size());
  Lanczos again(matrix_, seed_, avoided_);
  for (size_t j = 0; j < weights.rows && weights.columns > 0; ++j) {
    for (size_t k = 0; k < weights.columns; ++k)
      addScaled({rows.row(k), rows.columns()}, weights(j, k), again.vector(j));
    again.step();
  }
  return transposed(rows);
}

bool Lanczos::excludesEigenvaluesBelow(double x, double risk) const {
  x += departure_;
  double logSize = projected_.logLargestPolynomialBelow(x);
  if (!std::isfinite(logSize)) return false;
  if (brokeDown_) return true;
  for (const double root : discarded_) logSize += std::log(root - x);
  return logSize >= logThreshold_ + std::log(kRisk / risk);
}

double Lanczos::floor() const {
  const double ceiling = lowest(1).values[0];
  if (brokeDown_) return ceiling - rounding();
  // Bisects the logarithm of the distance. One step is always enough for the wide end.
  double near = rounding(), far = 1e12 * normEstimate_;
  while (far > 1.002 * near) {
    const double middle = std::sqrt(near) * std::sqrt(far);
    (excludesEigenvaluesBelow(ceiling - middle) ? far : near) = middle;
  }
  return ceiling - far;
}

}  // namespace moco
