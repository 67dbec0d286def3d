#pragma once

#include "Ieti_Canvas.hpp"
#include "Ieti_ColourScale.hpp"
#include "Ieti_PatchSystems.hpp"
#include "Ieti_PatchValues.hpp"
#include "Ieti_Results.hpp"
#include "Ieti_VtkWriter.hpp"

namespace Ieti::Details {

/// The computed function on this rank's patches, and what can be had from it.
struct Solution {
  /// All these functions but sample() are collective.
  void computeNorms(Results& results) const;
  struct Norms {
    double energy, l2;
  };
  /// Only these two of them.
  Norms norms() const;
  /// The totals by their conditions' names.
  std::map<std::string, std::vector<double>> namedTotals() const;
  Canvas draw(bool showsMesh, MissingValues& missing, ColourScale& scale) const;
  /// A picture of the function itself, or of the length of a displacement.
  Canvas drawShape(const std::string& title, bool showsMesh) const;
  VtkPiece sample(MissingValues& missing) const;

  const OwnedPatches& rank;
  LocalVectors coefficients;
  /// The boundary total of each condition.
  std::vector<Point> totals{};
  /// On patches with DG terms, the coefficients with their artificial unknowns, before the null
  /// modes were removed.
  LocalVectors withArtificial{};
  /// Once they have been estimated, the squared relative errors of the elements.
  std::optional<LocalVectors> errors{};
};

/// Goes from the subdomains' solutions to the coefficients of all the patches' functions: it adds
/// the Dirichlet data, and removes the null modes of floating components. Collective.
Solution completeSolution(const PatchSystems& patches, LocalVectors solutions,
                          std::vector<Point> totals);

/// The solution with these coefficients, which include the artificial unknowns.
Solution solutionWith(const OwnedPatches& rank, LocalVectors coefficients,
                      std::vector<Point> totals);

/// Gives every rank the coefficients of all patches of the domain. Collective.
Vectors coefficientsOfAllPatches(const Solution& solution);

/// One piece with the values of several functions, as the fields NAME1, NAME2 and so on.
VtkPiece sampleShapes(const std::vector<Solution>& solutions, const std::string& name);

}  // namespace Ieti::Details
