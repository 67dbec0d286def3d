#pragma once

#include <set>
#include <vector>

namespace Ieti::Details {

/// A property of a solver's options or of a problem that does not go with every other.
enum class Feature {
  // Of the options.
  GivenMethod,
  Direct,
  Bddc,
  BddcForIetiDp,
  DualPreconditioner,
  WeakPreconditioner,
  GivenPrimalSpace,
  ReducedPrimalSpace,
  AdaptiveConstraints,
  Deluxe,
  Multiplicity,
  FastDiagonalization,
  OtherSparseSolver,
  Agglomeration,
  // Of the problem, or of one patch.
  ApplicationMatrices,
  ApplicationConstraints,
  DgInterface,
  IdentifiedFunctions,
  FlatCornerOfRollers,
  TurnedPeriodicSides,
};
using Features = std::set<Feature>;

/// One row of the table of what goes with what: `feature` does not go with `obstacle`.
struct Conflict {
  enum Effect {
    /// Asking for both is an error, and Auto chooses neither beside the other.
    Refused,
    /// Auto does not choose the feature beside the obstacle.
    NotChosen,
    /// Auto chooses it only if nothing else fits into memory.
    LastResort
  };
  Feature feature, obstacle;
  Effect effect;
  const char* reason;
};

/// The table, which docs/auto.md shows too. Rows with a stronger effect come first.
extern const std::vector<Conflict> conflicts;

/// The first row that speaks against a feature beside the `present` ones, or null.
const Conflict* findConflict(Feature feature, const Features& present);
/// The first row that refuses two of the features, or null.
const Conflict* findRefusal(const Features& present);

}  // namespace Ieti::Details
