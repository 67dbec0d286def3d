// Splines and the geometry map at the points of a QuadratureGrid, a cache-sized chunk at a time.
#pragma once

#include <functional>

#include "Ieti_Equation.hpp"
#include "Ieti_Quadrature.hpp"

namespace Ieti::Details {

/// A value and its three parametric derivatives at the points of a chunk.
struct Jet {
  double* value;
  double* derivative[3];
};

/// Whole lines of a grid, with the geometry at their points.
struct Chunk {
  int firstLine, lines, length;
  int size;
  /// It selects the caller's workspace, and is below laneCount().
  int lane;
  /// Position of the first point among those of the grid.
  size_t offset;
  /// x[c].derivative[k] is the derivative of coordinate c in direction k.
  Jet x[3];
  /// The NURBS weight function; set only for a rational geometry.
  Jet weight;
  /// cofactor[k] is the determinant times the gradient of parameter k. On a surface the
  /// determinant is the area element, and cofactor[2] the unit normal.
  double* cofactor[3][3];
  /// Inside a patch it always has the sign of the space, also within a fold.
  double* determinant;
  /// The measure of the points that lie within a fold, and the index of one of them.
  double foldMeasure;
  int foldPoint;
  /// In a body of revolution it includes the circumference.
  double* quadratureWeight;
  /// If the space has an iterate: its value, and its derivatives in x, y and z.
  Jet iterate;
  /// Workspace for the caller.
  Jet spare[4];
  double* values;
  Materials materials;

  PointBlock points(const PatchSpace& space) const {
    const double* z = space.coordinates() == 3 ? x[2].value : nullptr;
    PointBlock block{size, space.label, {x[0].value, x[1].value, z}, {}};
    if (!space.iterate) return block;
    block.u = iterate.value;
    std::copy_n(iterate.derivative, space.coordinates(), block.gradient.begin());
    return block;
  }
};

/// A scalar spline on a grid. Direction 1 is expanded once, which leaves vector loops for the rest.
class GridSpline {
 public:
  GridSpline(const std::array<BasisTable, 3>& tables, const Index& size,
             const std::function<double(int)>& coefficient);
  void evaluate(const Chunk& chunk, const Jet& result) const;

 private:
  const std::array<BasisTable, 3>& tables_;
  int functions0_;
  Array<double> expanded_;
};

/// Turns a GridSpline's jet for the weighted coefficients of a function into that function's value
/// and its derivatives in x, y and z.
void moveIntoSpace(const Chunk& chunk, const PatchSpace& space, const Jet& jet);

/// Calls `visit` for every chunk of the grid, from several threads if they are free.
void forEachChunk(const QuadratureGrid& grid, const std::function<void(const Chunk&)>& visit);

/// Writes factor * values * measure * quadrature weight into an array over the whole grid. If
/// `rational`, it divides by the weight function W.
void storeDensity(const Chunk& chunk, const double* values, bool rational, double factor,
                  const double* measure, double* density);

/// The same for a source inside the patch.
inline void storeLoad(const Chunk& chunk, const PatchSpace& space, const Field& f,
                      double* density) {
  f.evaluate(chunk.points(space), chunk.values);
  storeDensity(chunk, chunk.values, space.rational, space.sign, chunk.determinant, density);
}

}  // namespace Ieti::Details
