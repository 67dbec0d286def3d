#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "Ieti_SolveStatus.hpp"

namespace Ieti {

/// The solution at a point, under the keys of the results file: "value" and "flux"; in elasticity
/// "value", "stress" (xx yy zz xy yz xz), "von_mises", and with thermal strain "temperature". All
/// are empty outside the domain. Near a jump of the material within a patch, flux and stress are
/// NaN, and a warning says so.
struct Probe {
  std::array<double, 3> point{};
  std::map<std::string, std::vector<double>> values{};
};

/// The state of a transient analysis at one time. The members are as in Results.
struct HistoryEntry {
  double time = 0, energy = 0, l2Norm = 0;
  std::vector<Probe> probes{};
  std::map<std::string, std::vector<double>> boundaryTotals{};
  /// In elasticity, v . M v / 2. Undamped and unloaded motion keeps energy / 2 + kineticEnergy.
  std::optional<double> kineticEnergy{};
};

/// The solve on one mesh of a refinement.
struct MeshResult {
  long long unknowns = 0;
  double discretizationError = 0;
  int iterations = 0;
  /// Wall time, the estimate included.
  double seconds = 0;
};

/// What a simulation found, the same on every rank; docs/drivers.md describes each entry.
struct Results {
  /// Empty after Simulation::recoverSolution, where the caller did the iterating.
  std::optional<SolveStatus> status;
  /// "IETI-DP", "BDDC", "Inexact BDDC" or "Direct".
  std::string method;
  int ranks = 0, threads = 0, patches = 0, dimension = 0;
  /// H/h: the most elements that any patch has in one direction.
  int elementsPerPatchSide = 0;

  struct Dofs {
    long long total = 0, free = 0, torn = 0;
    std::optional<long long> primal, multipliers;
    /// The part of `primal` that eigenproblems chose.
    std::optional<long long> adaptive{};
  } dofs;

  double energy = 0, l2Norm = 0;
  std::optional<double> l2Error, h1SeminormError;

  /// Wall time of the slowest rank. `geometry` and the factorizations are parts of `setup`.
  struct Seconds {
    double assembly = 0, setup = 0, solve = 0, total = 0;
    double geometry = 0;
    std::optional<double> localFactorization, coarseFactorization;
    /// For the discretization error. It is a part of `total`.
    double estimate = 0;
  } seconds;

  /// The work of Ieti's own local factorizations, summed over the ranks.
  std::optional<double> factorizationFlops;
  double peakMemoryMb = 0;
  std::vector<std::string> warnings;

  /// The domain's area or volume, and the number of its connected pieces.
  double measure{};
  int pieces{};
  /// The solution at the points of Output/Probes.
  std::vector<Probe> probes{};
  /// By condition's name: the integral of the outward flux, diffusion times du/dn; or the force on
  /// the body, by component.
  std::map<std::string, std::vector<double>> boundaryTotals{};
  /// The results of Problem/Heat, or null if there is none.
  std::shared_ptr<const Results> heat{};

  /// From the analysis Modes: the rising eigenvalues of K x = lambda M x; in elasticity also
  /// sqrt(lambda) / 2 pi; and for each mode its values at the points of Output/Probes.
  std::vector<double> eigenvalues{}, frequencies{};
  std::vector<std::vector<Probe>> modeProbes{};
  /// From a transient analysis. The entries above are then those of the last time.
  std::vector<HistoryEntry> history{};
  /// The linear solves that a nonlinear problem has taken, in all its steps.
  std::optional<int> nonlinearIterations{};
  /// With Estimate Error or Target Error: the estimated distance from the solution of the
  /// differential equation, in the energy norm and relative to the solution's.
  std::optional<double> discretizationError{};
  /// With Target Error, one entry for each mesh. `seconds` above is then the sum over them all.
  std::vector<MeshResult> refinements{};
};

}  // namespace Ieti
