#pragma once

#include "Ieti_Eigensolver.hpp"
#include "Ieti_Model.hpp"
#include "Ieti_StiffnessAndMass.hpp"

namespace Ieti::Details {

/// A model's matrix K + shift M and its mass M, as operators on the vectors of its free unknowns.
/// All members are collective.
class ModelPencil {
 public:
  /// `status` sums up the solves, and counts each preconditioned vector as an iteration.
  ModelPencil(Model& model, SolveStatus& status)
      : model_(model), status_(status), mass_(model.rank()) {}

  /// Its inverse throws SolveFailed if a solve has not converged.
  Pencil pencil();
  struct SolveFailed {};

  const MassMatrices& mass() const { return mass_; }
  std::vector<LocalVectors> massTimes(const std::vector<LocalVectors>& functions) const;
  /// The products with K + shift M, from coefficients to the loads of all functions. Each patch's
  /// matrix is assembled anew, unless the solver holds it.
  std::vector<LocalVectors> matrixTimes(const std::vector<LocalVectors>& functions) const;

 private:
  std::vector<LocalVectors> functionsOf(const double* x, int columns) const;
  void assemble(std::vector<LocalVectors> loads, double* y) const;
  void solve(const double* x, double* y, int columns, double error);
  void precondition(const double* x, double* y, int columns);
  void write(std::vector<LocalVectors> unknowns, double* y) const;

  Model& model_;
  SolveStatus& status_;
  const MassMatrices mass_;
  int blocks_ = 0;
};

}  // namespace Ieti::Details
