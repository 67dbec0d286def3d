#pragma once

#include "Ieti_Dense.hpp"
#include "Ieti_MetricSamples.hpp"
#include "Ieti_Quadrature.hpp"

namespace Ieti::Details {

/// An approximate inverse of one component's block of a patch's matrix, for loads that oscillate at
/// the scale of the elements.
///
/// It is fast diagonalization of a Kronecker sum, scaled to the matrix's diagonal. Such loads have
/// solutions that decay within a few elements. So a long direction is cut into overlapping windows,
/// whose weights' squares sum to one, and the cost is linear in the unknowns.
class WindowedSolver {
 public:
  /// By side: whether its functions are fixed, and the integral of its Robin coefficient.
  struct Sides {
    std::array<bool, 6> isFixed{};
    std::array<double, 6> robin{};
    /// The diagonal of the Robin terms; it may be empty.
    std::vector<double> diagonal{};
  };

  WindowedSolver(const QuadratureGrid& grid, const MetricSamples& metric, const Sides& sides);

  /// The solution is zero on the fixed sides.
  void solve(const double* load, double* solution) const;
  std::vector<double> diagonalOfInverse() const;
  /// Whether it is within a small factor of the inverse on most of the patch.
  bool isAccurate() const { return isAccurate_; }

  /// Some consecutive functions of one direction.
  struct Window {
    int begin = 0;
    std::vector<double> eigenvalues{0.0};
    /// The eigenvectors, with their rows weighted; and the transpose of that.
    DenseMatrix vectors{}, transposed{};
  };

 private:
  using Windows = std::array<const Window*, 3>;
  /// Calls `visit` for each product of windows, with the box of its functions.
  void forEachBox(const std::function<void(const Windows&, const IndexBox&)>& visit) const;
  void divideByEigenvalues(const Windows& windows, double* x) const;

  int dimension_;
  Index size_;
  std::array<std::vector<Window>, 3> windows_{{{Window()}, {Window()}, {Window()}}};
  /// The reaction, as a multiple of the mass.
  double shift_ = 0;
  std::vector<double> scaling_;
  bool isAccurate_ = false;
};

}  // namespace Ieti::Details
