#include "Ieti_HeatStage.hpp"

#include "Ieti_SimulationParameters.hpp"
#include "Ieti_StoredSolution.hpp"
#include "Ieti_TransientAnalysis.hpp"

namespace Ieti::Details {
namespace {

// Those about the geometry are known already.
void passWarningsOn(const std::vector<std::string>& warnings, const std::string& path,
                    std::vector<std::string>& known) {
  for (const std::string& warning : warnings)
    if (!contains(known, warning))
      addNew({startsWith(warning, path) ? warning : concat(path, ": ", warning)}, known);
}

}  // namespace

HeatStage::HeatStage(Model& receiver)
    : receiver_(receiver), input_(receiver.context().input.heat()) {
  context_.comm = receiver.context().comm;
  context_.given = receiver.context().given;
  for (const char* name : outputNames) context_.given.sublist("Output").set(name, "");
  context_.used = context_.given;
  context_.input = *input_;
  context_.mesh = receiver.mesh();
}

Analysis& HeatStage::analysis() {
  if (analysis_) return *analysis_;
  context_.expectsOneLoad = !hasChanged_;
  charged_ = {};
  return *(analysis_ = makeAnalysis(context_));
}

TransientAnalysis& HeatStage::transient() { return dynamic_cast<TransientAnalysis&>(analysis()); }

void HeatStage::follow(const std::shared_ptr<const ProblemInput>& input) {
  if (std::exchange(input_, input) == input) return;
  isUpToDate_ = false;
  hasChanged_ = true;
  if (input->lastChange() == Affects::Structure) analysis_.reset();
  if (analysis_) analysis_->replaceFields(*input, input->lastChange());
  context_.input = *input;
}

// The factorizations make room for the receiver's, until a change shows that they will be used
// again.
void HeatStage::update() {
  if (receiver_.options().type == AnalysisType::Transient) {
    if (!analysis_) beginSteps();
    return;
  }
  if (isUpToDate_) return;
  if (!analysis().model().solver().isComputed()) analysis().compute();
  status_ = analysis().solve();
  passOn(analysis().model().solution());
  collectResults();
  estimate_ = analysis().model().estimate();
  if (!hasChanged_) analysis_.reset();
  isUpToDate_ = true;
}

const std::vector<NewKnot>& HeatStage::missingKnots() {
  return analysis().model().resolution().knots;
}

void HeatStage::beginSteps() {
  if (isUpToDate_) return;
  transient().begin();
  status_ = transient().status();
  passOn(transient().state());
  results_.reset();
  isUpToDate_ = true;
}

void HeatStage::advance(SolveStatus& status) {
  isUpToDate_ = false;
  if (transient().advance()) passOn(transient().state());
  status_ = transient().status();
  includeIn(status);
}

void HeatStage::finishSteps() {
  isUpToDate_ = false;
  transient().finish();
  collectResults();
}

// The two problems have their own costs, and so their own distributions.
void HeatStage::passOn(const Solution& solution) {
  const OwnedPatches& rank = receiver_.rank();
  LocalVectors values = StoredSolution(context_.comm, solution).on(rank);
  std::map<int, std::vector<double>> temperatures;
  for (int s = 0; s < rank.size(); ++s) temperatures[rank.patches[s]] = std::move(values[s]);
  receiver_.setTemperatures(std::move(temperatures));
}

void HeatStage::collectResults() {
  results_ = std::make_shared<Results>(analysis().results());
  passWarningsOn(results_->warnings, input_->path(), receiver_.context().warnings.list());
  receiver_.context().report().heat(*results_);
  for (auto phase :
       {&Results::Seconds::assembly, &Results::Seconds::setup, &Results::Seconds::solve})
    receiver_.seconds().*phase += results_->seconds.*phase - charged_.*phase;
  charged_ = results_->seconds;
}

// A displacement is no better than the temperature that it comes from.
void HeatStage::includeIn(SolveStatus& status) const {
  if (status_.converged) return;
  status.converged = false;
  status.stopReason = status_.stopReason;
  status.advice = concat(input_->path(), ": ", status_.advice);
}

}  // namespace Ieti::Details
