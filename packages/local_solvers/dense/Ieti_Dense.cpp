#include "Ieti_Dense.hpp"

#include <algorithm>
#include <limits>

#include "Ieti_ColumnKernel.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_FrontKernel.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_VectorKernel.hpp"

// Trailing arguments are Fortran's hidden string lengths.
using Flag = const char*;
using Size = const int*;
using In = const double*;
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
void dgemm_(Flag, Flag, Size, Size, Size, In, In, Size, In, Size, In, double*, Size, size_t,
            size_t);
void dgemv_(Flag, Size, Size, In, In, Size, In, Size, In, double*, Size, size_t);
void dsyrk_(Flag, Flag, Size, Size, In, In, Size, In, double*, Size, size_t, size_t);
void dtrsm_(Flag, Flag, Flag, Flag, Size, Size, In, In, Size, double*, Size, size_t, size_t, size_t,
            size_t);
void dpotrf_(Flag, Size, double*, Size, int*, size_t);
void dgetrf_(Size, Size, double*, Size, int*, int*);
void dgetrs_(Flag, Size, Size, In, Size, Size, double*, Size, int*, size_t);
void dsterf_(Size, double*, double*, int*);
void dtrtri_(Flag, Flag, Size, double*, Size, int*, size_t, size_t);
void dpotri_(Flag, Size, double*, Size, int*, size_t);
void dsygst_(Size, Flag, Size, double*, Size, In, Size, int*, size_t);
void dsyevr_(Flag, Flag, Flag, Size, double*, Size, In, In, Size, Size, In, int*, double*, double*,
             Size, int*, double*, Size, int*, Size, int*, size_t, size_t, size_t);
void dsygvd_(Size, Flag, Flag, Size, double*, Size, double*, Size, double*, double*, Size, int*,
             Size, int*, size_t, size_t);
}
// NOLINTEND(readability-identifier-naming)

namespace Ieti::Details {
namespace {

constexpr int unit = 1;
constexpr double one = 1, zero = 0, minusOne = -1;
constexpr int strip = 256;

int stripsFor(int size) { return laneCount() > 1 ? (size + strip - 1) / strip : std::min(size, 1); }

// c = beta c - a a(top, :)^T on and below the diagonal, where top is as high as c is wide.
void subtractGram(const Block& a, double beta, const Block& c) {
  const int strips = stripsFor(c.columns);
  forEachTask("Ieti::gram", strips, [&](int s, int) {
    const int begin = s * strip, width = s + 1 == strips ? c.columns - begin : strip,
              below = c.rows - begin - width;
    dsyrk_("L", "N", &width, &a.columns, &minusOne, &a(begin, 0), &a.stride, &beta,
           &c(begin, begin), &c.stride, 1, 1);
    multiply(-1, a.part(begin + width, 0, below, a.columns), 'N',
             a.part(begin, 0, width, a.columns), 'T', beta,
             c.part(begin + width, begin, below, width));
  });
}

bool factorPanel(const Block& panel) {
  const int width = panel.columns, below = panel.rows - width;
  if (laneCount() > 1 && width > strip) {
    const int left = width / 2;
    if (!factorPanel(panel.part(0, 0, panel.rows, left))) return false;
    const Block right = panel.part(left, left, panel.rows - left, width - left);
    subtractGram(panel.part(left, 0, right.rows, left), 1, right);
    return factorPanel(right);
  }
  int info = 0;
  dpotrf_("L", &width, panel.data, &panel.stride, &info, 1);
  const int strips = info == 0 ? stripsFor(below) : 0;
  forEachTask("Ieti::panel", strips, [&](int s, int) {
    const int height = s + 1 == strips ? below - s * strip : strip;
    dtrsm_("R", "L", "T", "N", &height, &width, &one, panel.data, &panel.stride,
           &panel(width + s * strip, 0), &panel.stride, 1, 1, 1, 1);
  });
  return info == 0;
}

}  // namespace

void DenseMatrix::mirrorLowerTriangle() {
  for (int j = 0; j < columns_; ++j)
    for (int i = 0; i < j; ++i) (*this)(i, j) = (*this)(j, i);
}

void multiply(double alpha, const Block& a, char opA, const Block& b, char opB, double beta,
              const Block& c) {
  const int inner = opA == 'N' ? a.columns : a.rows;
  if (c.rows == 0 || c.columns == 0) return;
  if (inner == 0) {
    for (int j = 0; j < c.columns; ++j)
      for (int i = 0; i < c.rows; ++i) c(i, j) = beta == 0 ? 0 : beta * c(i, j);
  } else if (c.columns == 1 && opB == 'N') {
    if (beta == 0) std::fill_n(c.data, c.rows, 0.0);  // some BLAS scale the old contents by zero
    dgemv_(&opA, &a.rows, &a.columns, &alpha, a.data, &a.stride, b.data, &unit,
           beta == 0 ? &one : &beta, c.data, &unit, 1);
  } else {
    dgemm_(&opA, &opB, &c.rows, &c.columns, &inner, &alpha, a.data, &a.stride, b.data, &b.stride,
           &beta, c.data, &c.stride, 1, 1);
  }
}

void multiplySymmetric(const Block& a, const Block& x, const Block& y) {
  if (y.rows == 0 || y.columns == 0) return;
  if (y.columns > 1) return multiplySymmetricByRows(a, x, y);
  multiplySymmetricForVector(a, x.data, y.data);
}

void solveCholesky(const Block& l, const Block& x) {
  if (x.columns > 1) return solveCholeskyByRows(l, x);
  if (x.columns == 1) solveCholeskyForVector(l, x.data);
}

bool eliminatePanel(const Block& panel, const Block& update) {
  if (panel.columns == 0) return true;
  if constexpr (hasFrontKernel) return eliminateWithKernel(panel, update);
  return eliminateWithLapack(panel, update);
}

bool eliminateWithLapack(const Block& panel, const Block& update) {
  if (!factorPanel(panel)) return false;
  subtractGram(panel.part(panel.columns, 0, update.rows, panel.columns), 0, update);
  return true;
}

bool DenseLu::factor(DenseMatrix a) {
  factors_ = std::move(a);
  pivots_.resize(factors_.rows());
  const Block f = factors_.block();
  int info = 0;
  if (f.rows > 0) dgetrf_(&f.rows, &f.rows, f.data, &f.stride, pivots_.data(), &info);
  return info == 0;
}

void DenseLu::solve(const Block& x) const {
  const Block f = factors_.block();
  int info = 0;
  if (f.rows > 0)
    dgetrs_("N", &f.rows, &x.columns, f.data, &f.stride, pivots_.data(), x.data, &x.stride, &info,
            1);
}

void invertTriangular(const Block& l) {
  int info = 0;
  if (l.rows > 0) dtrtri_("L", "N", &l.rows, l.data, &l.stride, &info, 1, 1);
  for (int j = 0; j < l.columns; ++j) std::fill_n(l.column(j), j, 0.0);
}

DenseMatrix gramOf(const Block& a) {
  DenseMatrix gram(a.columns, a.columns);
  const Block g = gram.block();
  if (g.rows > 0)
    dsyrk_("L", "T", &g.rows, &a.rows, &one, a.data, &a.stride, &zero, g.data, &g.stride, 1, 1);
  gram.mirrorLowerTriangle();
  return gram;
}

std::optional<DenseMatrix> inverseOfDefinite(DenseMatrix a) {
  const Block l = a.block();
  if (!factorCholesky(l)) return std::nullopt;
  int info = 0;
  if (l.rows > 0) dpotri_("L", &l.rows, l.data, &l.stride, &info, 1);
  a.mirrorLowerTriangle();
  return a;
}

DenseMatrix eigenvectorsAbove(double threshold, DenseMatrix a, DenseMatrix b) {
  const int n = a.rows(), workSize = 64 * n, indexWorkSize = 10 * n;
  // Most have none, and a Cholesky factorization shows that at a twentieth of the cost.
  DenseMatrix vectors(n, n, [&](int i, int j) { return threshold * b(i, j) - a(i, j); });
  if (factorCholesky(vectors.block())) return {n, 0};

  int info = 0, found = 0;
  if (!factorCholesky(b.block()))
    throw Error("a dense eigenproblem has no positive definite mass matrix");
  dsygst_(&unit, "L", &n, a.column(0), &n, b.column(0), &n, &info, 1);
  std::vector<double> values(n), work(workSize);
  std::vector<int> support(2 * static_cast<size_t>(n)), indexWork(indexWorkSize);
  const double most = std::numeric_limits<double>::max();
  dsyevr_("V", "V", "L", &n, a.column(0), &n, &threshold, &most, &unit, &unit, &zero, &found,
          values.data(), vectors.column(0), &n, support.data(), work.data(), &workSize,
          indexWork.data(), &indexWorkSize, &info, 1, 1, 1);
  if (info != 0) throw Error("a dense eigenproblem did not converge");
  DenseMatrix falling(n, found, [&](int i, int j) { return vectors(i, found - 1 - j); });
  dtrsm_("L", "L", "T", "N", &n, &found, &one, b.column(0), &n, falling.column(0), &n, 1, 1, 1, 1);
  return falling;
}

double lowestOfTridiagonal(std::vector<double> diagonal, std::vector<double> beside) {
  const int n = count(diagonal);
  int info = 0;
  beside.resize(n);
  dsterf_(&n, diagonal.data(), beside.data(), &info);
  return info == 0 ? diagonal[0] : 0;
}

std::vector<double> solveEigenproblem(DenseMatrix& a, DenseMatrix b) {
  const int n = a.rows(), workSize = 1 + 66 * n + 2 * n * n, indexWorkSize = 3 + 5 * n;
  std::vector<double> eigenvalues(n), work(workSize);
  std::vector<int> indexWork(indexWorkSize);
  int info = 0;
  if (n > 0)
    dsygvd_(&unit, "V", "L", &n, a.column(0), &n, b.column(0), &n, eigenvalues.data(), work.data(),
            &workSize, indexWork.data(), &indexWorkSize, &info, 1, 1);
  if (info != 0) throw Error("a dense eigenproblem has no positive definite mass matrix");
  return eigenvalues;
}

}  // namespace Ieti::Details
