#pragma once

#include "Ieti_Topology.hpp"

namespace Ieti::Details {

/// Sides that one translation or rotation takes onto as many others, with each patch landing
/// outside its partner's.
struct Periodicity {
  RigidMotion motion;
  std::vector<PatchInterface> pairs;
};

/// Symmetric sides allow several motions. Then the `declared` orientation of the first side wins,
/// then a translation, then a rotation that does not slide along its axis, then the least angle.
std::optional<Periodicity> findPeriodicity(
    const std::vector<SideShape>& sides, const std::vector<SideShape>& partners,
    const std::optional<Orientation>& declared = std::nullopt);

/// `condition` is as in PeriodicSide.
void addPeriodicity(const Periodicity& periodicity, int coordinates, int condition,
                    Topology& topology);

}  // namespace Ieti::Details
