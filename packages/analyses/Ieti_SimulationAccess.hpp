#pragma once

#include "Ieti_Simulation.hpp"

namespace Ieti::Details {

/// What Ieti's drivers need of a Simulation beyond its public members.
struct SimulationAccess {
  /// Says, before initialize(), that the loads will not change. Nothing is then kept for new ones.
  static void expectOneLoad(Simulation& simulation);
  /// A transient analysis ends after the step in which this becomes true on some rank.
  static void stopWhen(Simulation& simulation, std::function<bool()> isInterrupted);
};

}  // namespace Ieti::Details
