#include "Ieti_ResidualCriterion.hpp"

#include <random>

#include "Ieti_Errors.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_StopReasons.hpp"

namespace Ieti::Details {
namespace {

/// No residual falls further than this in double precision.
constexpr double finestReduction = 1e-16;

class OperatorSystem final : public KrylovSystem {
 public:
  explicit OperatorSystem(KrylovProblem problem) : problem_(std::move(problem)) {}

  const MapPtr& map() const override { return problem_.map; }
  void apply(const double* x, double* y, int columns) const override {
    for (int j = 0; j < columns; ++j) problem_.matrix(x + j * size(), y + j * size());
  }
  void precondition(const double* x, double* y, int columns) const override {
    for (int j = 0; j < columns; ++j) problem_.preconditioner(x + j * size(), y + j * size());
  }
  RightHandSide reduce(LocalVectors loads, int columns) const override {
    return {std::move(loads[0]), std::vector<double>(columns, 0.0), {}};
  }
  LocalVectors recover(LocalVectors, const double* x, int columns) const override {
    return {std::vector<double>(x, x + size() * columns)};
  }

 private:
  KrylovProblem problem_;
};

}  // namespace

std::optional<KrylovTarget> ResidualCriterion::start(const KrylovLoad& b) {
  b_ = b;
  status_.converged = true;
  status_.stopReason = b.norm == 0 ? StopReason::tolerance : StopReason::roundOff;
  if (b.norm <= b.noise) return std::nullopt;
  reduction_ = std::max({tolerance_, b.noise / b.norm, finestReduction});
  bestNorm_ = stallFactor * b.noise;
  return KrylovTarget{reduction_, iterationLimit_};
}

StoppingCriterion::Verdict ResidualCriterion::check(const CgStep& step) {
  // Once the residual has risen this far again, the iterates have drifted and none is better.
  constexpr double divergence = 1e3;
  status_.residualHistory.push_back(step.iteration == 0 ? 1 : step.residualNorm / b_.norm);
  if (progress_) progress_(step.iteration, status_.residualHistory.back());
  if (best_ && step.residualNorm > divergence * bestNorm_) bestNorm_ = 0;
  if (step.residualNorm < bestNorm_) {
    bestNorm_ = step.residualNorm;
    best_.emplace(step.solution, step.solution + system_.size());
  }
  return Verdict::Continue;
}

bool ResidualCriterion::end(const std::optional<KrylovRun>& run, double* x) {
  if (!run) return false;
  const bool diverged = best_ && status_.residualHistory.back() > 1;
  ending_ = diverged ? KrylovRun::Breakdown : run->ending;
  if (best_ && ending_ == KrylovRun::Breakdown) std::copy(best_->begin(), best_->end(), x);
  status_.iterations = run->iterations;
  status_.conditionEstimate = run->conditionEstimate;
  return true;
}

// The recursion of a Krylov method drifts from the true residual, which has the last word.
void ResidualCriterion::judge(const double* x, std::vector<double> residual) {
  status_.converged = isSmall(x, std::move(residual));
  if (!status_.converged)
    status_.stopReason =
        ending_ == KrylovRun::OutOfIterations ? StopReason::iterationLimit : StopReason::stagnation;
  else if (ending_ == KrylovRun::Converged && reduction_ == tolerance_)
    status_.stopReason = StopReason::tolerance;
}

bool ResidualCriterion::isSmall(const double* x, std::vector<double> residual) const {
  // The true residual may exceed a converged recursion's, and the estimate of the noise, so much.
  constexpr double allowedDrift = 10, noiseMargin = 100;
  const bool recursionConverged = ending_ == KrylovRun::Converged;
  const double norm = normOf(system_.comm(), residual),
               allowed = (recursionConverged ? allowedDrift : 1) * (reduction_ * b_.norm) +
                         (ending_ == KrylovRun::Breakdown ? stallFactor : noiseMargin) * b_.noise;
  if (norm <= allowed || !recursionConverged) return norm <= allowed;
  // What a change of x in its last three digits does to the residual is round-off too. No two
  // unknowns may change alike, or a stiff coupling between them would not show.
  std::uniform_real_distribution<double> lastDigits(-1e-13, 1e-13);
  std::mt19937 random(system_.comm().getRank());
  std::vector<double> change(x, x + residual.size());
  for (double& value : change) value *= lastDigits(random);
  system_.apply(change.data(), residual.data(), 1);
  return norm <= allowed + normOf(system_.comm(), residual);
}

std::unique_ptr<KrylovSystem> makeOperatorSystem(KrylovProblem problem) {
  return std::make_unique<OperatorSystem>(std::move(problem));
}

SolveStatus solveToResidual(const KrylovProblem& problem, const KrylovSettings& settings,
                            const double* b, double* x) {
  const OperatorSystem system(problem);
  ResidualCriterion criterion(system, settings.tolerance(), settings.iterationLimit());
  LocalVectors values{std::vector<double>(b, b + system.size())};
  solveColumns(system, settings, {{values, 1, criterion}});
  std::copy(values[0].begin(), values[0].end(), x);
  return criterion.status();
}

void solveCoarseToRoundOff(const KrylovSystem& system, const std::string& preconditionerName,
                           LocalVectors& values, int columns) {
  constexpr double tolerance = 1e-14;
  constexpr int iterationLimit = 500;
  std::vector<ResidualCriterion> criteria(columns, {system, tolerance, iterationLimit});
  auto parts = tabulated(columns, [&](int j) { return columnOf(values, j, columns); });
  const auto all = tabulated(columns, [&](int j) {
    return KrylovColumn{parts[j], 1, criteria[j]};
  });
  solveColumns(system, {"CG", {}}, all);
  values = LocalVectors(values.size());
  for (int j = 0; j < columns; ++j) {
    if (!criteria[j].status().converged)
      throw Error(preconditionerName +
                  " did not solve the coarse problem; use the Direct coarse solver");
    appendColumn(parts[j], 1, values);
  }
}

}  // namespace Ieti::Details
