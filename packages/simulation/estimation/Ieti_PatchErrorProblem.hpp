#pragma once

#include <deque>

#include "Ieti_LocalErrorProblem.hpp"

namespace Ieti::Details {

/// The problem for the error on one patch, in the space of higher degree.
///
/// Mostly that is one LocalErrorProblem. But where the material or the map jumps at a kink, and not
/// by one factor all along it, no Kronecker sum is near the matrix. Such kinks cut the patch into
/// *blocks*, which share the residual among them as patches do.
class PatchErrorProblem {
 public:
  PatchErrorProblem(const PatchSpace& lower, const Discretization& higher, int patch);

  /// See LocalErrorProblem.
  std::vector<double> stiffnessOfNodes() const;

  /// By element.
  struct Error {
    std::vector<double> energies;
    /// See LocalErrorProblem::partsByDirection. It is empty unless it has been asked for.
    std::vector<Point> parts;
  };
  Error solve(std::vector<double> residual, const std::vector<double>& errorOfData,
              bool withParts) const;

 private:
  struct Block {
    Block(const PatchSpace& lowerOfPatch, const Discretization& discretization, int patch,
          const Box& range);

    /// Their knots cover only the block's part of the patch's parameters.
    PatchSpace lower, higher;
    LocalErrorProblem problem;
    /// Its first function and its first element among those of the patch.
    Index firstFunction{}, firstElement{};
  };

  std::vector<int> nodesOf(const Block& block) const;
  std::vector<double> partOn(const Block& block, const std::vector<double>& values) const;
  std::vector<double> loadOn(const Block& block, const std::vector<double>& residual,
                             const std::vector<double>& stiffness) const;
  static Error solveOn(const Block& block, std::vector<double> load,
                       const std::vector<double>& errorOfData, bool withParts);

  const PatchSpace& space_;
  std::deque<Block> blocks_;
};

}  // namespace Ieti::Details
