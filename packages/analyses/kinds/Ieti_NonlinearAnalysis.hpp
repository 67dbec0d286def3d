#pragma once

#include "Ieti_Analysis.hpp"

namespace Ieti::Details {

/// The analysis A(u) = f of diffusion with radiation, or with a coefficient that depends on the
/// solution. Each solve starts from the initial value, or in a refinement from the solution on the
/// last mesh.
class NonlinearAnalysis final : public Analysis {
 public:
  explicit NonlinearAnalysis(AnalysisContext& context) : Analysis(context) {}

  /// Its matrix is the tangent at the initial value.
  void compute() override;
  SolveStatus solve() override;

 private:
  void addTo(Results& results) override { results.nonlinearIterations = iterations_; }

  /// The start of the iteration, while the solver has the matrix for it; and the model's revision
  /// then.
  std::optional<LocalVectors> start_;
  int revision_ = 0, iterations_ = 0;
};

}  // namespace Ieti::Details
