#pragma once

#include "Ieti_ParameterSchema.hpp"
#include "Ieti_Scaling.hpp"

namespace Ieti::Details {

enum class Method { IetiDp, Bddc, Direct };
enum class PreconditionerType { ScaledDirichlet, Dirichlet, Lumped, None };

/// The valid entries of the "Solver" list.
ParameterList validSolverParameters();

/// A checked "Solver" list.
struct SolverOptions {
  /// `given` has been conformed; `path` is its place for messages.
  SolverOptions(const ParameterList& given, const std::string& path);

  bool inexact() const { return localSolver == fastDiagonalizationName; }
  /// Why these options rule out fast diagonalization; empty if they do not.
  std::string obstacleToInexact() const;
  /// Replaces the choices left to "Auto".
  void resolve(int dimension, bool useInexact);

  /// With canonical spellings and whatever resolve() chose.
  ParameterList list;
  Method method;
  PreconditionerType preconditioner;
  ScalingType scaling;
  std::string primalSpace, localSolver, coarseSolver, krylovMethod;
};

}  // namespace Ieti::Details
