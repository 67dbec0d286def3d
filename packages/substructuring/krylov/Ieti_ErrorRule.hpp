#pragma once

#include <functional>

#include "Ieti_Collective.hpp"
#include "Ieti_ErrorGauge.hpp"
#include "Ieti_SolveStatus.hpp"

namespace Ieti::Details {

/// When one pass of a method may stop. Errors are in the energy norm.
struct PassGoal {
  double allowedError = 0;
  /// If positive, a first look is due when the error has fallen by this factor. From then on,
  /// `review` says what error the solution at hand allows.
  double firstLook = 0;
  std::function<double(const LocalVectors& solution)> review;
};

struct PassOutcome {
  /// A bound on the energy norm of the error, but for round-off in the local solvers.
  double error = 0;
  /// Why no further pass can follow; null if one can.
  const char* lastStop = nullptr;
};

/// Replaces unassembled loads by the solution, and adds its iterations to the status.
using Pass =
    std::function<PassOutcome(LocalVectors& values, const PassGoal& goal, SolveStatus& status)>;

/// A converged solution is within this many tolerances.
constexpr double promisedTolerances = 100;

/// Replaces loads by a solution whose relative error, in both of the gauge's norms, is within the
/// promise. It takes one pass, and corrections from the true residual unless the bound on round-off
/// is trusted and small.
SolveStatus solveToError(const Communicator& comm, const Pass& pass, const ErrorGauge& gauge,
                         double tolerance, bool trustsLeakBound, LocalVectors& values);

}  // namespace Ieti::Details
