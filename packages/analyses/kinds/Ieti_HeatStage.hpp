#pragma once

#include "Ieti_Analysis.hpp"

namespace Ieti::Details {

class TransientAnalysis;

/// The heat problem of a thermal stress analysis. It has the mesh, the solver's parameters and the
/// type of analysis of the model that it gives its temperatures to. Members are collective.
class HeatStage {
 public:
  explicit HeatStage(Model& receiver);

  /// Takes the heat problem's input after any change of the receiver's.
  void follow(const std::shared_ptr<const ProblemInput>& input);
  /// Gives the receiver the static solution, unless it has that. In a transient analysis it only
  /// makes sure that the receiver has some temperature.
  void update();
  /// Marks a status as failed if the heat problem has failed.
  void includeIn(SolveStatus& status) const;

  /// In a transient analysis: the start, one step, and the end.
  void beginSteps();
  void advance(SolveStatus& status);
  void finishSteps();

  /// See Resolution.
  const std::vector<NewKnot>& missingKnots();
  /// That of the latest static solution, if it has been asked for.
  const std::optional<ErrorEstimate>& estimate() const { return estimate_; }
  /// Those of the latest solution.
  const std::shared_ptr<const Results>& results() const { return results_; }

 private:
  Analysis& analysis();
  TransientAnalysis& transient();
  void passOn(const Solution& solution);
  void collectResults();

  Model& receiver_;
  std::shared_ptr<const ProblemInput> input_;
  AnalysisContext context_;
  std::unique_ptr<Analysis> analysis_;
  SolveStatus status_ = emptyStatus();
  std::shared_ptr<const Results> results_;
  std::optional<ErrorEstimate> estimate_;
  /// The seconds that the receiver has been charged for the present analysis.
  Results::Seconds charged_;
  /// Whether the receiver has the static solution or the initial value of the present input.
  bool isUpToDate_ = false;
  bool hasChanged_ = false;
};

}  // namespace Ieti::Details
