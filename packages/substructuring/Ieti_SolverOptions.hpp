#pragma once

#include "Ieti_ParameterSchema.hpp"
#include "Ieti_Scaling.hpp"

namespace Ieti::Details {

constexpr const char* adaptiveName = "Adaptive";

enum class Method { IetiDp, Bddc, Direct };
enum class PreconditionerType { ScaledDirichlet, Dirichlet, Lumped, None };

enum class Stopping { Error, Residual };

/// The valid entries of the "Solver" list.
ParameterList validSolverParameters();

/// A checked "Solver" list.
struct SolverOptions {
  /// `given` has been conformed; `path` is its place for messages.
  SolverOptions(const ParameterList& given, const std::string& path);

  bool inexact() const { return localSolver == fastDiagonalizationName; }
  double tolerance() const;
  int iterationLimit() const;
  /// Why these options rule out fast diagonalization; empty if they do not.
  std::string obstacleToInexact() const;
  bool leavesInexactOpen() const { return localSolver == "Auto" && obstacleToInexact().empty(); }
  bool adaptive() const { return primalSpace == adaptiveName; }
  /// Whether "Auto" may turn to adaptive constraints. It does not where the user asked for a weak
  /// preconditioner or scaling, which they would only hide.
  bool leavesAdaptiveOpen() const;
  /// The sparse solver for whatever is factored.
  std::string factorization() const;

  struct Choice {
    /// `mixed`: the inexact path factors some patches.
    bool inexact = false, adaptive = false, mixed = false;
  };
  /// With that choice in place of "Auto"; what the user gave stays.
  SolverOptions resolved(int dimension, const Choice& choice) const;

  /// With canonical spellings and whatever resolved() chose.
  ParameterList list;
  Method method;
  PreconditionerType preconditioner;
  ScalingType scaling;
  Stopping stopping;
  double adaptiveThreshold;
  /// Once resolved: the letter of the primal space, or of the one that adaptive constraints add to.
  char plainSpace = 0;
  std::string primalSpace, localSolver, coarseSolver, krylovMethod;
};

}  // namespace Ieti::Details
