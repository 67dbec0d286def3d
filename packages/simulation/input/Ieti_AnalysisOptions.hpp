#pragma once

#include "Ieti_ParameterSchema.hpp"

namespace Ieti::Details {

enum class AnalysisType { Static, Transient, Modes };

void declareAnalysis(ParameterList& list);

/// What a conformed "Analysis" list asks for.
struct AnalysisOptions {
  explicit AnalysisOptions(const ParameterList& list);

  /// The steps are equal, and the last ends at the end time.
  double timeStep() const { return endTime / steps; }
  double timeAfter(int step) const { return step == steps ? endTime : endTime * step / steps; }
  /// Whether the history has an entry after that step: at the start, at the end, and at the steps
  /// that are nearest to the multiples of the output interval.
  bool isRecorded(int step) const;

  AnalysisType type;
  int modes, nonlinearIterationLimit;
  double endTime, outputInterval;
  bool isBackwardEuler;
  int steps = 0;
};

}  // namespace Ieti::Details
