#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_Discretization.hpp"
#include "Ieti_SolverOptions.hpp"
#include "Ieti_StencilMatrix.hpp"

namespace Ieti::Details {

/// This rank's patches as subdomains, and the way from their solutions back to spline functions.
/// Members that take part in the assembly are collective.
class LocalPatches {
 public:
  LocalPatches(const Communicator& comm, const Discretization& discretization,
               const std::vector<int>& rankOfPatch);

  const std::vector<int>& patches() const { return patches_; }

  /// Ids and primal constraints, without matrices.
  std::vector<SubdomainData> describeSubdomains(const SolverOptions& options) const;
  /// Assembles the loads, and with `subdomains` their matrices and coefficients too. Refuses
  /// incompatible pure Neumann data. On the inexact path, the domain's `approximated` patches get a
  /// surrogate.
  void assemble(const SolverOptions& options, std::vector<SubdomainData>* subdomains,
                std::vector<std::string>& warnings, const std::vector<bool>& approximated);
  const LocalVectors& loads() const { return loads_; }
  /// From the subdomains' solutions to the coefficients of all the patches' functions.
  void completeSolution(LocalVectors& solutions) const;

 private:
  friend class PatchGauge;
  /// What the last assembly of a patch's matrix found.
  struct MatrixFacts {
    double softest = 0, measure = 0, trace = 0;
    /// For as long as a solver holds it.
    std::weak_ptr<const StencilMatrix> matrix;
  };

  /// By function: the first function with the same unknown, or -1 if it is fixed.
  std::vector<int> foldingOf(int patch) const;
  /// From unknowns to functions, with zeros at the fixed ones; and the transpose of that.
  void unfold(int s, std::vector<double>& values) const;
  void fold(int s, std::vector<double>& load) const;
  void interpolateDirichletData(bool removeOffset);
  void addDirichletData(LocalVectors& solutions) const;
  void removeNeumannMeans(LocalVectors& solutions) const;
  void balanceNeumannLoads(const std::vector<double>& dataSums, std::vector<std::string>& warnings);

  const Communicator& comm_;
  const Discretization& discretization_;
  std::vector<int> patches_;
  std::vector<std::vector<int>> foldings_;
  std::vector<MatrixFacts> facts_;
  /// The solvers find the solution less this constant, which has been taken off the Dirichlet data.
  double offset_ = 0;
  LocalVectors loads_, dirichlet_;
  /// The integrals of the functions, on pure Neumann pieces.
  LocalVectors volumes_;
};

}  // namespace Ieti::Details
