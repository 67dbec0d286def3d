#pragma once

#include "Ieti_Motions.hpp"

namespace Ieti::Details {

/// A problem on a domain with its spaces and numbering; the same on every rank.
struct Discretization {
  Discretization(Domain patches, const SpaceOptions& spaceOptions, Problem data)
      : domain(std::move(patches)),
        options(spaceOptions),
        problem(std::move(data)),
        spaces(makeSpaces(domain, options)),
        numbering(domain, spaces, problem),
        free(domain, spaces, problem, options.assemblyPoints(), numbering) {}
  Discretization(const Discretization&) = delete;
  Discretization& operator=(const Discretization&) = delete;

  const Domain domain;
  const SpaceOptions options;
  /// Its fields may be replaced; its sides, its kinds of condition and where it absorbs may not.
  Problem problem;
  const std::vector<PatchSpace> spaces;
  Numbering numbering;
  const FreePieces free;

  const Equation& equation() const { return *problem.equation; }
  bool hasConstants() const {
    return std::all_of(spaces.begin(), spaces.end(),
                       [](const PatchSpace& space) { return space.hasConstants(); });
  }
};

}  // namespace Ieti::Details
