#pragma once

#include <memory>
#include <string>

#include "Ieti_Dense.hpp"
#include "Ieti_FrontalTree.hpp"

namespace Ieti::Details {

constexpr const char* fastDiagonalizationName = "Fast Diagonalization";

/// The structure of one subdomain's problems.
struct LocalStructure : Splitting {
  /// The rows of C, on interface positions.
  std::vector<Functional> constraints;

  int interiorSize() const { return countOf(roles, Role::Interior); }
  int interfaceSize() const { return count(interface); }
  int primalSize() const { return count(constraints); }
  /// The constraints' weights, as the columns of a matrix on the interface.
  DenseMatrix constraintColumns() const;
  /// The interface entries of a block of local vectors.
  std::vector<double> interfacePart(const double* x, int columns = 1) const;
  void setInterfacePart(const double* values, double* x, int columns = 1) const;
};

/// A Neumann solve that waits for the values of its primal unknowns.
struct PendingSolve {
  /// The load Phi^T g of the coarse problem, which the caller replaces by those values.
  std::vector<double> primal;
  /// What else the local solver must remember.
  std::vector<double> state{};
};

/// The Dirichlet and the constrained Neumann problem of one subdomain, with I its interior, G its
/// interface, S = K_GG - K_GI K_II^-1 K_IG, and C its primal constraints. Vectors have
/// `columns`, one after the other.
class LocalSolver {
 public:
  explicit LocalSolver(const LocalStructure& structure) : structure_(structure) {}
  virtual ~LocalSolver() = default;

  /// May be called again with new values in the same pattern.
  virtual void factor(const LocalMatrix& matrix, Array<double>& workspace) = 0;

  /// Turns the interface entries of a load into f_G - K_GI K_II^-1 f_I, and its interior entries
  /// into whatever recover() needs.
  virtual void condense(double* load, int columns) const = 0;
  /// Completes a condensed load, whose interface entries are now u_G, with u_I = K_II^-1 (f_I -
  /// K_IG u_G).
  virtual void recover(double* solution, int columns) const = 0;
  /// Together these replace g by the w with S w + C^T mu = g, for which C w has the given primal
  /// values.
  virtual PendingSolve beginNeumannSolve(double* interfaceValues, int columns) const = 0;
  virtual void finishNeumannSolve(const PendingSolve& solve, double* interfaceValues,
                                  int columns) const = 0;

  /// The work of factor(), where Ieti's own Cholesky does it.
  virtual double flops() const { return 0; }

  /// How far the matrix may fall short of the one that is solved for: about the least
  /// x^T K x / x^T P x.
  virtual double lowestEigenvalueGuess() const { return 1; }

  /// Phi^T S Phi, where the coarse basis Phi minimizes the energy under C Phi = I.
  const DenseMatrix& coarseMatrix() const { return coarseMatrix_; }

 protected:
  const LocalStructure& structure_;
  DenseMatrix coarseMatrix_;
};

/// A LocalSolver for the subdomain's own matrix, rather than for an approximation of it.
class ExactLocalSolver : public LocalSolver {
 public:
  using LocalSolver::LocalSolver;
  void factor(const LocalMatrix& matrix, Array<double>& workspace) final {
    factorDirichlet(matrix, workspace);
    factorNeumann(matrix, workspace);
  }
  /// The first half of factor(), after which S is known.
  virtual void factorDirichlet(const LocalMatrix& matrix, Array<double>& workspace) = 0;
  /// The second half, and the only one that looks at the constraints.
  virtual void factorNeumann(const LocalMatrix& matrix, Array<double>& workspace) = 0;
  /// It must be called between those two halves if the constraints have changed.
  virtual void forgetConstraints(const LocalMatrix&) {}

  PendingSolve beginNeumannSolve(double* interfaceValues, int columns) const final;
  void finishNeumannSolve(const PendingSolve& solve, double* interfaceValues,
                          int columns) const final;
  /// Replaces g by the w with S w + C^T mu = g and C w = 0.
  virtual void solveConstrained(double* interfaceValues, int columns) const = 0;

  virtual void applySchur(const double* x, double* y, int columns) const = 0;
  /// The principal block of S at these interface positions.
  virtual DenseMatrix schurBlock(const std::vector<int>& positions) const = 0;

 protected:
  /// The rho in S + C^T rho C that gives a constraint the scale of its unknowns.
  static double penaltyOf(const Functional& constraint,
                          const std::vector<double>& interfaceDiagonal);
  /// From Z = A^-1 C^T, for any regular A that equals S where C vanishes: Phi = Z (C Z)^-1.
  void computeCoarseBasis(const DenseMatrix& z);
  /// w -= Phi C w, which turns A^-1 g into the constrained solution.
  void enforceConstraints(double* w, int columns) const;
  /// C w, for columns on the interface.
  DenseMatrix constraintValues(const Block& w) const;
  /// Phi^T (S Phi). Throws if it has a negative eigenvalue, which the constraints can hide
  /// elsewhere.
  void computeCoarseMatrix(const DenseMatrix& schurTimesBasis, const std::vector<double>& diagonal);

  DenseMatrix coarseBasis_;
};

/// Does the symbolic work. For choleskyName it chooses between one factorization with a dense S
/// and two sparse ones by their predicted cost; other types get the two of the paper.
/// A caller that `needsDenseSchur` settles that choice.
std::unique_ptr<ExactLocalSolver> makeExactLocalSolver(const std::string& type,
                                                       const LocalMatrix& matrix,
                                                       const LocalStructure& structure,
                                                       bool needsDenseSchur);

}  // namespace Ieti::Details
