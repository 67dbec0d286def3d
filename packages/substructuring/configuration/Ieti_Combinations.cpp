#include "Ieti_Combinations.hpp"

namespace Ieti::Details {

using F = Feature;

const std::vector<Conflict> conflicts{
    {F::FastDiagonalization, F::Direct, Conflict::Refused, "Direct factors the global matrix"},
    {F::FastDiagonalization, F::WeakPreconditioner, Conflict::Refused,
     "it is a preconditioner itself, and leaves no choice of another"},
    {F::FastDiagonalization, F::Deluxe, Conflict::Refused,
     "Deluxe scaling needs the exact Schur complements"},
    {F::FastDiagonalization, F::AdaptiveConstraints, Conflict::Refused,
     "adaptive constraints need the exact Schur complements"},
    {F::FastDiagonalization, F::ApplicationMatrices, Conflict::Refused,
     "it needs tensor-product patches"},
    {F::FastDiagonalization, F::IdentifiedFunctions, Conflict::Refused,
     "its unknowns are no tensor product"},
    {F::FastDiagonalization, F::DgInterface, Conflict::Refused,
     "its unknowns are no tensor product"},
    {F::FastDiagonalization, F::FlatCornerOfRollers, Conflict::Refused,
     "the normal would have to be two of its components"},
    {F::DualPreconditioner, F::Bddc, Conflict::Refused,
     "it belongs to IETI-DP; BDDC takes Scaled Dirichlet or None"},
    {F::ReducedPrimalSpace, F::ApplicationMatrices, Conflict::Refused,
     "D and E need a spline topology; choose A, B or C, or supply constraints"},
    {F::AdaptiveConstraints, F::Direct, Conflict::NotChosen, "Direct has no constraints"},
    {F::AdaptiveConstraints, F::WeakPreconditioner, Conflict::NotChosen,
     "they would hide the preconditioner that was asked for"},
    {F::AdaptiveConstraints, F::Multiplicity, Conflict::NotChosen,
     "they would hide the scaling that was asked for"},
    {F::AdaptiveConstraints, F::ApplicationConstraints, Conflict::NotChosen,
     "the application has chosen"},
    {F::Agglomeration, F::GivenPrimalSpace, Conflict::NotChosen,
     "a primal space refers to the patches"},
    {F::Agglomeration, F::Direct, Conflict::NotChosen, "Direct tears nothing"},
    {F::Agglomeration, F::WeakPreconditioner, Conflict::NotChosen,
     "it would hide the preconditioner that was asked for"},
    {F::Agglomeration, F::Multiplicity, Conflict::NotChosen,
     "it would hide the scaling that was asked for"},
    {F::Agglomeration, F::FastDiagonalization, Conflict::NotChosen,
     "an agglomerate is no tensor product"},
    {F::Agglomeration, F::OtherSparseSolver, Conflict::NotChosen,
     "its gain is known only for Ieti's Cholesky"},
    {F::Agglomeration, F::DgInterface, Conflict::NotChosen,
     "such interfaces need constraints of their own"},
    {F::Agglomeration, F::TurnedPeriodicSides, Conflict::NotChosen,
     "its constraints need null modes that are continuous"},
    {F::BddcForIetiDp, F::GivenMethod, Conflict::NotChosen,
     "the method is kept, and an inner CG solves the coarse problem"},
    {F::BddcForIetiDp, F::WeakPreconditioner, Conflict::NotChosen,
     "the preconditioner is kept, with that inner CG"},
    {F::FastDiagonalization, F::GivenMethod, Conflict::LastResort,
     "it replaces the method by inexact BDDC"}};

const Conflict* findConflict(Feature feature, const Features& present) {
  for (const Conflict& row : conflicts) {
    const bool reversed = row.effect == Conflict::Refused && row.obstacle == feature;
    if (reversed ? present.count(row.feature) > 0
                 : row.feature == feature && present.count(row.obstacle) > 0)
      return &row;
  }
  return nullptr;
}

const Conflict* findRefusal(const Features& present) {
  for (const Conflict& row : conflicts)
    if (row.effect == Conflict::Refused && present.count(row.feature) > 0 &&
        present.count(row.obstacle) > 0)
      return &row;
  return nullptr;
}

}  // namespace Ieti::Details
