#pragma once

#include "Ieti_IterativeRefinement.hpp"
#include "Ieti_RelaxedProducts.hpp"
#include "Ieti_StoppingCriterion.hpp"

namespace Ieti::Details {

/// When to give an iteration up for a stronger method.
struct IterationBudget {
  /// Whether an iteration that has taken `done` steps, and is expected to need `remaining` more,
  /// is to be given up. It may take `limit` in all.
  bool isExceeded(int done, double remaining, int limit) const;

  /// As many iterations as the stronger method would cost.
  int iterations = 0;
  /// Says whether a stronger method fits into memory; empty if there is none at all. Collective.
  std::function<bool()> hasAlternative;
};

/// Stops when the bound of BddcSystem on the error's energy norm meets the goal of a refinement
/// step. One object serves all steps of a right-hand side, which share the iteration limit.
///
/// CG gives sqrt(r^T M^-1 r) for free, and that serves as the measure of progress. A convergence
/// check costs more than an iteration, so one is made only when the progress says that it may pass.
class ErrorCriterion final : public StoppingCriterion {
 public:
  ErrorCriterion(const BddcSystem& system, bool isCg, int iterationLimit, IterationBudget budget,
                 Progress progress)
      : system_(system),
        isCg_(isCg),
        iterationLimit_(iterationLimit),
        budget_(std::move(budget)),
        progress_(std::move(progress)) {}

  /// The next iteration is for this column's goal. It sets the outcome, and adds to the status.
  void beginStep(StepColumn& column) { column_ = &column; }

  std::optional<KrylovTarget> start(const KrylovLoad& b) override;
  Verdict check(const CgStep& step) override;
  bool stopsAt(const CgStep& step, const LocalVectors& solution) override;
  bool end(const std::optional<KrylovRun>& run, double* x) override;
  void judge(const double* x, std::vector<double> residual) override;
  Action product() override;

 private:
  /// The state of one refinement step. Errors are in the unit of its right-hand side.
  struct Step {
    /// By how many powers of ten the measure of progress has fallen.
    double digitsGained() const;

    KrylovLoad b{};
    double allowedError = 0;
    /// The progress at the start, at its best, and at which the next check is due.
    double first = 0, least = HUGE_VAL, nextCheck = 0;
    /// The iterate of that best progress, kept if round-off may stall the iteration.
    std::vector<double> best{};
    /// The bound on the error of the final iterate, once it is known.
    std::optional<double> error{};
    const char* lastStop = nullptr;
  };

  double bound(double errorEnergy);
  double reductionFor(double initialError) const;
  void record(const CgStep& step);
  bool meetsGoal(const CgStep& step);
  bool isHopeless(const CgStep& step);
  bool isTooSlow(int iterations);
  void conclude(double error);

  const BddcSystem& system_;
  const bool isCg_;
  const int iterationLimit_;
  IterationBudget budget_;
  const Progress progress_;

  StepColumn* column_ = nullptr;
  Step step_;
  /// Only for CG on a system that is not exact.
  std::optional<RelaxedProducts> products_;
  double firstResidual_ = 0;
  /// The digits that the earlier refinement steps have gained.
  double earlierDigits_ = 0;
  /// The least that any step has found for the preconditioned operator.
  double lowestEigenvalue_ = 1;
  /// How much further than the error the residual must fall in methods other than CG. It grows with
  /// each correction that misses its goal, as happens where a few stiff rows rule the residual.
  double margin_ = 10;
};

}  // namespace Ieti::Details
