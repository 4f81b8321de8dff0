#include "solvers/row_cycles.h"

#include <cmath>
#include <numeric>

#include "linalg/field_algebra.h"
#include "linalg/half_precision.h"

namespace moco {
namespace {

// Sweeps in a cycle: few while the columns change fast, then more.
constexpr size_t kFirstSweeps = 4, kMostSweeps = 8;
// A step of L-BFGS, in which goals are counted, is worth this many sweeps.
constexpr size_t kSweepsPerStep = 6;
// A look at the spectrum costs about as much as this many sweeps: of one register of columns, and of more.
constexpr double kNarrowSweepsPerLook = 24, kWideSweepsPerLook = 6;
// Steps of this share of the factor's length are single precision's rounding.
constexpr double kSingleRounding = 1.5e-7;
// Half precision serves while steps are this share of the factor's length, which is above its rounding. One step for
// each row slows only the last digits, and serves a tolerance of this share of the penalty.
constexpr double kLeastMoveInHalves = 3e-4, kLeastToleranceForOneStep = 0.01;
// Ill-conditioned rows magnify both errors, so the savings end when this many sweeps fail to halve the steps.
constexpr size_t kSlowRoughSweeps = 9;
// A column that keeps less than this share of its squared length may be on its way to zero: in a cycle, and in a sweep.
constexpr double kFading = 0.99, kFadingFast = 0.9;
// Sweeps are slow when this many of them fail to halve the steps.
constexpr size_t kSlowSweeps = 64;
// While steps shrink faster than this, a step in the span gains less than the sweeps that it costs.
constexpr double kRateWorthASpanStep = 0.7;
// A slow descent stops for a look within this many tolerances, once it has cut its residual by the second factor.
constexpr double kLookingResidual = 20, kGainBeforeLooking = 4;

// With guards, cycles are this short; or shorter, in a wide factor whose guards are past their first sweeps.
constexpr size_t kGuardedSweeps = 3, kShortCycleSweeps = 2, kLeastGuardsAgeForShortCycles = 9;
constexpr size_t kWideStride = 48;
// There are more guards while all of them join the factor. Fewer than usual would slow the weak columns down.
constexpr struct { size_t racing = 2, usual = 4; } kColumnsPerGuard;
constexpr size_t kLeastGuards = 6;
// After the first of these many sweeps, random guards have lost their high eigenvectors. After the second, they have
// found low ones that lie in a few of millions of rows.
constexpr size_t kYoungGuardsAge = 12, kRipeGuardsAge = 18, kOldestGuardsAge = 48;
constexpr double kRacingResidual = 2;
// The model's iterations over heavy entries may take the operations of this many passes, which are far slower at them.
constexpr size_t kPassesForModel = 8, kLeastHeavyPerColumn = 8, kMostHeavy = 4000;

// Young's theory of successive over-relaxation gives the best factor from the rate that another one shows. The margin
// is that of Hageman and Young.
double betterRelaxation(double relaxation, double rate) {
  constexpr double kMargin = 0.75, kRetreat = 0.85;
  if (!(rate > 0 && rate < 1)) return relaxation;
  const double excess = relaxation - 1;
  // At the best factor and beyond it, the rate is the excess.
  if (rate < std::pow(excess, kMargin)) return 1 + kRetreat * std::min(excess, rate);
  const double jacobi = (rate + excess) / (relaxation * std::sqrt(rate));
  const double best = 2 / (1 + std::sqrt(std::max(1 - jacobi * jacobi, 0.0)));
  return std::min(best, std::midpoint(relaxation, 2.0));
}

// Rows of a few cache lines wait for their first, and a small factor is near at hand anyway.
bool gainsFromSavings(const SlotFactor& u) {
  constexpr size_t kLeastBytes = 2 << 20;
  return u.stride() >= kWideStride && u.view().flat().size_bytes() >= kLeastBytes;
}

}  // namespace

RowCycles::RowCycles(const RowNewton& newton, SlotFactor start, const DescentGoal& goal, size_t mostColumns,
                     SweepPace& pace, Random random)
    : newton_(newton),
      u_(std::move(start)),
      room_(u_.sibling()),
      halves_(u_.sibling()),
      rank_(u_.columns()),
      goal_(goal),
      mostColumns_(mostColumns),
      pace_(pace),
      random_(random),
      // The first residual is well above the tolerance, and a step is about the residual over the penalty.
      move_(goal.tolerance / newton.tracePenalty()) {}

RowCycles::Outcome RowCycles::run() && {
  orient();
  for (size_t sweeps = kFirstSweeps; rank_ > 0 && !finished(); sweeps = std::min(sweeps + 2, kMostSweeps)) {
    pace_.relaxation = allowedRelaxation(pace_.relaxation);
    const size_t guardedSweeps = shortCycle_ ? kShortCycleSweeps : kGuardedSweeps;
    for (size_t left = guarded() ? guardedSweeps : sweeps; left > 0 && !finished(); --left) sweep();
    pace_.relaxation = betterRelaxation(pace_.relaxation, recentRate());
    if (guarded() || (!finished() && recentRate() > kRateWorthASpanStep) || orient()) stepInSpan();
  }
  room_ = u_.sibling();
  halves_ = u_.sibling();
  outcome_.factor = u_.firstColumns(rank_);
  return std::move(outcome_);
}

double RowCycles::allowedRelaxation(double relaxation) const {
  // Every error fades at least as slowly as the excess over 1. So the slowest is better left to a step in the span,
  // unless guards show that it has many neighbours. Young guards would be slow to lose their high eigenvectors.
  constexpr double kMostUnguarded = 1.65, kLeastGuarded = 1.5, kMostGuarded = 1.8;
  if (!guarded()) return std::min(relaxation, kMostUnguarded);
  return guardsAge_ < kYoungGuardsAge ? kLeastGuarded : std::clamp(relaxation, kLeastGuarded, kMostGuarded);
}

bool RowCycles::finished() const {
  return outcome_.converged || outcome_.stuck || outcome_.sweeps >= kSweepsPerStep * goal_.maxSteps ||
         Execution::current().budgetSpent();
}

// For a factor without guards, which it may give some. Returns whether its last column is fading.
bool RowCycles::orient() {
  Eigenpairs axes = principalAxesOfGram(u_.field(), u_.gram());
  const size_t rank = axes.values.size();
  adopt({std::move(axes.vectors), rank}, rank / kColumnsPerGuard.racing);
  return rank > 0 && axes.values.back() < kFading * std::exchange(weakestAxis_, axes.values.back());
}

void RowCycles::stepInSpan() {
  const SpanProblem span = survey();
  const std::vector<double> guards = span.guardValues();
  const bool settled = isSettled(span);
  if (settled && finishIfSolved(span)) return;

  shortCycle_ = sweepsAreAhead(span);
  const bool mayFinish = settled && guards[0] >= -finalTolerance(goal_);
  // The sweeps that follow undo much of what a step with guards gains, so it is over-relaxed as they are.
  const SpanProblem::Columns columns = descend(span, guarded() && !mayFinish ? allowedRelaxation(pace_.relaxation) : 1);
  if (columns.rank != rank_) outcome_.converged = false;
  // A negative eigenvalue that is small beside the residuals may be their doing, and no sign of a far higher rank.
  const bool racing =
      !guards.empty() && columns.rank == columns.weights.columns() && residual_ < -kRacingResidual * guards[0];
  adopt(columns, columns.rank / (racing ? kColumnsPerGuard.racing : kColumnsPerGuard.usual));
  weakestAxis_ = 0;
  // The step may have done the rest, and a survey costs less than another cycle.
  if (mayFinish && rank_ > 0 && guardsAge_ > 0) finishIfSolved(survey());
}

SpanProblem RowCycles::survey() {
  outcome_.passes += u_.columns();
  const size_t affordable = kPassesForModel * newton_.entries() / (SpanModel::kMostIterations * u_.columns());
  const size_t heavy =
      guarded() && affordable > kLeastHeavyPerColumn * u_.columns() ? std::min(affordable, kMostHeavy) : 0;
  return {u_.field(), newton_.survey(u_, rank_, heavy, room_, savings().halves), rank_};
}

GuardVerdict RowCycles::judge(const SpanProblem& span) const {
  return judgeGuards(span.guardValues(), {finalTolerance(goal_), newton_.tracePenalty(),
                                          double(u_.slots()) * u_.columns() / newton_.entries()});
}

// Whether all that may be left to do lies within the span.
bool RowCycles::isSettled(const SpanProblem& span) const {
  return !span.guardValues().empty() && guardsAge_ >= pace_.leastGuardsAge && residual_ <= judge(span).residual;
}

// Whether short cycles would settle the residual by the time that their steps have solved the problem in the span.
bool RowCycles::sweepsAreAhead(const SpanProblem& span) const {
  // What a sweep leaves of the one, and a cycle of the other, as seen on ratings.
  constexpr double kSweepRate = 0.7, kCycleRate = 0.3;
  if (u_.stride() < kWideStride || guardsAge_ < kLeastGuardsAgeForShortCycles || span.guardValues().empty())
    return false;
  const double steps = std::log(finalTolerance(goal_) / span.unsolved()) / std::log(kCycleRate);
  // The first of them is about to be taken.
  return residual_ * std::pow(kSweepRate, kShortCycleSweeps * std::max(1.0, steps - 1)) <= judge(span).residual;
}

bool RowCycles::finishIfSolved(const SpanProblem& span) {
  if (span.guardValues().empty() || !(span.unsolved() <= finalTolerance(goal_))) return false;
  outcome_.converged = true;
  outcome_.stuck = false;
  // Another descent follows only if a look finds that the guards have missed something.
  pace_.leastGuardsAge = std::clamp(2 * pace_.leastGuardsAge, kRipeGuardsAge, kOldestGuardsAge);
  outcome_.sighting = {.crowded = true};
  if (!judge(span).worthDeflating) return true;
  const SpanProblem::Columns columns = span.columns();
  const size_t count = columns.weights.columns() - columns.rank;
  room_.assignProduct(u_, columnsOf(columns.weights, columns.rank, count));
  outcome_.sighting->guards = std::make_shared<Matrix>(room_.firstColumns(count));
  return true;
}

// Aims at this multiple of the best length, and checks each step against the true curvature along it. At twice its best
// length or less, it is a descent.
SpanProblem::Columns RowCycles::descend(const SpanProblem& span, double aim) {
  constexpr int kAttempts = 3;
  constexpr double kLongest = 8;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    SpanProblem::Step step = span.step(aim * pace_.spanStepLength);
    if (!(step.slope < 0)) break;
    const double best = -step.slope / newton_.curvatureAlong(u_, rank_, step.delta, room_, savings().halves);
    outcome_.passes += u_.columns();
    if (!(best > 0)) break;
    pace_.spanStepLength = std::min(pace_.spanStepLength * std::min(aim * best, 2.0), kLongest);
    if (best >= 0.5) return std::move(step.columns);
  }
  return span.columns();
}

// Keeps or draws about this many guards, as far as there is room.
void RowCycles::adopt(const SpanProblem::Columns& columns, size_t guards) {
  rank_ = columns.rank;
  const size_t filled = SlotFactor::strideFor(u_.parts() * (rank_ + std::max(guards, kLeastGuards))) / u_.parts();
  size_t count = std::max(rank_, std::min({filled, mostColumns_, u_.slots()}));
  if (u_.parts() * count <= SlotFactor::kNarrowStride) count = rank_;
  const size_t kept = std::min(count, columns.weights.columns());
  room_.assignProduct(u_, columnsOf(columns.weights, 0, kept), count - kept);
  std::swap(u_, room_);
  newton_.drawGuards(u_, kept, random_.fork());
  if (kept == rank_) guardsAge_ = 0;
}

// Their errors feed spare columns, which only the penalty that guards need can take away again.
SweepSavings RowCycles::savings() {
  if (!guarded() || crawled_ || !gainsFromSavings(u_)) return {};
  return {.halves = convertsHalves() && move_ > kLeastMoveInHalves ? &halves_ : nullptr,
          .oneStep = finalTolerance(goal_) > kLeastToleranceForOneStep * newton_.tracePenalty()};
}

void RowCycles::sweep() {
  const SweepTotals totals = newton_.sweep(u_, rank_, pace_.relaxation, savings());
  ++outcome_.sweeps;
  ++guardsAge_;
  outcome_.passes += u_.columns();
  stepSizes_.push_back(std::sqrt(totals.decrement));
  const std::vector<double>& lengths = totals.lengths;
  double worst = 0, worstQuotient = 0;
  for (size_t k = 0; k < lengths.size(); ++k) {
    worst = std::max(worst, std::sqrt(totals.slopes[k] / lengths[k]));
    worstQuotient = std::max(worstQuotient, std::abs(totals.quotients[k]) / lengths[k]);
  }
  residual_ = worst;
  if (weakestAxis_ == 0) weakestAxis_ = lengths.back();
  if (outcome_.sweeps == 1) firstResidual_ = worst;

  // A column that is about to go, or a last tolerance that is near, saves the look at the spectrum that would follow.
  const bool fading = lengths.back() < kFadingFast * std::exchange(weakest_, lengths.back());
  const double look = u_.stride() == SlotFactor::kNarrowStride ? kNarrowSweepsPerLook : kWideSweepsPerLook;
  const bool nearlyThere = fading || worst * std::pow(recentRate(), look) < goal_.finalTolerance;
  const bool goesOn = nearlyThere && worst > goal_.finalTolerance;
  // What S u has outside the factor's span lowers λ only to second order, so a look may end a slow descent early.
  const bool worthLooking = worstQuotient <= goal_.tolerance &&
                            worst * std::pow(recentRate(), look) > goal_.tolerance &&
                            worst <= std::min(kLookingResidual * goal_.tolerance, firstResidual_ / kGainBeforeLooking);
  outcome_.converged = (worst <= goal_.tolerance || worthLooking) && !goesOn && !guarded();

  move_ = std::sqrt(totals.moved / std::reduce(lengths.begin(), lengths.end()));
  crawled_ = crawled_ || failedToHalve(kSlowRoughSweeps);
  outcome_.stuck = !outcome_.converged && (failedToHalve(kSlowSweeps) || !(move_ > kSingleRounding));
}

bool RowCycles::failedToHalve(size_t sweeps) const {
  return stepSizes_.size() > sweeps && stepSizes_.back() > stepSizes_.rbegin()[sweeps] / 2;
}

// By which the steps shrink in a sweep; 0 until that can be told.
double RowCycles::recentRate() const {
  return stepSizes_.size() < 3 ? 0 : std::sqrt(stepSizes_.back() / stepSizes_.rbegin()[2]);
}

}  // namespace moco
