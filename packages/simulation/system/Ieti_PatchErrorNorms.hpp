#pragma once

#include "Ieti_ErrorNorms.hpp"
#include "Ieti_PatchSystems.hpp"

namespace Ieti::Details {

/// Measures spline functions by quadrature. The patches' matrices must have been assembled.
class PatchErrorNorms final : public ErrorNorms {
 public:
  explicit PatchErrorNorms(const PatchSystems& patches) : patches_(patches) {}

  Scales scales() const override;
  Norms normsOfSolution(const LocalVectors& solution) const override;
  Norms normsOfChange(const LocalVectors& change) const override;
  /// Assembles each matrix anew, unless a solver still holds it.
  void subtractProduct(const LocalVectors& solution, LocalVectors& loads) const override;

 private:
  /// `points` gives the Gauss points per direction and element.
  Norms integrate(LocalVectors functions,
                  const std::function<int(const PatchSpace&)>& points) const;

  const PatchSystems& patches_;
};

}  // namespace Ieti::Details
