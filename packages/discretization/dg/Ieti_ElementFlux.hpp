#pragma once

#include "Ieti_Equation.hpp"
#include "Ieti_Quadrature.hpp"
#include "Ieti_ThermalLoad.hpp"

namespace Ieti::Details {

/// The flux or traction of an element's functions through one of the patch's sides, per unit of
/// its parameters, and the penalty that keeps the interior penalty method stable there.
///
/// The flux is a polynomial fitted to its values at the element's own Gauss points. So it is
/// bounded by the very sums that make the patch's matrix, however the element is shaped and
/// whatever the materials do; and neither is evaluated on the side, where they may be singular or
/// belong to the neighbour.
class ElementFlux {
 public:
  /// `penalized` says which sides have DG terms. Those must share the energy of an element that
  /// touches several. Without a `temperature` there is no thermal flux.
  ElementFlux(const QuadratureGrid& grid, const Equation& equation, const Side& side,
              const std::array<bool, 6>& penalized, const PatchTemperature* temperature);

  /// Goes to the element whose first functions are these.
  void moveTo(const Index& first);

  /// The Gauss points of the element's side.
  int points() const { return points_; }
  /// The values at u of the Lagrange polynomials for those points.
  void lagrange(const Point& u, double* values) const;
  /// The patch's unknowns that live on the element.
  const std::vector<int>& unknowns() const { return unknowns_; }
  /// Component c of their fluxes at point q.
  const double* at(int c, int q) const { return &flux_[(c * points_ + q) * unknowns_.size()]; }
  /// The part of the flux at point q that is not linear in those functions. It is the traction of
  /// the thermal stress; or, since a nonlinear material enters by its tangent, what the iterate's
  /// true flux has beyond the tangent's.
  const Point& offsetAt(int q) const { return fluxOffset_[q]; }
  const Tensor& penalty() const { return penalty_; }

 private:
  Index nodeIndex(const Index& q) const;
  Point parameterAt(const Index& q) const;
  void mapPoints();
  /// For each component of the flux in that direction, its dependence on the parametric derivatives
  /// of each component of u.
  std::array<Tensor, 3> conductanceAt(int point, int direction) const;
  void evaluateFunctions(const Index& q, const MappedPoint& at);
  /// `factor` is what the Gauss point q adds to the value on the side, at the end of its line.
  void addFluxWithoutGradient(const Index& q, int line, double factor);
  void findNonlinearFlux(const PointBlock& points);
  double sharingOfEnergy() const;

  const QuadratureGrid& grid_;
  const Equation &physical_, &equation_;
  const Side side_;
  const std::array<bool, 6> penalized_;
  const PatchTemperature* temperature_;
  const Rule& gauss_;
  const std::vector<double> weights_;
  /// Gauss points by direction.
  Index size_{};
  int points_;
  /// The Lagrange polynomials' leading coefficients, and what each point of a line across the side
  /// adds to the value on it.
  std::vector<double> leading_, onSide_;

  Index first_{-1, -1, -1};
  Box element_;
  std::vector<MappedPoint> mapped_;
  std::vector<double> values_;
  std::array<std::vector<double>, 3> gradients_;
  std::vector<MaterialValues> materials_;
  /// Only with a tangent: the iterate's flux less the tangent's, at each Gauss point.
  std::vector<Point> nonlinearFlux_;
  std::vector<int> unknowns_;
  std::vector<double> flux_;
  std::vector<Point> fluxOffset_;
  Tensor penalty_{};
};

/// The DG form is at least this fraction of the patches' own energy, and the penalty is chosen to
/// make it so. A higher penalty makes the jumps smaller. In 3D it also ties the functions along an
/// edge to each other, which costs iterations.
constexpr double penaltyCoercivity(int dimension) { return dimension == 2 ? 0.75 : 0.25; }

}  // namespace Ieti::Details
