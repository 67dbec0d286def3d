#pragma once

#include <functional>
#include <memory>

#include "Ieti_Domain.hpp"
#include "Ieti_Entity.hpp"
#include "Ieti_Field.hpp"

namespace Ieti::Details {

enum class CouplingChoice { Auto, Continuous, Discontinuous };

constexpr int maxQuadraturePoints = 64;

struct SpaceOptions {
  int degree = 3;
  int subdivisions = 4;
  bool subdivideFirst = false;
  bool nurbs = false;
  /// Gauss points per direction and element; 0 chooses.
  int quadraturePoints = 0;
  CouplingChoice coupling = CouplingChoice::Auto;
  /// These replace `degree` and `subdivisions` for each patch of the user's file, unless they are
  /// empty.
  std::vector<int> patchDegrees{}, patchSubdivisions{};

  /// So do these for each parametric direction.
  std::vector<int> directionDegrees{}, directionSubdivisions{};
  /// And so do these for each knot span, by patch of the split domain and by direction.
  std::vector<std::array<std::vector<int>, 3>> spanSubdivisions{};
  /// Unless it is empty, it has the basis of each patch of the split domain, and no subdivisions
  /// count.
  std::vector<TensorBasis> bases{};

  /// Whether all patches and directions are refined alike.
  bool isUniform() const;
  /// `label` is the patch of the user's file, and k a direction.
  int degreeOf(int label, int k) const;
  int highestDegreeOf(int label) const;
  /// Into how many elements each knot span of a patch's geometry is cut.
  std::vector<int> subdivisionsOf(const Domain& domain, int patch, int k) const;
  KnotVector basisOf(const Domain& domain, int patch, int k) const;
  /// Its functions and its elements, without building it.
  struct LineSize {
    double functions, elements;
  };
  LineSize sizeOfBasis(const Domain& domain, int patch, int k) const;
  int assemblyPoints(int label = 0) const {
    return quadraturePoints > 0 ? quadraturePoints : highestDegreeOf(label) + 1;
  }
  int errorPoints(int label) const {
    return quadraturePoints > 0 ? quadraturePoints : highestDegreeOf(label) + 3;
  }
};

class PatchFunction;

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
  /// Gauss points per direction and element in its matrix.
  int assemblyPoints = 0;
  double foldLimit = defaultFoldLimit;
  /// In a nonlinear problem, the solution at which the coefficients are taken. It is null before
  /// the iteration begins, and on the patches of other ranks.
  std::shared_ptr<const PatchFunction> iterate{};

  int dimension() const { return geometry->dimension; }
  int coordinates() const { return geometry->coordinates(); }
  Index size() const { return sizeOf(basis); }
  int highestDegree() const { return highestDegreeOf(basis); }
  Point outwardNormal(int side, const Point& u) const {
    return Details::outwardNormal(*geometry, sign, side, u);
  }
  Entity inside() const { return {1, 1, dimension() == 3 ? 1 : 0}; }
  Point greville(const Index& i) const {
    return {basis[0].greville(i[0]), basis[1].greville(i[1]), basis[2].greville(i[2])};
  }

  /// The first of the functions that live on the element around u, by direction.
  Index firstActive(const Point& u) const {
    return {basis[0].firstActive(u[0]), basis[1].firstActive(u[1]), basis[2].firstActive(u[2])};
  }
  /// The functions that do not vanish on the element on which `first` is the first of them.
  IndexBox activeFrom(const Index& first) const {
    return {first,
            {first[0] + basis[0].degree + 1, first[1] + basis[1].degree + 1,
             first[2] + basis[2].degree + 1}};
  }
  /// The positions of these functions among the coefficients.
  std::vector<int> nodesOf(const IndexBox& functions) const {
    return mapped(functions, [all = size()](const Index& i) { return flatten(i, all); });
  }
  /// Whether the functions sum to one. A rational space below the geometry's degree does not.
  bool hasConstants() const;
  /// Whether they can represent the coordinates, and so the rotations.
  bool hasCoordinates() const;
  /// The w_i of an entity's closure, or nothing if the space is not rational.
  std::vector<double> weights(const Entity& entity) const;
  std::vector<double> weights() const { return weights(inside()); }
  /// Converts coefficients of the trial functions into those of B_i / W, for any number of
  /// components.
  std::vector<double> weighted(std::vector<double> coefficients) const;
  /// The coefficients, on an entity's closure, of the trial function that takes the values of f at
  /// the Greville points. f gets all of those, in the order of the closure. Several components
  /// stand next to each other, in its values as in the result.
  std::vector<double> interpolantOfBlock(
      const Entity& entity, const std::function<std::vector<double>(const PointArrays&)>& f) const;
  /// The same for a vector f(index, point) with that many components.
  std::vector<Point> interpolant(const Entity& entity, int components,
                                 const std::function<Point(const Index&, const Point&)>& f) const;
};

std::vector<PatchSpace> makeSpaces(const Domain& domain, const SpaceOptions& options);

/// A spline function on a patch, point by point. Its coefficients stand component after component.
class PatchFunction {
 public:
  struct Sample {
    MappedPoint at;
    /// By component.
    Point value{};
    std::array<Point, 3> gradient{};
  };
  PatchFunction(const PatchSpace& space, const std::vector<double>& coefficients)
      : space_(space), weighted_(space.weighted(coefficients)) {}
  Sample operator()(const Point& u) const;
  /// Only the value, which is much cheaper.
  Point valueAt(const Point& u) const;
  const PatchSpace& space() const { return space_; }
  /// Its coefficients for B_i / W.
  const std::vector<double>& weighted() const { return weighted_; }

 private:
  const PatchSpace& space_;
  std::vector<double> weighted_;
};

/// Holds a space's iterate at some points, for a PointBlock of the same ones.
class IterateAtPoints {
 public:
  /// `u` is the point's parameter. Without an iterate it does nothing.
  void add(const PatchSpace& space, const Point& u);
  PointBlock addedTo(PointBlock points) const;

 private:
  std::vector<double> values_;
  PointArrays gradients_;
};

}  // namespace Ieti::Details
