// Curved parts, and the settings of problems in solid mechanics.
#pragma once

#include "Support.hpp"

namespace Ieti::Testing {

/// Between two elliptic arcs about the origin, from the angle `from` to `to`; u runs along them. So
/// its sides are from, to, inner and outer.
Patch arcPatch(const Point& inner, const Point& outer, double from, double to);
/// A sector of the ring between two radii, in that many such patches.
std::vector<Patch> ringSector(double inner, double outer, double from, double to, int patches = 1);
/// A sector of the unit disk from the angle 0, in three patches. Its straight sides are "0:3 1:1"
/// and "0:1 2:2", and its arc is "1:4 2:4".
std::vector<Patch> diskSector(double angle);
/// A section turned about the y axis from the x-y plane towards z, by less than a half turn.
Patch revolved(const Patch& section, double angle);
std::vector<Patch> extruded(const std::vector<Patch>& patches, double height);

Settings material(double young, double poisson);
/// A Dirichlet condition that is named for its components.
Settings roller(const std::string& sides, const std::string& components,
                const std::string& value = "0");
Settings atPoints(const std::string& name, const std::string& type, const std::string& points,
                  const std::string& value, const Settings& more = {});
Settings probes(const std::string& points);
Settings probes(const std::vector<Point>& points, int coordinates);
/// The same settings for Problem/Heat in place of Problem.
Settings asHeat(const Settings& problem);
inline const Settings planeStress{{"Problem/Plane", "Stress"}},
    nurbs{{"Discretization/Basis", "NURBS"}}, axisymmetric{{"Problem/Axisymmetric", "true"}},
    noSource{{"Problem/Source", "0"}};

/// The sum of all conditions' totals.
Point netTotalOf(const Results& results);

}  // namespace Ieti::Testing
