#include "Ieti_DirichletData.hpp"

#include "Ieti_BoundaryData.hpp"
#include "Ieti_HeldValues.hpp"

namespace Ieti::Details {
namespace {

// Whether a constant can be added to the solution and its Dirichlet data alike.
bool ignoresConstants(const Discretization& discretization) {
  return discretization.equation().components == 1 && !discretization.equation().hasReaction() &&
         !discretization.problem.hasRobinCondition() && !discretization.numbering.hasTurns() &&
         discretization.hasConstants();
}

// As dirichletValues, with the artificial unknowns and the classes that have holds.
std::vector<double> valuesWithArtificial(const OwnedPatches& rank, int s) {
  const Discretization& discretization = rank.discretization;
  const DgPatch& dg = rank.dg[s];
  std::vector<double> values = dirichletValues(discretization, rank.patches[s]);
  if (!values.empty()) values.resize(dg.layout.size(), 0.0);
  std::map<int, std::vector<double>> ofNeighbours;
  for (int i : rank.dofMaps[s].fixed()) {
    if (i < dg.layout.ownSize()) continue;
    const DgPatch::ArtificialNode& artificial = *dg.artificialAt(i);
    const auto [neighbour, isNew] = ofNeighbours.try_emplace(artificial.patch);
    if (isNew) neighbour->second = dirichletValues(discretization, artificial.patch);
    if (neighbour->second.empty()) continue;
    values.resize(dg.layout.size(), 0.0);
    const Index size = discretization.spaces[artificial.patch].size();
    const int first = dg.layout.componentOf(i) * volume(size);
    values[i] = neighbour->second[first + flatten(artificial.index, size)];
  }
  writeHeldValues(dg, rank.dofMaps[s].basis(), values);
  return values;
}

}  // namespace

// The offset is the Dirichlet value nearest to zero, so temperatures cost no more in kelvin than
// in degrees Celsius.
DirichletData::DirichletData(const OwnedPatches& rank, bool removeOffset) : values_(rank.size()) {
  rank.forEach("Ieti::dirichletValues", [&](int s) { values_[s] = valuesWithArtificial(rank, s); });
  if (!removeOffset || !ignoresConstants(rank.discretization)) return;
  const auto forEachFixed = [&](const auto& visit) {
    for (int s = 0; s < rank.size(); ++s)
      if (rank.discretization.floating.componentOf[rank.patches[s]] < 0)
        for (int i : rank.dofMaps[s].fixed()) visit(s, i);
  };
  Interval data;
  forEachFixed([&](int s, int i) { data.include(values_[s].empty() ? 0.0 : values_[s][i]); });
  data = data.overRanks(rank.comm);
  if (!data.empty()) offset_ = std::clamp(0.0, data.least, data.greatest);
  if (offset_ != 0) forEachFixed([&](int s, int i) { values_[s][i] -= offset_; });
}

void DirichletData::addOffsetTo(const OwnedPatches& rank, LocalVectors& functions) const {
  for (int s = 0; s < rank.size(); ++s)
    if (rank.discretization.floating.componentOf[rank.patches[s]] < 0)
      for (double& value : functions[s]) value += offset_;
}

}  // namespace Ieti::Details
