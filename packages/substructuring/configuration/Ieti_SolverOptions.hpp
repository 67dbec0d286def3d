#pragma once

#include "Ieti_BelosSolvers.hpp"
#include "Ieti_Collective.hpp"
#include "Ieti_Combinations.hpp"
#include "Ieti_Scaling.hpp"

namespace Ieti::Details {

/// Users name the first three. Inexact BDDC is what fast diagonalization makes of the first two.
enum class Method { IetiDp, Bddc, Direct, InexactBddc };
enum class PreconditionerType { ScaledDirichlet, Dirichlet, Lumped, None };
enum class Stopping { Error, Residual };
/// The first five are those of PrimalSpace.
enum class PrimalChoice { A, B, C, D, E, Adaptive };
enum class CoarseSolver { Direct, MueLu, Bddc };

/// The names that parameters and results have for these values.
const std::string& nameOf(Method method);
const std::string& nameOf(PrimalChoice choice);
const std::string& nameOf(ScalingType scaling);

/// The valid entries of the "Solver" list.
ParameterList validSolverParameters();

/// What the user has asked for in a "Solver" list. An empty optional stands for `Auto`, which
/// SolverConfiguration resolves.
struct SolverOptions {
  /// `given` has been conformed, and `path` is its place for messages. Refuses options that
  /// conflict with each other, or with the features `ofProblem`.
  SolverOptions(const ParameterList& given, const std::string& path, Features ofProblem = {});

  bool has(Feature feature) const { return features.count(feature) > 0; }
  /// Whether Auto is free to choose a feature, for a problem that has these further ones.
  bool mayChoose(Feature feature, Features ofProblem = {}) const;

  /// The solver for all that is factored: the local solver if that is one of Amesos2, or Cholesky.
  std::string sparseSolver() const;

  /// The given list, with canonical spellings.
  ParameterList list;
  std::optional<Method> method;
  std::optional<PrimalChoice> primalChoice;
  std::optional<ScalingType> scaling;
  std::optional<CoarseSolver> coarseSolver;
  /// One of Ieti's own local solvers, or a name that Amesos2 knows.
  std::optional<std::string> localSolver;
  std::optional<bool> coarseSplines;
  PreconditionerType preconditioner;
  Stopping stopping;
  KrylovSettings krylov;
  int expectedSolves;
  Features features;
};

/// Refuses on every rank if a conformed list differs between the ranks. `path` is its place for
/// messages.
void requireSameOptions(const Communicator& comm, const ParameterList& list,
                        const std::string& path);

}  // namespace Ieti::Details
