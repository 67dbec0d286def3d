#pragma once

#include "Ieti_Domain.hpp"

namespace Ieti::Details {

struct SpaceOptions {
  int degree = 3;
  int subdivisions = 4;
  bool subdivideFirst = false;
  bool nurbs = false;
  /// Gauss points per direction and element; 0 chooses.
  int quadraturePoints = 0;

  int assemblyPoints() const { return quadraturePoints > 0 ? quadraturePoints : degree + 1; }
  int errorPoints() const { return quadraturePoints > 0 ? quadraturePoints : degree + 3; }
};

/// The trial functions of one patch: B_i, or if rational w_i B_i / W with the geometry's W.
struct PatchSpace {
  const Patch* geometry = nullptr;
  /// The patch of the user's file that this one is part of.
  int label = 0;
  TensorBasis basis;
  bool rational = false;
  /// The sign of the Jacobian, and whether it is known to be wrong on a slight part.
  int sign = 1;
  bool hasFold = false;

  int dimension() const { return geometry->dimension; }
  int coordinates() const { return geometry->coordinates(); }
  Index size() const { return sizeOf(basis); }
  Entity inside() const { return {1, 1, dimension() == 3 ? 1 : 0}; }
  Point greville(const Index& i) const {
    return {basis[0].greville(i[0]), basis[1].greville(i[1]), basis[2].greville(i[2])};
  }

  /// Whether the functions sum to one. A rational space below the geometry's degree does not.
  bool hasConstants() const;
  /// The w_i of an entity's closure, or nothing if the space is not rational.
  std::vector<double> weights(const Entity& entity) const;
  std::vector<double> weights() const { return weights(inside()); }
  /// From coefficients of the trial functions to those of B_i / W.
  std::vector<double> weighted(std::vector<double> coefficients) const;
  /// Turns values at the Greville points of an entity's closure into B-spline coefficients.
  void interpolate(const Entity& entity, std::vector<double>& values) const;
};

/// Refuses neighbours whose spaces differ along an interface.
std::vector<PatchSpace> makeSpaces(const Domain& domain, const SpaceOptions& options);

/// A spline function on a patch, point by point.
class PatchFunction {
 public:
  struct Sample {
    MappedPoint at;
    double value = 0;
    Point gradient{};
  };
  PatchFunction(const PatchSpace& space, const std::vector<double>& coefficients)
      : space_(space), weighted_(space.weighted(coefficients)) {}
  Sample operator()(const Point& u) const;

 private:
  const PatchSpace& space_;
  std::vector<double> weighted_;
};

}  // namespace Ieti::Details
