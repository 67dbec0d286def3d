#pragma once

#include "Ieti_CrsMatrix.hpp"
#include "Ieti_MultilevelSolver.hpp"
#include "Ieti_SparseSolver.hpp"

namespace Ieti::Details {

/// The correction Z E^-1 Z^T, with E = Z^T K Z, for a coarse space Z that the subdomains bring
/// along. Inexact BDDC adds it to its preconditioner, as in a two-level additive Schwarz method.
///
/// Each subdomain eliminates its interior coarse unknowns. The dense Schur complements that remain
/// are assembled and factored on one rank, or if they are many, go to multilevel BDDC.
class CoarseCorrection {
 public:
  /// Does the whole setup, and takes the coarse matrices. Collective.
  CoarseCorrection(const CommPtr& comm, const SolverConfiguration& configuration,
                   std::vector<SubdomainData>& subdomains);

  /// The coarse unknowns of all ranks.
  long long size() const { return size_; }
  std::vector<std::string> fallbacks() const { return interfaceSolver_->fallbacks(); }

  /// E^-1 Z^T r, for one column of an unassembled residual. Collective.
  LocalVectors solve(const LocalVectors& residuals, int column, int columns) const;
  /// Adds Z times such a solution to one column of the subdomains' vectors.
  void addProlonged(LocalVectors coarse, LocalVectors& values, int column, int columns) const;

 private:
  struct Part {
    /// Null if no coarse function lives on the subdomain.
    std::shared_ptr<const Prolongation> prolongation;
    Splitting splitting;
    std::unique_ptr<SchurCholesky> cholesky;
  };

  /// Runs `task(s, part)` on the threads, for the parts that have coarse functions.
  void forEachPart(const char* label, const std::function<void(int, const Part&)>& task) const;
  /// Factors a part's interior, and returns its Schur complement.
  static CrsMatrix condense(Part& part, const CoarseSubspace& subspace);

  std::vector<Part> parts_;
  std::unique_ptr<AssembledSolver> interfaceSolver_;
  long long size_ = 0;
};

}  // namespace Ieti::Details
