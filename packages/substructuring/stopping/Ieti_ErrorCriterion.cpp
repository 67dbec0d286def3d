#include "Ieti_ErrorCriterion.hpp"

#include "Ieti_StopReasons.hpp"

namespace Ieti::Details {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();

double progressOf(const CgStep& step) { return std::sqrt(std::max(step.residualProduct, 0.0)); }

}  // namespace

// The iterations done are spent either way, so only the remaining ones are weighed. They are judged
// after half the budget, when CG is past its first swings. An iteration that stalls near its goal
// always seems to need few more; it is given up at twice the budget. After half the limit, too few
// iterations would be left for another method.
bool IterationBudget::isExceeded(int done, double remaining, int limit) const {
  if (2 * done < iterations || 2 * done > limit) return false;
  return !(remaining <= std::min(iterations, limit - done)) || done > 2 * iterations;
}

std::optional<KrylovTarget> ErrorCriterion::start(const KrylovLoad& b) {
  earlierDigits_ += step_.digitsGained();
  step_ = {b, column_->goal.allowedError / b.unit};
  if (isCg_ && !system_.isExact()) products_.emplace(system_);
  if (b.norm <= b.noise) return std::nullopt;
  const int left = iterationLimit_ - column_->status.iterations;
  const double initialError =
      column_->goal.loadsAreResidual ? bound(system_.errorEnergy(b.values)) : HUGE_VAL;
  if (initialError > step_.allowedError && left > 0)
    return KrylovTarget{std::max(reductionFor(initialError), b.noise / b.norm), left};
  step_.error = initialError;
  if (initialError > step_.allowedError) step_.lastStop = StopReason::iterationLimit;
  return std::nullopt;
}

// CG is stopped by check(). The others show no progress, so they aim beyond the goal by a margin.
double ErrorCriterion::reductionFor(double initialError) const {
  if (isCg_) return 0;
  const double factor = std::max(column_->goal.firstCheck, step_.allowedError / initialError);
  return std::max(factor / margin_, epsilon);
}

Action ErrorCriterion::product() {
  if (!products_) return {};
  return [&products = *products_](const double* p, double* q) { products.multiply(p, q); };
}

StoppingCriterion::Verdict ErrorCriterion::check(const CgStep& step) {
  if (products_) products_->setResidualProduct(step.residualProduct);
  record(step);
  const StepGoal& goal = column_->goal;
  const double progress = progressOf(step);
  if (step.iteration == 0) {
    step_.first = progress;
    step_.nextCheck =
        goal.firstCheck > 0 ? std::max(goal.firstCheck * progress, step_.allowedError) : progress;
  }
  const bool isDue = progress <= step_.nextCheck;
  if (isDue && goal.review) return Verdict::ShowSolution;
  return (isDue && meetsGoal(step)) || isHopeless(step) ? Verdict::Stop : Verdict::Continue;
}

bool ErrorCriterion::stopsAt(const CgStep& step, const LocalVectors& solution) {
  step_.allowedError = column_->goal.review(solution) / step_.b.unit;
  return meetsGoal(step) || isHopeless(step);
}

// The residuals of all refinement steps form one history.
void ErrorCriterion::record(const CgStep& step) {
  std::vector<double>& history = column_->status.residualHistory;
  if (step.iteration == 0 && !history.empty()) return;
  const double norm = step.residualNorm * step_.b.unit;
  if (history.empty()) firstResidual_ = norm;
  history.push_back(norm / firstResidual_);
  if (progress_) progress_(count(history) - 1, history.back());
}

bool ErrorCriterion::meetsGoal(const CgStep& step) {
  // The next check comes somewhat after it should pass, so that it seldom fails again.
  constexpr double safety = 0.7;
  const double progress = progressOf(step),
               error = bound(system_.isPreconditionedByBddc() ? step.residualProduct
                                                              : system_.errorEnergy(step.residual));
  if (error > step_.allowedError && progress > 0) {
    step_.nextCheck =
        progress * std::max(safety * step_.allowedError / error, column_->goal.firstCheck);
    return false;
  }
  step_.error = error;
  return true;
}

// Whether CG stalls at the round-off of the right-hand side, or is too slow.
bool ErrorCriterion::isHopeless(const CgStep& step) {
  if (progressOf(step) < step_.least) {
    step_.least = progressOf(step);
    if (step_.b.noise > 0) step_.best.assign(step.solution, step.solution + system_.size());
  } else if (step.residualNorm < stallFactor * step_.b.noise) {
    return true;
  }
  if (!isTooSlow(column_->status.iterations + step.iteration)) return false;
  step_.lastStop = StopReason::tooSlow;
  return true;
}

double ErrorCriterion::Step::digitsGained() const {
  return least > 0 && least < first ? std::log10(first / least) : 0;
}

// The rate of all refinement steps so far predicts the iterations until the next convergence check.
// A correction's own rate is unknown at its start.
bool ErrorCriterion::isTooSlow(int iterations) {
  if (!budget_.hasAlternative) return false;
  const double gained = earlierDigits_ + step_.digitsGained(),
               missing = std::log10(step_.least / step_.nextCheck),
               remaining = gained > 0 ? iterations * missing / gained : HUGE_VAL;
  return budget_.isExceeded(iterations, remaining, iterationLimit_) &&
         std::exchange(budget_.hasAlternative, nullptr)();
}

double ErrorCriterion::bound(double errorEnergy) {
  lowestEigenvalue_ = std::min(lowestEigenvalue_, system_.lowestEigenvalueGuess());
  // Below epsilon, the Lanczos matrix shows only its own round-off.
  if (products_)
    lowestEigenvalue_ =
        std::min(lowestEigenvalue_, std::max(products_->lowestEigenvalue(), epsilon));
  return std::isfinite(errorEnergy) ? std::sqrt(std::abs(errorEnergy) / lowestEigenvalue_)
                                    : HUGE_VAL;
}

bool ErrorCriterion::end(const std::optional<KrylovRun>& run, double* x) {
  SolveStatus& status = column_->status;
  if (run) {
    status.iterations += run->iterations;
    status.conditionEstimate = std::max(status.conditionEstimate, run->conditionEstimate);
  }
  if (step_.error) {
    conclude(*step_.error);
    return false;
  }
  if (run && status.iterations >= iterationLimit_) step_.lastStop = StopReason::iterationLimit;
  std::copy(step_.best.begin(), step_.best.end(), x);
  return true;
}

void ErrorCriterion::judge(const double*, std::vector<double> residual) {
  conclude(bound(system_.errorEnergy(residual.data())));
}

void ErrorCriterion::conclude(double error) {
  if (column_->goal.loadsAreResidual && error > step_.allowedError && step_.allowedError > 0)
    margin_ *= error / step_.allowedError;
  column_->outcome = {error * step_.b.unit, step_.lastStop,
                      products_ ? products_->scaleOfErrors() * step_.b.unit : 0};
}

}  // namespace Ieti::Details
