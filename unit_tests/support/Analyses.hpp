// The settings of transient, modal and nonlinear problems.
#pragma once

#include "Bricks.hpp"
#include "Shapes.hpp"

namespace Ieti::Testing {

Settings transient(double endTime, int steps);
Settings modes(int number);
/// The same entries under "Problem/".
Settings problem(const Settings& entries);

inline const Settings backwardEuler{{"Analysis/Scheme", "Backward Euler"}};

/// On a grid: no source, and the values 0 and 1 on opposite sides. The energy is the conductance.
inline const Settings leftToRight =
    noSource + dirichlet("left") + condition("hot", "Dirichlet", "right", "1");
/// An L of three squares, with the harmonic function that is singular at its corner.
inline const Settings lShape =
    Settings{{"Geometry/File", IETI_SOURCE_DIR "/xml_inputs/l_shape.g2"}} +
    manufactured("(x^2 + y^2)^(1/3) * cos(2/3 * atan2(y - x, x + y))", "0");

/// The ways to solve on some patches: factored, by fast diagonalization, and with DG interfaces.
std::vector<Settings> solverPaths();

/// The first component at the first probe, through time.
std::vector<double> probeHistoryOf(const Results& results);

}  // namespace Ieti::Testing
