#pragma once

#include "Ieti_Simulation.hpp"

namespace Ieti::Details {

/// What Ieti's drivers need of a Simulation beyond its public members.
struct SimulationAccess {
  /// A transient analysis ends after the step in which this becomes true on some rank.
  static void stopWhen(Simulation& simulation, std::function<bool()> isInterrupted);
};

}  // namespace Ieti::Details
