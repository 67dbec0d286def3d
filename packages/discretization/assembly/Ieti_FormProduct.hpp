#pragma once

#include "Ieti_MappedGrid.hpp"

namespace Ieti::Details {

/// Writes what a form's terms make of a function, as the factors of component c of a test function
/// and of its derivatives in x, y and z. `function` has a jet for each component, and the chunk has
/// the materials.
void evaluateFlux(const Chunk& chunk, const Form& form, const Jet* function, int c,
                  const Jet& flux);

/// The factors of a B-spline and of its parametric derivatives at the points of a grid, with all
/// weights.
class FormDensities {
 public:
  /// Without `hasValues`, the flux has no factor of the test function itself.
  FormDensities(const QuadratureGrid& grid, bool hasValues, Array<double>& memory);
  void store(const Chunk& chunk, const Jet& flux) const;
  /// Adds the integrals for all B-splines, divided by W in a rational space.
  void integrate(double* result) const;

 private:
  const QuadratureGrid& grid_;
  bool hasValues_;
  double* densities_;
};

/// A form applied to one function x of a patch, without a matrix.
struct FormProduct {
  /// a(x, v) - (load, v) for all trial functions v.
  std::vector<double> integrals;
  /// a(x, x) on each element, unless there is a load.
  std::vector<double> energies;
};

/// It takes that many Gauss points per direction.
FormProduct applyForm(const PatchSpace& space, const Form& form, const std::vector<double>& x,
                      int points, const Fields& load = {});
/// Only the energies, which cost half as much.
std::vector<double> energiesOfElements(const PatchSpace& space, const Form& form,
                                       const std::vector<double>& x, int points);

}  // namespace Ieti::Details
