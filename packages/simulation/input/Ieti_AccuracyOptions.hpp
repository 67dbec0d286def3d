#pragma once

#include "Ieti_ParameterSchema.hpp"

namespace Ieti::Details {

/// Adds these parameters to the "Discretization" list.
void declareAccuracy(ParameterList& list);

/// What conformed parameters ask about the discretization error.
struct AccuracyOptions {
  /// Refuses what the analysis or the degree does not allow.
  explicit AccuracyOptions(const ParameterList& parameters);

  bool refines() const { return target > 0; }

  double target, maxUnknowns;
  bool estimates;
};

}  // namespace Ieti::Details
