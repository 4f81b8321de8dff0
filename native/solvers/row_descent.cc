#include "solvers/row_descent.h"

#include "operators/hermitian_entries.h"

namespace moco {
namespace {

// A larger index is made again for each descent, and no other vector of the measurements' length stands beside it.
constexpr size_t kMostKeptBytes = size_t{1} << 28;
constexpr size_t kWideFactor = 16;

// The measured entries of X, or of its real form if it is Hermitian; or null.
const LowerPattern* patternOf(const Model& model) {
  if (const auto* real = dynamic_cast<const EntryOperator*>(model.map.get())) return &real->pattern();
  const auto* hermitian = dynamic_cast<const HermitianEntries*>(model.map.get());
  return hermitian ? &hermitian->pattern() : nullptr;
}

double objectiveOf(const Model& model, const Measures& x) {
  return model.loss->probe(Curve::straight(x.image, x.image), 0).value + x.linear(model);
}

}  // namespace

bool RowDescent::suits(const Model& model) {
  return patternOf(model) && model.loss->terms() && !model.cost && model.blocks->count() == 1;
}

// A first descent on a narrow factor often ends the solve, and is several times faster without guards. And only the
// penalty takes away a column that joined too early, which it cannot do if the tolerance hides it.
bool RowDescent::hasGuards(size_t columns, double tolerance) const {
  constexpr double kLeastPenalty = 8;
  return !givenUp_ && columns < storage_.maxRank && (descended_ || columns >= kWideFactor) &&
         model_.tracePenalty >= kLeastPenalty * tolerance;
}

// Short of the optimum, deflating a wide factor costs more than the whole look.
Sighting RowDescent::sighting(size_t columns, double tolerance) const {
  return sighting_.value_or(Sighting{.crowded = columns >= kWideFactor && hasGuards(columns, tolerance)});
}

DescentResult RowDescent::descend(Point& point, const DescentGoal& goal) {
  sighting_.reset();
  if (givenUp_ || point.factor().columns() == 0) return descendOnFactor(model_, point, goal);
  const double before = objectiveOf(model_, point.measures());
  const std::shared_ptr<const Matrix> start = point.shareFactor();
  point.forgetMeasures();
  Execution::current().releaseScratch();

  const LowerPattern& pattern = *patternOf(model_);
  const LossTerms loss = *model_.loss->terms();
  if (!colours_) colours_ = colourRows(pattern, model_.field());
  if (!rows_) rows_.emplace(pattern, model_.field(), colours_->order, loss.target, loss.weights);
  const size_t mostColumns = hasGuards(start->columns(), finalTolerance(goal)) ? storage_.maxRank : 0;
  RowCycles::Outcome outcome =
      RowCycles({*rows_, *colours_, loss, model_.tracePenalty}, {colours_->order, model_.field(), *start}, goal,
                mostColumns, pace_, random_.fork())
          .run();
  descended_ = true;
  if (rows_->bytes() > kMostKeptBytes) rows_.reset();

  // Double precision has the last word on whether that was a descent.
  point.replaceFactor(std::move(outcome.factor), 0);
  const bool rose = !(objectiveOf(model_, point.measures()) <= before);
  if (rose) point.replaceFactor(Matrix(*start), 0);
  givenUp_ = (rose || outcome.stuck) && !storage_.sweepsOnly;
  if (!givenUp_ && !rose) sighting_ = std::move(outcome.sighting);
  if (!givenUp_) return {.converged = outcome.converged && !rose, .sweptPasses = outcome.passes};
  rows_.reset();
  DescentResult result = descendOnFactor(model_, point, goal);
  result.sweptPasses = outcome.passes;
  return result;
}

}  // namespace moco
