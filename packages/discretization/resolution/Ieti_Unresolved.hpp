#pragma once

#include "Ieti_SpanClasses.hpp"

namespace Ieti::Details {

/// A feature of the problem that the mesh misses.
struct Unresolved {
  /// It names the place and the cure. It is empty if the feature is too slight for a warning.
  std::string warning;
  /// What a refinement should insert first. It may be empty.
  std::vector<NewKnot> knots;
  /// For a load, the error of its integral along a line. It matters only if it is not small beside
  /// such integrals elsewhere.
  double error = HUGE_VAL;
};

}  // namespace Ieti::Details
