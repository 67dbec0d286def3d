#include "Ieti_Analysis.hpp"

#include "Ieti_HeatStage.hpp"
#include "Ieti_ModalAnalysis.hpp"
#include "Ieti_NonlinearAnalysis.hpp"
#include "Ieti_StaticAnalysis.hpp"
#include "Ieti_TransientAnalysis.hpp"

namespace Ieti::Details {

Analysis::Analysis(AnalysisContext& context) : model_(context) {
  if (model_.mesh() && context.input.heat()) heat_ = std::make_unique<HeatStage>(model_);
}

Analysis::~Analysis() = default;

void Analysis::compute() {
  if (heat_) heat_->update();
  model_.compute();
}

void Analysis::replaceFields(const ProblemInput& input, Affects affects) {
  model_.replaceFields(input, affects);
  if (heat_) heat_->follow(input.heat());
}

std::vector<NewKnot> Analysis::missingKnots() {
  std::vector<NewKnot> knots = model_.resolution().knots;
  if (heat_) append(knots, heat_->missingKnots());
  return knots;
}

std::vector<ErrorEstimate> Analysis::estimates() {
  std::vector<ErrorEstimate> all;
  if (const auto& own = model_.estimate()) all.push_back(*own);
  if (heat_ && heat_->estimate()) all.push_back(*heat_->estimate());
  return all;
}

const Results& Analysis::results() {
  return model_.results([&](Results& results) {
    if (heat_) results.heat = heat_->results();
    results.refinements = refinements_;
    addTo(results);
  });
}

Illustrations Analysis::illustrations() {
  return illustrationsOf(model_.solution(), model_.showsMesh(), model_.context().report());
}

void Analysis::writeOutput() { model_.writeOutput(results(), illustrations()); }

std::string Analysis::picture(bool ofAllModes) {
  const Solution& solution = model_.solution();
  const bool isOneMode = !ofAllModes && model_.options().type == AnalysisType::Modes;
  MissingValues missing;
  std::ostringstream png;
  (isOneMode ? solution.drawShape("", model_.showsMesh()) : illustrations().picture(missing))
      .writePng(png);
  model_.warnAboutSolution(missing.warnings(solution.rank, "the picture"));
  return png.str();
}

Simulation::Matrices Analysis::matrices() {
  if (model_.discretization().problem.isNonlinear())
    refuse("getMatrices: the matrices of this problem depend on its solution");
  if (heat_) heat_->update();
  return model_.tpetra().matrices();
}

std::unique_ptr<Analysis> makeAnalysis(AnalysisContext& context) {
  const AnalysisType type = AnalysisOptions(context.given.sublist("Analysis")).type;
  if (type == AnalysisType::Transient) return std::make_unique<TransientAnalysis>(context);
  if (type == AnalysisType::Modes) return std::make_unique<ModalAnalysis>(context);
  if (context.input.hasNonlinearStiffness()) return std::make_unique<NonlinearAnalysis>(context);
  return std::make_unique<StaticAnalysis>(context);
}

}  // namespace Ieti::Details
