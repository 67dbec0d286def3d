#pragma once

#include "Ieti_Analysis.hpp"
#include "Ieti_HistoryOutput.hpp"
#include "Ieti_TimeScheme.hpp"

namespace Ieti::Details {

/// Steps through time from t = 0: heat conduction, linear or not, and elastodynamics. A heat
/// problem that gives the temperature makes the same steps.
class TransientAnalysis final : public Analysis {
 public:
  explicit TransientAnalysis(AnalysisContext& context);

  /// Its matrix is that of t = 0.
  void compute() override;
  SolveStatus solve() override;

  /// The parts of solve(), for an analysis that steps this one along with itself. advance() returns
  /// whether the step has converged, and finish() stores the solution of the last step that has.
  void begin();
  bool advance();
  void finish();
  Solution state() const { return scheme_->solution(); }
  const SolveStatus& status() const { return status_; }

 private:
  void addTo(Results& results) override;
  Illustrations illustrations() override;
  /// Makes the scheme's state the model's solution.
  void present();
  void record();
  /// Asks the callback, and whether the run has been interrupted.
  bool shouldGoOn();
  void reportStart() const;

  std::unique_ptr<TimeScheme> scheme_;
  std::optional<HistoryFiles> files_;
  std::vector<HistoryEntry> history_;
  std::vector<std::string> warnings_;
  SolveStatus status_;
  /// The latest step that has converged; and the steps of the last entry and of the model's
  /// solution.
  int step_ = 0, recordedStep_ = -1, presentedStep_ = -1;
  /// Whether no step has been made since compute().
  bool hasMatrixOfStart_ = false;
};

}  // namespace Ieti::Details
