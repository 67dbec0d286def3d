#pragma once

#include "Ieti_OwnedPatches.hpp"
#include "Ieti_SpanClasses.hpp"

namespace Ieti::Details {

/// What a mesh misses of the materials, the sources, the boundary data and the contacts between
/// patches. Neither the solution nor the estimate of its error can show that. It is the same on all
/// ranks.
struct Resolution {
  /// At most one for each datum.
  std::vector<std::string> warnings;
  /// With a target, the knots that would help.
  std::vector<NewKnot> knots;
};

/// A caller may often replace the loads and keep the moduli. The contacts go with the moduli.
enum class CheckedData { Moduli, Others };

/// The data are taken at each of the `times`, which `setTime` sets. `target` is the Target Error,
/// or 0. Collective.
Resolution checkResolution(const OwnedPatches& rank, CheckedData checked, double target,
                           const std::vector<double>& times,
                           const std::function<void(double)>& setTime);

}  // namespace Ieti::Details
