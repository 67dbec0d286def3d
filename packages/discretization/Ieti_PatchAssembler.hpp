#pragma once

#include <cmath>
#include <memory>

#include "Ieti_Problem.hpp"
#include "Ieti_Quadrature.hpp"
#include "Ieti_StencilMatrix.hpp"

namespace Ieti::Details {

/// Integrates over whole patches, reusing its memory from one to the next. One per thread.
class PatchAssembler {
 public:
  struct System {
    std::unique_ptr<StencilMatrix> stiffness;
    std::vector<double> load;
    /// With a matrix: the least diffusion at the quadrature points, and the area or volume.
    double softest = HUGE_VAL, measure = 0;
  };

  /// The stiffness matrix, unless `problem` is null, and the load of `source`.
  System assemble(const PatchSpace& space, int points, const Problem* problem, const Field& source);

 private:
  Array<double> coefficients_, workspace_;
};

/// Integrals of the trial functions over a side or edge, in the order of the entity's closure.
/// `datum` multiplies them and gets the outward normal; null stands for 1.
std::vector<double> integrateOverEntity(const PatchSpace& space, const Entity& entity, int points,
                                        const Field* datum);

}  // namespace Ieti::Details
