#include "Ieti_RefinementHistory.hpp"

#include "Ieti_RefinementPlan.hpp"
#include "Ieti_RigidMotion.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {

void RefinementHistory::add(const MeshResult& mesh, const ErrorEstimate& estimate) {
  meshes_.push_back(mesh);
  energies_.push_back(estimate.total * estimate.energy);
  places_.push_back(estimate.worst);
  hasConcentratedLoad_ = !estimate.concentratedLoad.empty();
}

// Under a point force in the plane the squared error stays the same, and in space it grows. The
// strongest singularities of finite energy, such as r^0.1 where four materials meet, lose two
// thirds of it over that shrinking. The first mesh may be too coarse to count, unless such a force
// is known to act.
bool RefinementHistory::isErrorStuck() const {
  return anyOf(indicesBelow(meshes_.size()), [&](int j) {
    const double shrinking = places_[j].width / places_.back().width,
                 growth = energies_.back() / energies_[j];
    return (j > 0 || hasConcentratedLoad_) &&
           ((shrinking > 250 && growth > 0.7) || (shrinking > 15 && growth > 4));
  });
}

double RefinementHistory::singularDecay() const {
  constexpr double slowest = 0.9;
  const int last = count(meshes_) - 1;
  const double halvings = last > 0 ? std::log2(places_[last - 1].width / places_[last].width) : 0;
  if (!(halvings > 1.5)) return SpanErrors::usualDecay;
  return std::clamp(std::pow(energies_[last] / energies_[last - 1], 1 / halvings),
                    SpanErrors::usualDecay, slowest);
}

double RefinementHistory::unknownsFor(double target) const {
  const MeshResult& last = meshes_.back();
  for (auto earlier = meshes_.rbegin(); earlier != meshes_.rend(); ++earlier) {
    const double growth =
                     static_cast<double>(last.unknowns) / static_cast<double>(earlier->unknowns),
                 gain = earlier->discretizationError / last.discretizationError;
    if (growth > 3 && gain > 1)
      return static_cast<double>(last.unknowns) *
             std::pow(last.discretizationError / target, std::log(growth) / std::log(gain));
  }
  return 0;
}

std::string RefinementHistory::worstPlace(int coordinates) const {
  return concat(pointText(places_.back().x, coordinates), " in patch ", places_.back().patch);
}

}  // namespace Ieti::Details
