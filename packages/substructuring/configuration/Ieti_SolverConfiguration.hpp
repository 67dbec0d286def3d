#pragma once

#include "Ieti_Grouping.hpp"
#include "Ieti_PrimalConstraints.hpp"
#include "Ieti_SolverOptions.hpp"

namespace Ieti::Details {

/// What the configuration needs to know of a problem.
struct ProblemTraits {
  int dimension = 3;
  Features features{};
  /// Whether refinement has made the mesh.
  bool isGraded = false;
};

/// One way to settle the choices that depend on the problem's matrices, time and memory.
struct Strategy {
  /// For each patch, whether fast diagonalization stands in for its factorization.
  std::vector<bool> approximated{};
  bool adaptive = false;
  /// Why it was chosen, for the report. It is empty if there was no choice.
  std::string reason{};
  /// The groups of patches that form one subdomain each, or none if every patch is its own.
  std::vector<Group> groups{};
  /// Whether the inexact path has a coarse spline space.
  bool coarseSplines = false;

  /// The strategy that factors each of so many patches, with plain constraints.
  static Strategy factoringAll(size_t patches) { return {std::vector<bool>(patches, false)}; }

  int approximatedCount() const { return countOf(approximated, true); }
  bool inexact() const { return approximatedCount() > 0; }
  /// Whether it approximates some patches and factors others.
  bool mixed() const { return inexact() && approximatedCount() < count(approximated); }
};

/// The strategies that may take over when `current` goes badly, the best first.
std::vector<Strategy> strongerStrategies(const Strategy& current, const SolverOptions& options,
                                         const ProblemTraits& problem);

/// It is known only once the interface is. Until then the coarse problem counts as empty.
struct CoarseProblemSize {
  double unknowns = 0;
  /// The number of ranks that have subdomains.
  int ranks = 0;
};

/// The options with every `Auto` resolved. The constructor holds all the rules for that, and no
/// layer below changes the result.
struct SolverConfiguration {
  SolverConfiguration(const SolverOptions& options, const Strategy& strategy,
                      const ProblemTraits& problem, const CoarseProblemSize& coarse = {});

  /// The configuration with which multilevel BDDC solves this one's coarse problem.
  SolverConfiguration ofNextLevel() const;

  bool inexact() const { return method == Method::InexactBddc; }

  Method method;
  PreconditionerType preconditioner;
  ScalingType scaling;
  /// With `adaptive`, eigenproblems add constraints to those of this space.
  PrimalSpace primalSpace;
  bool adaptive;
  double adaptiveThreshold;
  CoarseSolver coarseSolver;
  /// Whether the subdomains bring a coarse space, which inexact BDDC adds to its own.
  bool coarseSplines;
  /// The solver for all that is factored: Ieti's Cholesky, or a name that Amesos2 knows.
  std::string sparseSolver;
  Stopping stopping;
  KrylovSettings krylov;
  /// The user's list with these choices filled in, as getParameters() shows it.
  ParameterList parameters;
};

}  // namespace Ieti::Details
