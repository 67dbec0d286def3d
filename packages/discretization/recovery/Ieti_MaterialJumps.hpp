#pragma once

#include <atomic>
#include <cstdint>
#include <optional>

#include "Ieti_ElementGrid.hpp"
#include "Ieti_Equation.hpp"

namespace Ieti::Details {

/// Finds where the materials of a patch jump, as far as that spoils a flux or a stress.
///
/// The true gradient jumps with the material, but the discrete one can do so only between patches
/// and at kinks of the space. There, material and gradient must come from the same element. At any
/// other jump their product is wrong by up to the contrast, and it oscillates in the elements
/// around.
///
/// All members are safe to call from several threads.
class MaterialJumps {
 public:
  MaterialJumps(const PatchSpace& space, const ElementGrid& elements, const Equation& equation);

  /// The materials that go with the gradient at the parameter u, whose image is x. A jump that
  /// misses a kink only by rounding counts as on it.
  MaterialValues materialsAt(const Point& u, const Point& x) const;
  /// Whether the element lies within the oscillations of a jump.
  bool spoil(const Index& element) const;

 private:
  struct Sample {
    Point u;
    MaterialValues materials;
  };
  Sample sampleAt(const Point& u) const;
  std::vector<Sample> samplesOn(const ParameterGrid& grid) const;
  /// The largest relative difference of a material in the flux, or of the thermal expansion.
  double contrast(const Sample& a, const Sample& b) const;
  /// Bisects between two samples. If the materials jump by more than `least`, returns the samples
  /// just before and after the jump.
  std::optional<std::pair<Sample, Sample>> findJump(Sample from, Sample to, double least) const;
  ParameterGrid gridOver(const Index& element) const;
  /// The contrast of the largest jump in the element or at its smooth borders; 0 for none.
  double largestJump(const Index& element) const;
  /// How many further elements that jump spoils in each direction; -1 if there is none.
  int reachOf(const Index& element) const;
  int maxReach() const { return space_.highestDegree() + 2; }

  const PatchSpace& space_;
  const ElementGrid& elements_;
  const Equation& equation_;
  const bool continuous_;
  /// By element, the answers of reachOf and spoil.
  static constexpr int8_t unknown = -2;
  mutable std::vector<std::atomic<int8_t>> reaches_, spoilt_;
};

}  // namespace Ieti::Details
