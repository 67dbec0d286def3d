#pragma once

#include <cmath>
#include <memory>

#include "Ieti_Equation.hpp"
#include "Ieti_SumFactorization.hpp"

namespace Ieti::Details {

template <class Matrix>
struct PatchSystem {
  std::unique_ptr<Matrix> stiffness;
  std::vector<double> load;
  /// The minimum coefficient at the quadrature points, and the area or volume.
  double minCoefficient = HUGE_VAL, measure = 0;
};

/// Integrates over whole patches, reusing its memory from one to the next. One per thread.
class PatchAssembler {
 public:
  using System = PatchSystem<StencilMatrix>;

  /// The matrix of a form, with `points` Gauss points per direction and element. The same pass
  /// integrates the `load`, which may be empty. `blank` is a new matrix to fill, if it is given.
  System assemble(const PatchSpace& space, int points, const Form& form, const Fields& load,
                  std::unique_ptr<StencilMatrix> blank = nullptr);
  /// The integrals of each field times the trial functions, one field after the other.
  std::vector<double> integrate(const PatchSpace& space, int points, const Fields& fields);

 private:
  /// Assembles the matrix's blocks for the components c and d, and if c = d also that component's
  /// load.
  void assemblePart(const QuadratureGrid& grid, const Form& form, const Fields& load, int c, int d,
                    const SumFactorization& sums, System& system);

  Array<double> coefficients_, workspace_;
};

}  // namespace Ieti::Details
