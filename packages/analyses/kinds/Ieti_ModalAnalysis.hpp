#pragma once

#include "Ieti_Analysis.hpp"
#include "Ieti_ModelPencil.hpp"

namespace Ieti::Details {

/// The lowest eigenpairs of K x = lambda M x, with no loads and with zero Dirichlet data.
///
/// The eigensolvers work on K + shift M, where only a floating body needs the shift. On the exact
/// path the model's solver is the inverse, on blocks of vectors. On the inexact path a solve takes
/// many products, and the preconditioner alone serves better. A Rayleigh-Ritz step with the
/// matrices themselves follows, so the errors of the vectors reach the eigenvalues only as their
/// squares.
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
  std::vector<LocalVectors> findSubspace(ModelPencil& pencil);
  void applyRayleighRitz(const std::vector<LocalVectors>& basis, const ModelPencil& pencil);

  /// Returns a warning if that may not have been enough.
  std::vector<std::string> mendRoundOff();

  std::vector<std::string> warnings_;
  std::vector<double> eigenvalues_;
  std::vector<Solution> modes_;
  SolveStatus status_;
};

}  // namespace Ieti::Details
