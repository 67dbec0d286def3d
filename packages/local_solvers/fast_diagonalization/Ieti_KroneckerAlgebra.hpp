#pragma once

#include <array>

#include "Ieti_Dense.hpp"
#include "Ieti_LocalMatrix.hpp"

namespace Ieti::Details {

/// y = beta y + (the square matrix along direction k of the tensor x), in slices for the free
/// threads.
void multiplyAlong(int k, const Block& matrix, const Index& size, const double* x, double beta,
                   double* y);

/// x and y may be the same.
void applyKroneckerSum(const KroneckerSum& sum, const double* x, double* y);
std::vector<double> diagonalOf(const KroneckerSum& sum);

/// The unknowns of the smallest box around some, first index fastest.
std::vector<int> boxAround(const KroneckerSum& sum, const std::vector<int>& unknowns);

/// The unknowns on the faces of a grid. A Kronecker product whose input or output lives there costs
/// a few operations per unknown, however long the grid's sides are.
class Shell {
 public:
  struct Face {
    int direction, layer;
    /// By unknown of the face, its position in unknowns(); -1 if an earlier face has it.
    std::vector<int> positions;

    void gather(const double* shell, double* face) const;
    void scatter(const double* face, double* shell) const;
  };

  Shell() = default;
  Shell(int dimension, const Index& size);
  const std::vector<int>& unknowns() const { return unknowns_; }
  const std::vector<Face>& faces() const { return faces_; }

 private:
  std::vector<int> unknowns_;
  std::vector<Face> faces_;
};

/// The rows of sum * x that belong to the shell of its grid.
void applyToShell(const KroneckerSum& sum, const Shell& shell, const double* x, double* onShell);
/// y += sum * x, for an x that is zero but on the shell.
void addFromShell(const KroneckerSum& sum, const Shell& shell, const double* onShell, double* y);

/// solveEigenproblem for the stiffness and the mass matrix of one direction, also on a mesh that is
/// graded over many digits.
std::vector<double> diagonalizeLine(DenseMatrix& stiffness, DenseMatrix mass);

/// Fast diagonalization: inverts a Kronecker sum through one generalized eigenproblem K_k U_k = M_k
/// U_k Lambda_k in each direction k,
///
///     P^-1 = (U_3 x U_2 x U_1) (the Kronecker sum of the Lambda_k)^-1 (U_3 x U_2 x U_1)^T.
///
/// P is the sum's principal block on the smallest box around some unknowns. Where it annihilates
/// constants, this is its pseudo-inverse.
///
/// For splines see Sangalli and Tani, Isogeometric preconditioners based on fast solvers for the
/// Sylvester equation, arXiv:1602.01636.
class FastDiagonalization {
 public:
  /// Where loads are given and the solution is wanted.
  enum class Support { Box, Shell };
  FastDiagonalization(const KroneckerSum& sum, const std::vector<int>& unknowns, Support support);

  bool singular() const { return singular_; }
  /// Its unknowns, counted in the sum's grid.
  const std::vector<int>& support() const { return support_; }
  /// In place, on values in the order of support().
  void solve(double* x) const;

 private:
  void divideByEigenvalues(double* x) const;
  void solveOnBox(double* x) const;
  void solveOnShell(double* x) const;

  int dimension_;
  Index size_{1, 1, 1};
  bool singular_ = false;
  std::vector<int> support_;
  std::optional<Shell> shell_;
  /// The U_k and their transposes.
  std::array<DenseMatrix, 3> eigenvectors_, transposed_;
  std::array<std::vector<double>, 3> eigenvalues_{{{0.0}, {0.0}, {0.0}}};
};

}  // namespace Ieti::Details
