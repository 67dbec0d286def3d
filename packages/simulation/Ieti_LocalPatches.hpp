#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_Discretization.hpp"
#include "Ieti_SolverOptions.hpp"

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
  /// incompatible pure Neumann data.
  void assemble(const SolverOptions& options, std::vector<SubdomainData>* subdomains,
                std::vector<std::string>& warnings);
  const LocalVectors& loads() const { return loads_; }
  /// From the subdomains' solutions to the coefficients of all the patches' functions.
  void completeSolution(LocalVectors& solutions) const;

 private:
  /// By function: the first function with the same unknown, or -1 if it is fixed.
  std::vector<int> foldingOf(int patch) const;
  void balanceNeumannLoads(const std::vector<double>& dataSums, std::vector<std::string>& warnings);

  const Communicator& comm_;
  const Discretization& discretization_;
  std::vector<int> patches_;
  std::vector<std::vector<int>> foldings_;
  LocalVectors loads_, dirichlet_;
  /// The integrals of the functions, on pure Neumann pieces.
  LocalVectors volumes_;
};

}  // namespace Ieti::Details
