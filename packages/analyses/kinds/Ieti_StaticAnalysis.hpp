#pragma once

#include "Ieti_Analysis.hpp"

namespace Ieti::Details {

/// The analysis K u = f of a linear problem.
class StaticAnalysis final : public Analysis {
 public:
  explicit StaticAnalysis(AnalysisContext& context) : Analysis(context) {}

  void compute() override;
  SolveStatus solve() override;
  SolveStatus solve(const MultiVector& extraLoad);
  Teuchos::RCP<MultiVector> applyInverse(const MultiVector& load);

  /// For a caller who iterates with the exported operators.
  Teuchos::RCP<MultiVector> rightHandSide();
  void recover(const MultiVector& x);

 private:
  PatchLoads& loads() { return model_.patches().loads(); }
  void assembleLoads(LocalVectors extra);
  void updateLoads();
  /// The unknowns of the solution on the last mesh, if there is one.
  std::optional<LocalVectors> guess();
  SolveStatus solveForLoads();
  void store(LocalVectors solutions, const std::optional<SolveStatus>& status);

  /// The model's revision that the assembled loads are those of. It is empty if they have an extra
  /// load.
  std::optional<int> revisionOfLoads_;
};

}  // namespace Ieti::Details
