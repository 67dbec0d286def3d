#include "Ieti_TransientAnalysis.hpp"

#include <Kokkos_Timer.hpp>

#include "Ieti_HeatStage.hpp"

namespace Ieti::Details {
namespace {

/// Reports each tenth of the steps, and in a long run also every few seconds.
class ProgressReport {
 public:
  ProgressReport(const Report& report, const AnalysisOptions& options)
      : report_(report), options_(options) {}

  void after(int step) {
    constexpr double secondsBetween = 10;
    constexpr long long parts = 10;
    const double seconds = timer_.seconds();
    const bool endsPart = step * parts / options_.steps > (step - 1) * parts / options_.steps;
    if (!endsPart && seconds < lastReport_ + secondsBetween) return;
    lastReport_ = seconds;
    report_.timeStep(step, options_.steps, options_.timeAfter(step),
                     seconds / step * (options_.steps - step));
  }

 private:
  const Report report_;
  const AnalysisOptions& options_;
  Kokkos::Timer timer_;
  double lastReport_ = 0;
};

}  // namespace

TransientAnalysis::TransientAnalysis(AnalysisContext& context) : Analysis(context) {
  const Equation& equation = model_.equation();
  if (const auto& floating = model_.discretization().floating.components; !floating.empty())
    refuse(equation.mass->name(), ": is 0 on the connected part of the domain with patch ",
           model_.discretization().domain.parent[floating[0].firstPatch],
           ", and no boundary condition holds that part");
  model_.patches().forms().setMassFactor(equation.hasInertia
                                             ? massFactorOfNewmark(model_.options(), equation)
                                             : massFactorOfBackwardDifferences(model_.options()));
}

void TransientAnalysis::compute() {
  model_.setTime(0);
  model_.clearIterate();
  Analysis::compute();
  hasMatrixOfStart_ = true;
}

void TransientAnalysis::begin() {
  const Problem& problem = model_.discretization().problem;
  const bool matrixVaries = problem.isNonlinear() || problem.stiffnessDepends(OnTime);
  if (!model_.solver().isComputed() || (matrixVaries && !hasMatrixOfStart_)) compute();
  hasMatrixOfStart_ = false;
  model_.setTime(0);
  model_.forgetSolution();
  scheme_.reset();
  if (heat_) heat_->beginSteps();
  scheme_ = model_.equation().hasInertia ? makeNewmark(model_) : makeBackwardDifferences(model_);
  files_.emplace(model_.context().given.sublist("Output"));
  history_.clear();
  warnings_.clear();
  status_ = emptyStatus();
  step_ = 0;
  presentedStep_ = -1;
  record();
}

void TransientAnalysis::present() {
  if (presentedStep_ == step_ && model_.hasSolution()) return;
  model_.store(scheme_->solution(), status_);
  presentedStep_ = step_;
}

void TransientAnalysis::record() {
  present();
  const Solution& solution = model_.solution();
  const std::optional<Solution::Norms> known = scheme_->norms();
  const Solution::Norms norms = known ? *known : solution.norms();
  history_.push_back({model_.options().timeAfter(step_), norms.energy, norms.l2,
                      model_.probe(model_.probePoints(), "Output/Probes"), solution.namedTotals(),
                      scheme_->kineticEnergy()});
  addNew(files_->add(history_.back(), solution), warnings_);
  recordedStep_ = step_;
}

bool TransientAnalysis::advance() {
  const double time = model_.options().timeAfter(step_ + 1);
  if (heat_) heat_->advance(status_);
  if (!status_.converged) return false;
  scheme_->advance(step_ + 1, status_);
  if (!status_.converged) {
    status_.advice = concat("in the step to t = ", time, ", ", status_.advice);
    return false;
  }
  if (model_.options().isRecorded(++step_)) record();
  return true;
}

bool TransientAnalysis::shouldGoOn() {
  const AnalysisContext& context = model_.context();
  const AnalysisOptions& options = model_.options();
  bool stops = context.isInterrupted && context.isInterrupted();
  if (context.stepCallback) {
    present();
    stops = !context.stepCallback(
                {step_, options.steps, options.timeAfter(step_), options.timeStep()}) ||
            stops;
  }
  return !onAnyRank(model_.rank().comm, stops);
}

// After a step that has failed, the results are those of the last state that was presented.
void TransientAnalysis::finish() {
  if (status_.converged && recordedStep_ < step_) record();
  if (heat_) heat_->finishSteps();
  if (status_.converged || !model_.hasSolution()) present();
  model_.setStatus(status_);
  model_.setTime(model_.options().timeAfter(presentedStep_));
  if (scheme_->nonlinearIterations()) model_.setIterate(model_.solution().coefficients);
  model_.warnAboutSolution(warnings_);
  model_.warnAboutSolution(scheme_->warnings());
  files_.reset();
}

void TransientAnalysis::reportStart() const {
  const AnalysisOptions& options = model_.options();
  const char* scheme = options.isBackwardEuler        ? "backward Euler"
                       : model_.equation().hasInertia ? "Newmark's trapezoidal rule"
                                                      : "BDF2";
  model_.context().report().line("Time",
                                 concat(counted(options.steps, "step"), " of ", options.timeStep(),
                                        " to t = ", options.endTime, ", by ", scheme));
}

SolveStatus TransientAnalysis::solve() {
  const Model::Remainder remainder(model_);
  begin();
  reportStart();
  const Report report = model_.context().report();
  ProgressReport progress(report, model_.options());
  while (shouldGoOn() && step_ < model_.options().steps && advance()) progress.after(step_);
  if (status_.converged && step_ < model_.options().steps) status_.stopReason = StopReason::stopped;
  if (const std::optional<int> iterations = scheme_->nonlinearIterations())
    report.nonlinearOutcome(status_, *iterations);
  else
    report.outcome(status_);
  finish();
  return status_;
}

void TransientAnalysis::addTo(Results& results) {
  results.history = history_;
  results.nonlinearIterations = scheme_->nonlinearIterations();
}

Illustrations TransientAnalysis::illustrations() {
  return {nullptr, Analysis::illustrations().picture,
          [this] { return plotHistory(history_, model_.discretization().domain.coordinates()); }};
}

}  // namespace Ieti::Details
