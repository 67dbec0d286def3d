// The backward differentiation formula of second order, BDF2, in the heat S that each step stores:
//
//     3 / (2 dt) (S_new - S_old / 3) + A(u_new) = f_new.
//
// In a linear problem S is M times the step's increment. The formula is L-stable, so what the steps
// do not resolve dies at once. Backward Euler has the factor 1 / dt, and no S_old.
#include "Ieti_LinearEvolution.hpp"
#include "Ieti_NewtonSolver.hpp"
#include "Ieti_NonlinearTerms.hpp"
#include "Ieti_Residuals.hpp"
#include "Ieti_TimeScheme.hpp"

namespace Ieti::Details {
namespace {

/// The scheme, for any way of solving its stages.
class BackwardDifferences : public TimeScheme {
 public:
  void advance(int step, SolveStatus& status) final {
    const AnalysisOptions& options = model_.options();
    const double time = options.timeAfter(step);
    if (step == 1) {
      advanceFromStart(time, status);
    } else {
      stored_ = solveStage(time, scaled(options.isBackwardEuler ? 0 : -1.0 / 3, stored_), status);
    }
    hasStarted_ = true;
  }

  // At the start it is the initial value as it was given, whether or not that has the Dirichlet
  // data.
  Solution solution() const final {
    const std::vector<Point> totals = totals_.of(coefficients(), residual());
    if (hasStarted_) return solutionWith(model_.rank(), coefficients(), totals);
    Solution initial = solutionWith(model_.rank(), initialValue_, totals);
    for (std::vector<double>& values : initial.withArtificial) values.clear();
    return initial;
  }

 protected:
  explicit BackwardDifferences(Model& model)
      : model_(model),
        factor_(massFactorOfBackwardDifferences(model.options())),
        totals_(model.rank()),
        initialValue_(interpolantOn(model.rank(), model.equation().initialValue)),
        start_(model.unknowns().conforming(initialValue_, dirichletDataOn(model.rank()))) {
    model.setIterate(start_);
    stored_ = storedHeatFrom({});
  }

  /// Goes to a time, and solves factor (S + known) + A(u) = f there. Returns the heat S that has
  /// been stored on the way.
  virtual LocalVectors solveStage(double time, const LocalVectors& known, SolveStatus& status) = 0;
  virtual const LocalVectors& coefficients() const = 0;
  /// What the state leaves of the latest stage's equation; at the start, f - A(u).
  virtual const LocalVectors& residual() const = 0;

  /// From these coefficients, or without them from the initial value, to the spaces' iterate.
  LocalVectors storedHeatFrom(const LocalVectors& start) const {
    const OwnedPatches& rank = model_.rank();
    LocalVectors stored = zerosOn(rank);
    rank.forEach("Ieti::storedHeat", [&](int s) {
      addScaled(1,
                integrateStoredHeat(rank.space(s), model_.equation(),
                                    start.empty() ? std::vector<double>() : start[s]),
                stored[s]);
    });
    return stored;
  }

  bool hasStarted() const { return hasStarted_; }
  const LocalVectors& start() const { return start_; }

  Model& model_;
  const double factor_;

 private:
  // Two steps of backward Euler, each of two thirds of the time step, have BDF2's matrix. The
  // second starts in the middle of the first. They damp a sudden change without any overshoot.
  void advanceFromStart(double time, SolveStatus& status) {
    const bool isBackwardEuler = model_.options().isBackwardEuler;
    add(solveStage(isBackwardEuler ? time : 2 * time / 3, stored_, status), stored_);
    if (!isBackwardEuler && status.converged)
      add(solveStage(time, scaled(0.5, stored_), status), stored_);
  }

  const ResidualTotals totals_;
  /// The first step starts from start_, which has the Dirichlet data. The heat by which that
  /// differs from the initial value counts as stored in that step, so the body has the right
  /// amount.
  const LocalVectors initialValue_, start_;
  /// The heat that the latest step has stored.
  LocalVectors stored_;
  bool hasStarted_ = false;
};

// Where Dirichlet data hold the body, the errors of the steps decay, so each may be as large as is
// promised for the whole. Otherwise an error in the amount of heat may stay for ever.
double toleranceOfSteps(const Model& model) {
  return (model.discretization().floating.heldByReaction ? 1 : promisedTolerances) *
         model.tolerance();
}

class LinearStages final : public BackwardDifferences {
 public:
  explicit LinearStages(Model& model)
      : BackwardDifferences(model),
        evolution_(model, start(), toleranceOfSteps(model)),
        residual_(evolution_.netLoads()) {
    model.clearIterate();
  }

  std::optional<Solution::Norms> norms() const override {
    return hasStarted() ? evolution_.norms() : std::nullopt;
  }

 private:
  LocalVectors solveStage(double time, const LocalVectors& known, SolveStatus& status) override {
    evolution_.moveTo(time);
    residual_ = evolution_.netLoads();
    addScaled(-factor_, known, residual_);
    TrackedFunction increment = evolution_.advance(residual_, status);
    addScaled(-1, increment.stiffness, residual_);
    addScaled(-factor_, increment.mass, residual_);
    return std::move(increment.mass);
  }
  const LocalVectors& coefficients() const override { return evolution_.u().values; }
  const LocalVectors& residual() const override { return residual_; }

  LinearEvolution evolution_;
  LocalVectors residual_;
};

class NonlinearStages final : public BackwardDifferences {
 public:
  explicit NonlinearStages(Model& model)
      : BackwardDifferences(model),
        sources_(model.rank(), KeptLoads::Parts::SourcesOnly),
        newton_(model, NewtonSolver::Matrix::KeptWhileItServes),
        u_(start()),
        increment_(zerosOn(model.rank())),
        revision_(model.revision()) {
    sources_.update();
    model.setIterate(u_);
    residual_ = nonlinearResidual(model.rank(), u_, sources_.values());
    model.setIterate(interpolantOn(model.rank(), model.equation().initialValue));
  }

  std::optional<int> nonlinearIterations() const override { return newton_.iterations(); }
  std::vector<std::string> warnings() const override { return newton_.warnings(); }

 private:
  LocalVectors solveStage(double time, const LocalVectors& known, SolveStatus& status) override {
    const OwnedPatches& rank = model_.rank();
    model_.setTime(time);
    if (std::exchange(revision_, model_.revision()) != model_.revision()) sources_.forget();
    sources_.update();
    LocalVectors stored;
    const auto residualAt = [&](const LocalVectors& u) {
      LocalVectors loads = sources_.values();
      addScaled(-factor_, known, loads);
      addScaled(-factor_, stored = storedHeatFrom(u_), loads);
      return nonlinearResidual(rank, u, std::move(loads));
    };
    NewtonSolver::Outcome outcome = newton_.solve(residualAt, guesses(), &u_);
    accumulate(outcome.status, status);
    increment_ = outcome.u;
    addScaled(-1, std::exchange(u_, std::move(outcome.u)), increment_);
    residual_ = std::move(outcome.residual);
    return stored;
  }

  // The last increment once more; and the state itself, in case a coefficient is invalid there.
  std::vector<LocalVectors> guesses() const {
    const LocalVectors data = dirichletDataOn(model_.rank());
    LocalVectors extrapolated = u_;
    add(increment_, extrapolated);
    return {model_.unknowns().conforming(std::move(extrapolated), data),
            model_.unknowns().conforming(u_, data)};
  }

  const LocalVectors& coefficients() const override { return u_; }
  const LocalVectors& residual() const override { return residual_; }

  KeptLoads sources_;
  NewtonSolver newton_;
  LocalVectors u_, increment_, residual_;
  int revision_;
};

}  // namespace

std::unique_ptr<TimeScheme> makeBackwardDifferences(Model& model) {
  if (model.discretization().problem.isNonlinear()) return std::make_unique<NonlinearStages>(model);
  return std::make_unique<LinearStages>(model);
}

double massFactorOfBackwardDifferences(const AnalysisOptions& options) {
  return (options.isBackwardEuler ? 1 : 1.5) / options.timeStep();
}

}  // namespace Ieti::Details
