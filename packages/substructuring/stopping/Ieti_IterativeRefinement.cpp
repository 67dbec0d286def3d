#include "Ieti_IterativeRefinement.hpp"

#include <deque>
#include <limits>
#include <random>

#include "Ieti_Errors.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_StopReasons.hpp"

namespace Ieti::Details {
namespace {

using Norms = ErrorNorms::Norms;

constexpr double unitRoundOff = std::numeric_limits<double>::epsilon() / 2;
/// Where round-off forbids the promise, a solution must still be what the default tolerance
/// promises.
constexpr double defaultPromise = 1e-6;

/// No step reduces the error further than this before a convergence check.
constexpr double deepestCheck = 1e-12;

double ratio(double error, double size) { return error == 0 ? 0 : error / size; }

/// Turns energy errors and round-off into relative errors of a solution.
class Assessment {
 public:
  Assessment(const Communicator& comm, const ErrorNorms& errorNorms,
             const ErrorNorms::Scales& scales, double tolerance)
      : comm_(comm), errorNorms_(errorNorms), scales_(scales), tolerance_(tolerance) {}

  void measure(const LocalVectors& solution) {
    size_ = errorNorms_.normsOfSolution(solution);
    floor_ = ratio(storageBound(solution), minSize());
    if (floor_ <= tolerance_) return;
    const Norms noise = errorNorms_.normsOfChange(lastDigits(solution));
    size_.value += std::abs(scales_.offset) * std::sqrt(scales_.measure);
    // The gradient of a constant is all round-off, and only its value can be judged.
    if (size_.gradient <= promisedTolerances * noise.gradient)
      size_.gradient = std::max(size_.value / scales_.length,
                                noise.gradient / std::max(tolerance_, deepestCheck));
    floor_ = relative(noise);
  }

  /// What storing the solution in double precision costs.
  double floor() const { return floor_; }
  double matrixError() const { return scales_.matrixError; }
  double allowed() const { return std::max(allowedTolerances * tolerance_, floor_); }
  double allowedEnergyError() const {
    return allowed() * minSize() * std::sqrt(scales_.minCoefficient);
  }
  double ofEnergyError(double error) const {
    return ratio(error / std::sqrt(scales_.minCoefficient), minSize());
  }
  /// Relaxed products err in proportion to the energy of the iterate. A stiff Robin term, a
  /// reaction or lifted Dirichlet data can make that far larger than the solution's gradient
  /// explains.
  double ofRelaxedProducts(double scale) const {
    // The bound takes all dropped terms at their worst and in step; measured errors are below this
    // fraction of it.
    constexpr double realizedFraction = 0.2;
    return ratio(realizedFraction * scales_.matrixError * scale / std::sqrt(scales_.minCoefficient),
                 size_.gradient);
  }
  double relative(const Norms& change) const {
    return std::max(ratio(change.value, size_.value), ratio(change.gradient, size_.gradient));
  }

  /// A bound on the round-off of a step with this result. Each row of the matrices errs in its last
  /// digit, which acts as a spurious load. At worst all these loads add up, and flow off through
  /// the material of the minimum coefficient.
  double roundOffBound(const LocalVectors& result) const {
    double spuriousLoad = 0;
    for (size_t s = 0; s < result.size(); ++s) {
      double size = largestOf(result[s]);
      if (!scales_.ignoresOffsets.empty() && scales_.ignoresOffsets[s] && std::isfinite(size))
        size = std::min(size, maxOf(result[s]) - minOf(result[s]));
      spuriousLoad += scales_.traces[s] / scales_.minCoefficient * size;
    }
    return ratio(
        unitRoundOff * sumAll(comm_, spuriousLoad) * scales_.length / std::sqrt(scales_.measure),
        minSize());
  }

 private:
  /// An error of this H1 seminorm is as large as the solution in one of the norms.
  double minSize() const { return std::min(size_.gradient, size_.value / scales_.length); }

  double storageBound(const LocalVectors& solution) const {
    const double largest = largestOf(comm_, solution) + std::abs(scales_.offset);
    const double trace = sumOf(scales_.traces) / scales_.minCoefficient;
    return unitRoundOff * largest * std::sqrt(sumAll(comm_, trace));
  }

  LocalVectors lastDigits(LocalVectors solution) const {
    std::minstd_rand random;
    for (auto& values : solution)
      for (double& value : values)
        value = (std::abs(value) + std::abs(scales_.offset)) *
                (random() % 2 == 0 ? unitRoundOff : -unitRoundOff);
    return solution;
  }

  const Communicator& comm_;
  const ErrorNorms& errorNorms_;
  const ErrorNorms::Scales& scales_;
  const double tolerance_;
  Norms size_;
  double floor_ = 0;
};

void conclude(SolveStatus& status, const char* reason, double estimate, double tolerance) {
  const double promised = promisedTolerances * tolerance;
  status.converged = reason == StopReason::roundOff ? estimate <= std::max(promised, defaultPromise)
                                                    : reason == StopReason::tolerance;
  status.stopReason = reason;
  if (std::isfinite(estimate)) status.errorEstimate = estimate;
}

/// Sets the goals of one right-hand side's refinement steps, and judges their results.
class ColumnRefinement {
 public:
  ColumnRefinement(const Communicator& comm, const ErrorNorms& errorNorms,
                   const ErrorNorms::Scales& scales, double tolerance, bool trustsRoundOffBound,
                   LoadCase& loadCase, StepColumn& step)
      : comm_(comm),
        errorNorms_(errorNorms),
        assessment_(comm, errorNorms, scales, tolerance),
        tolerance_(tolerance),
        trustsRoundOffBound_(trustsRoundOffBound),
        loads_(loadCase.values),
        solution_(std::move(loadCase.guess)),
        result_(loadCase.values),
        step_(step) {
    step.values = std::move(loadCase.values);
    step.goal = {0, std::max(tolerance, deepestCheck),
                 [this](const LocalVectors& change) { return review(change); }};
    if (!solution_) return;
    assessment_.measure(*solution_);
    errorNorms.subtractProduct(*solution_, step.values);
    step.goal.allowedError = assessment_.allowedEnergyError() / 2;
    step.goal.loadsAreResidual = true;
  }
  ColumnRefinement(const ColumnRefinement&) = delete;
  ColumnRefinement& operator=(const ColumnRefinement&) = delete;

  /// Takes the result of a step. Returns whether it has asked for another.
  bool takeStep() {
    if (step_.goal.review)
      takeFirst();
    else
      takeCorrection();
    const double estimate =
        assessment_.ofEnergyError(step_.outcome.error) + rest_ + assessment_.floor();
    if (const char* reason = reasonToStop(estimate)) {
      conclude(step_.status, reason, estimate + assessment_.matrixError(), tolerance_);
      result_ = std::move(*solution_);
      return false;
    }
    least_ = std::min(least_, estimate);
    errorNorms_.subtractProduct(*solution_, step_.values = loads_);
    // Half, since the next measurement may find the solution somewhat smaller.
    step_.goal = {assessment_.allowedEnergyError() / 2, 0, {}, true};
    return true;
  }

 private:
  double review(const LocalVectors& change) {
    LocalVectors sum = solution_.value_or(LocalVectors());
    add(change, sum);
    assessment_.measure(solution_ ? sum : change);
    measured_ = true;
    // If round-off may be the larger error, a correction is due anyway, and can do the rest.
    return assessment_.roundOffBound(change) <= assessment_.allowed()
               ? assessment_.allowedEnergyError()
               : HUGE_VAL;
  }

  void takeFirst() {
    const LocalVectors& change = step_.values;
    const bool stopped = step_.outcome.lastStop != nullptr;
    if (!std::isfinite(largestOf(comm_, change)) && !stopped)
      throw Error("the solution overflows double precision; rescale the problem");
    if (solution_)
      add(change, *solution_);
    else
      solution_ = change;
    if (!measured_ || stopped) assessment_.measure(*solution_);
    rest_ = std::min(1.0, assessment_.roundOffBound(change) +
                              assessment_.ofRelaxedProducts(step_.outcome.scaleOfRelaxedProducts));
    settled_ = trustsRoundOffBound_ && rest_ <= assessment_.allowed();
  }

  // Its relative size was the solution's error before, and so is more than its error now.
  void takeCorrection() {
    add(step_.values, *solution_);
    assessment_.measure(*solution_);
    rest_ = assessment_.relative(errorNorms_.normsOfChange(step_.values));
    settled_ = rest_ <= assessment_.allowed();
  }

  // One step without progress may only have found that the solution is smaller than it seemed.
  const char* reasonToStop(double estimate) {
    const bool iterated = step_.outcome.error <= assessment_.allowedEnergyError();
    if (iterated && settled_)
      return assessment_.floor() > tolerance_ ? StopReason::roundOff : StopReason::tolerance;
    if (step_.outcome.lastStop != nullptr) return step_.outcome.lastStop;
    if (!(estimate < least_ / 2) && ++idleSteps_ == 2)
      return iterated ? StopReason::roundOff : StopReason::stagnation;
    return nullptr;
  }

  const Communicator& comm_;
  const ErrorNorms& errorNorms_;
  Assessment assessment_;
  const double tolerance_;
  const bool trustsRoundOffBound_;
  const LocalVectors loads_;
  std::optional<LocalVectors> solution_;
  LocalVectors& result_;
  StepColumn& step_;
  /// The error that round-off and relaxed products add to the iteration's, and the least estimate
  /// so far.
  double rest_ = 0, least_ = HUGE_VAL;
  bool measured_ = false, settled_ = false;
  int idleSteps_ = 0;
};

}  // namespace

std::vector<SolveStatus> solveByRefinement(const Communicator& comm, const RefinementStep& step,
                                           const ErrorNorms& errorNorms, double tolerance,
                                           bool trustsRoundOffBound, std::vector<LoadCase>& cases) {
  const ErrorNorms::Scales scales = errorNorms.scales();
  std::vector<StepColumn> columns(cases.size());
  std::deque<ColumnRefinement> refinements;
  std::vector<int> due = indicesBelow(cases.size());
  for (int j : due)
    refinements.emplace_back(comm, errorNorms, scales, tolerance, trustsRoundOffBound, cases[j],
                             columns[j]);
  while (!due.empty()) {
    step(columns, due);
    for (int j : std::exchange(due, {}))
      if (refinements[j].takeStep()) due.push_back(j);
  }
  return mapped(columns, [](const StepColumn& column) { return column.status; });
}

std::vector<SolveStatus> solveForCorrections(const Communicator& comm, const RefinementStep& step,
                                             std::vector<LoadCase>& cases) {
  // A solution that decays for ever would leave the range in which its energy can be formed.
  const std::vector<double> units = tabulated(cases.size(), [&](int j) {
    const double unit = unitNear(largestOf(comm, cases[j].values));
    scale(cases[j].values, 1 / unit);
    cases[j].correction->normOfRest /= unit;
    return unit;
  });
  const auto normOfWhole = [&](int j, const LocalVectors& correction) {
    const double energy = dotOfParts(comm, cases[j].values, correction);
    return std::hypot(cases[j].correction->normOfRest, std::sqrt(std::abs(energy)));
  };
  std::vector<StepColumn> columns = tabulated(cases.size(), [&](int j) {
    const CorrectionGoal goal = *cases[j].correction;
    const double tolerance = std::max(goal.tolerance, deepestCheck);
    const auto review = [=](const LocalVectors& correction) {
      return tolerance * normOfWhole(j, correction);
    };
    // The norm of the correction is not known yet, so the first check aims somewhat lower.
    constexpr double margin = 0.5;
    return StepColumn{cases[j].values,
                      {tolerance * goal.normOfRest, margin * tolerance, review, true}};
  });
  step(columns, indicesBelow(cases.size()));
  return tabulated(cases.size(), [&](int j) {
    auto& [values, goal, status, outcome] = columns[j];
    const double tolerance = cases[j].correction->tolerance, norm = normOfWhole(j, values),
                 estimate = ratio(outcome.error, norm);
    if (!std::isfinite(norm) && outcome.lastStop == nullptr)
      throw Error("the solution overflows double precision; rescale the problem");
    const char* reason = outcome.error <= tolerance * norm ? StopReason::tolerance
                         : outcome.lastStop != nullptr     ? outcome.lastStop
                                                           : StopReason::roundOff;
    conclude(status, reason, estimate, tolerance / allowedTolerances);
    cases[j].values = scaled(units[j], std::move(values));
    return status;
  });
}

}  // namespace Ieti::Details
