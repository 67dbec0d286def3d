#pragma once

#include "Ieti_InterfaceCoupling.hpp"
#include "Ieti_NullModes.hpp"

namespace Ieti::Details {

/// A problem on a domain with its spaces and numbering; the same on every rank.
struct Discretization {
  Discretization(const Discretization&) = delete;
  Discretization& operator=(const Discretization&) = delete;

  const Domain domain;
  const SpaceOptions options;
  /// Only replaceFields() may change it.
  Problem problem;
  /// Only their iterates may change.
  std::vector<PatchSpace> spaces;
  const InterfaceCoupling coupling;
  Numbering numbering;
  FloatingComponents floating;
  /// For each condition of the type Force on sides or edges, their area or length; otherwise 0.
  std::vector<double> forceMeasures;
  /// By patch, the coefficients of the temperature that a heat problem has given. Each rank has
  /// those of its own patches.
  std::map<int, std::vector<double>> temperatures;

  const Equation& equation() const { return *problem.equation; }
  bool hasConstants() const {
    return allOf(spaces, [](const PatchSpace& space) { return space.hasConstants(); });
  }

 private:
  friend std::unique_ptr<Discretization> discretize(Domain, SpaceOptions, Problem);
  friend std::unique_ptr<Discretization> withHigherDegree(const Discretization&);
  Discretization(Domain patches, SpaceOptions spaceOptions, Problem data)
      : domain(std::move(patches)),
        options(std::move(spaceOptions)),
        problem(std::move(data)),
        spaces(makeSpaces(domain, options)),
        coupling(domain, spaces, options.coupling),
        numbering(domain, spaces, coupling.continuous, problem) {}
};

}  // namespace Ieti::Details
