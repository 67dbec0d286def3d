// Hands other solvers the very matrices that Ieti solves with.
#pragma once

#include <chrono>

#include "Driver.hpp"
#include "Ieti_AnalysisOptions.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_SolverOptions.hpp"

namespace Ieti::Benchmarks {

using namespace Details;

struct PeerProblem {
  /// The free unknowns are numbered without gaps. With as many ranks as patches, each has one.
  std::vector<SubdomainData> subdomains;
  LocalVectors loads;
  int size = 0, dimension = 0;
  double tolerance = 0;
  /// In elasticity, where nodes must be fixed in all components or in none: the unknowns per node,
  /// and the rigid body modes.
  int components = 1;
  Vectors nullModes{};

  /// These two need all patches on one rank.
  CrsMatrix globalMatrix() const;
  std::vector<double> globalLoad() const;

  /// The matrices of a transient analysis are K + massFactor M. It must start from zero, and have
  /// no Dirichlet data.
  std::optional<AnalysisOptions> analysis{};
  double massFactor = 0;
  /// Unless the analysis is static: the mass matrix of one component, and the load at a time.
  std::function<CrsMatrix()> globalMass{};
  std::function<std::vector<double>(double time)> globalLoadAt{};
};

/// Measures a peer's own work: the wall time, and the processor time of all ranks.
class PeerClock {
 public:
  void start();
  void stop();
  double wall = 0, processor = 0;
};

struct PeerOutcome {
  /// The whole solution, on every rank; empty if the peer only factors.
  std::vector<double> solution;
  int iterations = 0;
  double flops = 0;
  std::vector<double> eigenvalues{};
};

/// Runs a peer as a driver with ieti-solve's input, --set and --results, and a --variant.
int runPeer(
    int argc, char** argv,
    const std::function<PeerOutcome(PeerProblem&, const std::string& variant, PeerClock&)>& peer);

}  // namespace Ieti::Benchmarks
