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

/// The ways to solve on some patches: factored, by fast diagonalization, and with DG interfaces.
std::vector<Settings> solverPaths();

/// The first component at the first probe, through time.
std::vector<double> probeHistoryOf(const Results& results);

}  // namespace Ieti::Testing
