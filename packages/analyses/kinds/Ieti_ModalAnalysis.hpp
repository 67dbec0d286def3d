#pragma once

#include "Ieti_Analysis.hpp"
#include "Ieti_StiffnessAndMass.hpp"

namespace Ieti::Details {

/// The lowest eigenpairs of K x = lambda M x, with no loads and with zero Dirichlet data.
///
/// The eigensolver works on (K + shift M)^-1 M, where the model's solver is the inverse, on blocks
/// of vectors. Only a floating body needs the shift. A Rayleigh-Ritz step with the matrices
/// themselves follows, so the errors of the solves reach the eigenvalues only as their squares.
class ModalAnalysis final : public Analysis {
 public:
  explicit ModalAnalysis(AnalysisContext& context);

  void compute() override;
  SolveStatus solve() override;
  /// Makes a mode the model's solution.
  void select(int mode);

 private:
  void addTo(Results& results) override;
  Illustrations illustrations() override;
  double chooseShift();
  /// The coefficients of some functions that span the modes.
  std::vector<LocalVectors> findSubspace(const MassMatrices& mass);
  void applyRayleighRitz(const std::vector<LocalVectors>& basis, const MassMatrices& mass);

  std::vector<double> eigenvalues_;
  std::vector<Solution> modes_;
  SolveStatus status_;
};

}  // namespace Ieti::Details
