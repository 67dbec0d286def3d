#include "Ieti_Axisymmetry.hpp"

#include "Ieti_Precision.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// A curve may keep clear of the axis although its control polygon does not.
void refuseNegativeRadius(const Domain& domain, int p, double tolerance) {
  constexpr int maxSamples = 256;
  const Patch& patch = domain.patch(p);
  if (patch.boundingBox().lower[0] >= 0) return;
  const auto points = mapped(ParameterGrid::overSpans(patch, maxSamples).points(),
                             [&](const Point& u) { return patch.map(u).x; });
  if (const Point& x = bestOf(points, [](const Point& each) { return -each[0]; });
      x[0] < -tolerance)
    refuse("Problem/Axisymmetric: x is the radius and must not be negative, but patch ",
           domain.parent[p], " of ", domain.geometry.source, " reaches ", pointText(x, 2),
           "; points within Geometry/Tolerance of the axis count as on it");
}

}  // namespace

void makeAxisymmetric(Domain& domain) {
  constexpr double roundingOfSize = 1e-7;
  if (domain.coordinates() == 3)
    refuse("Problem/Axisymmetric: needs a planar domain, but ", domain.geometry.source,
           domain.surface() ? " is a curved surface" : " is a volume");
  const double tolerance =
      std::max(domain.tolerance, roundingOfSize * domain.boundingBox().diameter());
  for (int p = 0; p < domain.size(); ++p) {
    Patch& patch = domain.geometry.patches[p];
    patch.axisymmetric = true;
    for (Point& x : patch.points)
      if (std::abs(x[0]) <= tolerance) x[0] = 0;
    refuseNegativeRadius(domain, p, tolerance);
  }
}

bool liesOnAxis(const Domain& domain, int patch, const Entity& entity) {
  const Patch& map = domain.patch(patch);
  return map.axisymmetric &&
         allOf(closureOf(entity, map.size()), [&](const Index& i) { return map.point(i)[0] <= 0; });
}

void checkPeriodicSidesKeepRadius(const Domain& domain) {
  for (const auto& [id, periodic] : domain.topology.periodicSides) {
    const RigidMotion& motion = periodic.motion;
    const Patch& patch = domain.patch(sideWithId(id).patch);
    if (patch.axisymmetric &&
        (motion.angle() > 0 || std::abs(motion.to[0] - motion.from[0]) >
                                   std::max(domain.tolerance, roundingDistance(patch))))
      refuse(
          "Problem/Axisymmetric: a body of revolution is periodic only along its axis, y, but "
          "sides of ",
          domain.geometry.source, " are joined by ", motion.describe(2));
  }
}

void holdAxis(const Domain& domain, Problem& problem) {
  const int condition = problem.implied(ConditionType::Dirichlet);
  for (int p = 0; condition >= 0 && p < domain.size(); ++p)
    for (const Entity& entity : indicesIn(entityGrid(2)))
      if (liesOnAxis(domain, p, entity)) problem.entities[p].push_back({entity, condition});
}

}  // namespace Ieti::Details
