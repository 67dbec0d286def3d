#pragma once

#include <functional>

#include "Ieti_Contact.hpp"
#include "Ieti_Topology.hpp"

namespace Ieti::Details {

/// What may count as a non-matching interface between two sides.
struct NonmatchingRule {
  /// They must be within `tolerance` somewhere, and are then coupled wherever they are within
  /// `reach`.
  double tolerance, reach;
  /// Whether they are parts of sides that are already known to touch.
  bool proven = false;
  /// A narrower contact is taken for rounding; and so is a narrower crack on either side.
  double narrowestContact = tolerance;
  std::array<double, 2> widestCrack{tolerance, tolerance};
  /// The user is warned of a wider gap.
  double silentGap = tolerance;
};

using RuleFor = std::function<std::optional<NonmatchingRule>(const SideShape&, const SideShape&)>;

/// Adds the non-matching interfaces among these sides to the topology, and sets their kinds.
/// `ruleFor` gives nothing for sides that stay apart.
void findNonmatchingInterfaces(const Multipatch& geometry, const std::vector<OpenSide>& sides,
                               const RuleFor& ruleFor, Topology& topology);

/// The end of a message: the tolerance that would join or couple the sides; nothing if none would.
std::string adviceToCouple(const std::vector<Patch>& patches, const SideShape& a,
                           const SideShape& b);

}  // namespace Ieti::Details
