#include "Ieti_GivenPatches.hpp"

#include "Ieti_GeometryReader.hpp"
#include "Ieti_Hash.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

Patch importPatch(const Simulation::SplinePatch& given, int index) {
  const std::string place = concat("setPatches: patch ", index);
  Patch patch{count(given.degrees), {}, given.controlPoints, given.weights, place};
  if ((patch.dimension != 2 && patch.dimension != 3) || given.knots.size() != given.degrees.size())
    refuse(patch.place, ": has ", given.degrees.size(), " degrees and ", given.knots.size(),
           " knot vectors, but needs 2 or 3 of each");
  for (int k = 0; k < patch.dimension; ++k) {
    if (!std::isfinite(largestOf(given.knots[k])))
      refuse(patch.place, ": direction ", k + 1, ": a knot is not finite");
    patch.basis[k] = {given.degrees[k], given.knots[k]};
  }
  return patch;
}

size_t fingerprintOf(const Multipatch& geometry) {
  size_t hash = 0;
  for (const Patch& patch : geometry.patches) {
    mix(hash, patch.points);
    mix(hash, patch.weights);
    for (const KnotVector& basis : patch.basis) mix(hash, basis.knots);
  }
  return hash;
}

}  // namespace

Multipatch importPatches(const Communicator& comm,
                         const std::vector<Simulation::SplinePatch>& patches) {
  Multipatch geometry;
  collectively(comm, [&] {
    if (patches.empty())
      refuse("setPatches: rank ", comm.getRank(), " has no patches; every rank needs all");
    geometry.source = "setPatches";
    geometry.dimension = count(patches[0].degrees);
    for (const Simulation::SplinePatch& patch : patches)
      geometry.patches.push_back(importPatch(patch, count(geometry.patches)));
    normalizeGeometry(geometry);
  });
  requireSame(comm, "setPatches: the fingerprint of the patches", concat(fingerprintOf(geometry)));
  return geometry;
}

}  // namespace Ieti::Details
