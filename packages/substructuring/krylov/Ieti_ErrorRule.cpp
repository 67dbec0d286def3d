#include "Ieti_ErrorRule.hpp"

#include <limits>
#include <random>

#include "Ieti_Array.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_StopReasons.hpp"

namespace Ieti::Details {
namespace {

using Norms = ErrorGauge::Norms;

constexpr double roundOff = std::numeric_limits<double>::epsilon() / 2;
/// Where round-off forbids the promise, a solution must still be what the default tolerance
/// promises.
constexpr double defaultPromise = 1e-6;
/// The estimates err on the high side, so each may be this many tolerances.
constexpr double allowedTolerances = 10;
/// No single pass is asked for more before its solution has been looked at.
constexpr double deepestLook = 1e-12;

double ratio(double error, double size) { return error == 0 ? 0 : error / size; }

/// Turns energy errors and round-off into relative errors of a solution.
class Assessment {
 public:
  Assessment(const Communicator& comm, const ErrorGauge& gauge, double tolerance)
      : comm_(comm), gauge_(gauge), scales_(gauge.scales()), tolerance_(tolerance) {}

  void measure(const LocalVectors& solution) {
    size_ = gauge_.normsOfSolution(solution);
    floor_ = ratio(storageBound(solution), leastSize());
    if (floor_ <= tolerance_) return;
    const Norms noise = gauge_.normsOfChange(lastDigits(solution));
    size_.value += std::abs(scales_.offset) * std::sqrt(scales_.measure);
    // The gradient of a constant is all round-off, and only its value can be judged.
    if (size_.gradient <= promisedTolerances * noise.gradient)
      size_.gradient = std::max(size_.value / scales_.length,
                                noise.gradient / std::max(tolerance_, deepestLook));
    floor_ = relative(noise);
  }

  /// What storing the solution in double precision costs.
  double floor() const { return floor_; }
  double allowed() const { return std::max(allowedTolerances * tolerance_, floor_); }
  double allowedEnergyError() const { return allowed() * leastSize() * std::sqrt(scales_.softest); }
  double ofEnergyError(double error) const {
    return ratio(error / std::sqrt(scales_.softest), leastSize());
  }
  double relative(const Norms& change) const {
    return std::max(ratio(change.value, size_.value), ratio(change.gradient, size_.gradient));
  }

  /// The round-off of a pass with this result. Every row of the matrices leaks its last digit, and
  /// at worst all leaks add up and flow off through the softest material.
  double leakBound(const LocalVectors& result) const {
    double leak = 0;
    for (size_t s = 0; s < result.size(); ++s)
      leak += scales_.traces[s] / scales_.softest * largestOf(result[s]);
    return ratio(roundOff * sumAll(comm_, leak) * scales_.length / std::sqrt(scales_.measure),
                 leastSize());
  }

 private:
  /// An error of this H1 seminorm is as large as the solution in one of the norms.
  double leastSize() const { return std::min(size_.gradient, size_.value / scales_.length); }

  double storageBound(const LocalVectors& solution) const {
    const double largest = largestOf(comm_, solution) + std::abs(scales_.offset);
    double trace = 0;
    for (double part : scales_.traces) trace += part / scales_.softest;
    return roundOff * largest * std::sqrt(sumAll(comm_, trace));
  }

  LocalVectors lastDigits(LocalVectors solution) const {
    std::minstd_rand random;
    for (auto& values : solution)
      for (double& value : values)
        value = (std::abs(value) + std::abs(scales_.offset)) *
                (random() % 2 == 0 ? roundOff : -roundOff);
    return solution;
  }

  const Communicator& comm_;
  const ErrorGauge& gauge_;
  const ErrorGauge::Scales scales_;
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

/// Solves for the true residual and adds the result. Returns its relative size, which was the
/// solution's error before, and so is more than its error now.
double correct(const Pass& pass, const ErrorGauge& gauge, LocalVectors loads,
               Assessment& assessment, LocalVectors& solution, PassOutcome& outcome,
               SolveStatus& status) {
  gauge.subtractProduct(solution, loads);
  // Half, since the next measurement may find the solution somewhat smaller.
  outcome = pass(loads, {assessment.allowedEnergyError() / 2, 0, {}}, status);
  for (size_t s = 0; s < solution.size(); ++s)
    addVector(loads[s].data(), solution[s].data(), count(solution[s]));
  assessment.measure(solution);
  return assessment.relative(gauge.normsOfChange(loads));
}

}  // namespace

SolveStatus solveToError(const Communicator& comm, const Pass& pass, const ErrorGauge& gauge,
                         double tolerance, bool trustsLeakBound, LocalVectors& values) {
  Assessment assessment(comm, gauge, tolerance);
  const LocalVectors loads = values;
  bool measured = false;
  const auto review = [&](const LocalVectors& solution) {
    assessment.measure(solution);
    measured = true;
    // If round-off may be the larger error, a correction is due anyway, and can do the rest.
    return assessment.leakBound(solution) <= assessment.allowed() ? assessment.allowedEnergyError()
                                                                  : HUGE_VAL;
  };
  SolveStatus status;
  PassOutcome outcome = pass(values, {0, std::max(tolerance, deepestLook), review}, status);
  if (!std::isfinite(largestOf(comm, values)) && outcome.lastStop == nullptr)
    throw Error("the solution overflows double precision; rescale the problem");
  if (!measured || outcome.lastStop != nullptr) assessment.measure(values);
  double rest = std::min(1.0, assessment.leakBound(values)), least = HUGE_VAL;
  bool settled = trustsLeakBound && rest <= assessment.allowed();
  // One idle pass may only have found that the solution is smaller than it seemed.
  for (int idlePasses = 0;;) {
    const double estimate = assessment.ofEnergyError(outcome.error) + rest + assessment.floor();
    const bool iterated = outcome.error <= assessment.allowedEnergyError();
    const char* reason = nullptr;
    if (iterated && settled)
      reason = assessment.floor() > tolerance ? StopReason::roundOff : StopReason::tolerance;
    else if (outcome.lastStop != nullptr)
      reason = outcome.lastStop;
    else if (!(estimate < least / 2) && ++idlePasses == 2)
      reason = iterated ? StopReason::roundOff : StopReason::stagnation;
    if (reason != nullptr) {
      conclude(status, reason, estimate, tolerance);
      return status;
    }
    least = std::min(least, estimate);
    rest = correct(pass, gauge, loads, assessment, values, outcome, status);
    settled = rest <= assessment.allowed();
  }
}

}  // namespace Ieti::Details
