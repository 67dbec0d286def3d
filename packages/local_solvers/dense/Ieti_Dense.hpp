// Column-major dense algebra on BLAS and LAPACK.
#pragma once

#include <optional>
#include <vector>

#include "Ieti_Array.hpp"

namespace Ieti::Details {

/// Part of a column-major array. As in the BLAS, each function says which of its blocks it writes.
struct Block {
  double* data = nullptr;
  int rows = 0, columns = 0, stride = 1;

  double& operator()(int i, int j) const { return data[i + static_cast<size_t>(j) * stride]; }
  /// An empty block may have no data, and a null pointer takes no offset.
  double* address(int i, int j) const {
    return data == nullptr ? nullptr : data + i + static_cast<size_t>(j) * stride;
  }
  double* column(int j) const { return address(0, j); }
  Block part(int i, int j, int height, int width) const {
    return {address(i, j), height, width, stride};
  }
};

inline Block asBlock(const double* data, int rows, int columns = 1) {
  return {const_cast<double*>(data), rows, columns, rows > 0 ? rows : 1};
}

class DenseMatrix {
 public:
  DenseMatrix() = default;
  DenseMatrix(int rows, int columns)
      : rows_(rows), columns_(columns), values_(static_cast<size_t>(rows) * columns, 0.0) {}

  /// The matrix of `entry(i, j)`.
  template <class Entry>
  DenseMatrix(int rows, int columns, const Entry& entry) : DenseMatrix(rows, columns) {
    for (int j = 0; j < columns; ++j)
      for (int i = 0; i < rows; ++i) (*this)(i, j) = entry(i, j);
  }

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  Block block() const { return asBlock(values_.data(), rows_, columns_); }
  double& operator()(int i, int j) { return block()(i, j); }
  double operator()(int i, int j) const { return block()(i, j); }
  double* column(int j) { return block().column(j); }
  const double* column(int j) const { return block().column(j); }
  /// All entries, column by column.
  const std::vector<double>& values() const { return values_; }
  std::vector<double> diagonal() const {
    return tabulated(rows_, [&](int i) { return (*this)(i, i); });
  }
  void mirrorLowerTriangle();

 private:
  int rows_ = 0, columns_ = 0;
  std::vector<double> values_;
};

/// c = alpha op(a) op(b) + beta c, where 'T' transposes and 'N' does not.
void multiply(double alpha, const Block& a, char opA, const Block& b, char opB, double beta,
              const Block& c);
/// y = a x for a symmetric matrix given by its upper triangle.
void multiplySymmetric(const Block& a, const Block& x, const Block& y);
/// Solves l l^T x = b in place for a lower triangular matrix.
void solveCholesky(const Block& l, const Block& x);

/// Eliminates the columns of a front [panel | rest] given by its lower triangle: the panel becomes
/// the Cholesky factor's columns [L11; L21], and `update` becomes -L21 L21^T in its lower triangle.
/// Returns false at a pivot that is not positive. Uses the free threads.
bool eliminatePanel(const Block& panel, const Block& update);
inline bool factorCholesky(const Block& a) { return eliminatePanel(a, {}); }

/// LU with pivoting, for small indefinite systems.
class DenseLu {
 public:
  bool factor(DenseMatrix a);
  void solve(const Block& x) const;

 private:
  DenseMatrix factors_;
  std::vector<int> pivots_;
};

/// Inverts a lower triangular matrix in place, and clears the upper triangle.
void invertTriangular(const Block& l);
/// a^T a
DenseMatrix gramOf(const Block& a);
/// The inverse of a symmetric matrix given by its lower triangle; nothing unless it is definite.
std::optional<DenseMatrix> inverseOfDefinite(DenseMatrix a);

/// The eigenvectors of a x = lambda b x with lambda above `threshold`, by falling lambda.
DenseMatrix eigenvectorsAbove(double threshold, DenseMatrix a, DenseMatrix b);

/// The least eigenvalue of a symmetric tridiagonal matrix.
double lowestOfTridiagonal(std::vector<double> diagonal, std::vector<double> beside);

/// The ascending eigenvalues of a x = lambda b x; `a` becomes the b-orthonormal eigenvectors.
std::vector<double> solveEigenproblem(DenseMatrix& a, DenseMatrix b);

}  // namespace Ieti::Details
