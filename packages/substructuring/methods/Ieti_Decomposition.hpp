#pragma once

#include "Ieti_AssembledSolver.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_MultilevelSolver.hpp"
#include "Ieti_SolverConfiguration.hpp"

namespace Ieti::Details {

/// Finds the interface and gives it its primal constraints. Those are the subdomains' own, or with
/// a `dimension`, the ones that findConstraints() derives for `space`. Collective.
Interface makeInterface(const CommPtr& comm, std::vector<SubdomainData>& subdomains,
                        PrimalSpace space, std::optional<int> dimension);
/// Counts the constraints that the interface has so far. Collective.
CoarseProblemSize estimateCoarseProblem(const Interface& interface);

/// What IETI-DP and BDDC share: the interface, the local solvers, the scaling and the coarse
/// problem. Together they invert the Schur complement S~ that is assembled only in the primal
/// unknowns:
///
///     S~^-1 = Phi S_Pi^-1 Phi^T + (the constrained local solves).
class Decomposition {
 public:
  /// Does the symbolic setup. A matrix that has a separable approximation is not factored.
  Decomposition(SolverConfiguration configuration, Interface interface,
                const std::vector<SubdomainData>& subdomains, Level level = {});

  /// The numerical setup. Each matrix is released as soon as it has been factored.
  void compute(std::vector<SubdomainData>& subdomains);

  const SolverConfiguration& configuration() const { return configuration_; }
  const Interface& interface() const { return interface_; }
  const Scaling& scaling() const { return *scaling_; }
  long long primalSize() const { return coarse_->size(); }
  /// Two, and more if the coarse solver is multilevel BDDC.
  int levels() const { return 2 + coarse_->bddcLevels(); }
  /// How many of the primal unknowns the eigenproblems chose.
  long long adaptiveSize() const { return adaptiveSize_; }
  bool usesMultigrid() const { return configuration_.coarseSolver == CoarseSolver::MueLu; }
  /// Whether the local problems are solved exactly, and the coarse one exactly or by BDDC. The
  /// preconditioned operator then has no eigenvalue below 1.
  bool isExact() const {
    return !configuration_.inexact() && !(usesMultigrid() && configuration_.method == Method::Bddc);
  }
  /// Otherwise, this is how low its eigenvalues may be.
  double lowestEigenvalueGuess() const { return lowestEigenvalueGuess_; }
  /// What the dense matrices of adaptive constraints would take on this rank.
  double bytesToAdapt() const;
  /// A warning for each fallback that it has taken, the same on every rank.
  std::vector<std::string> fallbacks() const;
  double localFlops() const;
  double localSeconds() const { return localSeconds_; }
  double coarseSeconds() const { return coarseSeconds_; }

  /// These work in place on whole local vectors; see LocalSolver.
  void condense(LocalVectors& loads, int columns) const;
  void recover(LocalVectors& solutions, int columns) const;

  /// Sums the loads on the interface, and hands each sharer its weighted part.
  void shareLoads(LocalVectors& loads, int columns) const;

  /// The rest work in place on interface vectors.
  void applyTildeSchurInverse(LocalVectors& values, int columns) const;
  void applySchur(LocalVectors& values, int columns) const;
  /// K_GG in place of S, for the lumped preconditioner.
  void applyInterfaceStiffness(LocalVectors& values, int columns) const;
  /// E_D: the weighted average of the sharers' values.
  void average(LocalVectors& values, int columns) const;
  /// Applies D S~^-1 D^T to an assembled load. Summing the result over the sharers completes E_D
  /// S~^-1 E_D^T.
  void applyBddc(LocalVectors& values, int columns) const;

 private:
  void forEachSubdomain(const char* label, const std::function<void(int, int)>& task) const;
  /// Runs `work(subdomain, workspace)`, and names the subdomain in its errors.
  void factorEach(const std::vector<SubdomainData>& subdomains,
                  const std::function<void(int, Array<double>&)>& work);
  void makeScaling(const LocalVectors& weights);
  void makeExactSolver(int s, const LocalMatrix& matrix, bool dense);
  void makeCoarseSolver(const LocalIds& ids);
  void adaptConstraints(const std::vector<SubdomainData>& subdomains);
  /// Returns whether the subdomain had to fall back to a dense Schur complement.
  bool factorOrTurnDense(int s, const LocalMatrix& matrix, Array<double>& workspace);
  CrsMatrix coarseMatrix(int s, const Vectors& nullSpace) const;

  const SolverConfiguration configuration_;
  const Level level_;
  Interface interface_;
  std::vector<std::unique_ptr<LocalSolver>> solvers_;
  ExactSolvers exactSolvers_;
  /// The ids of the constraints that are not adaptive. Those come first in every subdomain.
  LocalIds plainIds_;
  long long adaptiveSize_ = 0, turnedDense_ = 0;
  std::vector<CrsMatrix> interfaceBlocks_;
  std::optional<Scaling> scaling_;
  std::unique_ptr<AssembledSolver> coarse_;
  bool usesOnlySurrogates_ = false;
  double lowestEigenvalueGuess_ = 1;
  double localSeconds_ = 0, coarseSeconds_ = 0;
};

}  // namespace Ieti::Details
