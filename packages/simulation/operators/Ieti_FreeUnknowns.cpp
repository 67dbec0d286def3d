#include "Ieti_FreeUnknowns.hpp"

#include "Ieti_DirichletData.hpp"

namespace Ieti::Details {
namespace {

LocalIds distinctIdsOf(const OwnedPatches& rank) {
  return tabulated(rank.size(), [&](int s) {
    std::vector<long long> ids = rank.ids(s);
    for (int i = 0; i < count(ids); ++i)
      if (rank.dofMaps[s].targets()[i] != i) ids[i] = -1;
    return ids;
  });
}

Transfer transferFor(const CommPtr& comm, const LocalIds& ids) {
  LocalIds free = ids;
  for (std::vector<long long>& ofPatch : free)
    eraseIf(ofPatch, [](long long id) { return id < 0; });
  return {oneToOneMap(comm, free), ids};
}

// A formula may jump on a patch's side, or be singular there, so those points move inside a little.
PointArrays offTheSides(const PatchSpace& space, PointArrays grevillePoints) {
  constexpr double inset = 1e-12;
  for (int side = 0; side < 2 * space.dimension(); ++side)
    for (const Index& i : closureOf(Side{0, side}, space.size())) {
      Point u = space.greville(i);
      for (int k = 0; k < space.dimension(); ++k) u[k] = std::clamp(u[k], inset, 1 - inset);
      const Point x = space.geometry->map(u).x;
      for (int k = 0; k < 3; ++k) grevillePoints.x[k][flatten(i, space.size())] = x[k];
    }
  return grevillePoints;
}

}  // namespace

FreeUnknowns::FreeUnknowns(const CommPtr& comm, const OwnedPatches& rank)
    : rank_(rank), transfer_(transferFor(comm, distinctIdsOf(rank))), shares_(zerosOn(rank)) {
  for (int s = 0; s < rank.size(); ++s)
    for (int i = 0; i < rank.dg[s].layout.ownSize(); ++i)
      shares_[s][i] = rank.dofMaps[s].targets()[i] == i ? 1 : 0;
  LocalVectors sharers = shares_;
  transfer_.sumOverSharers(sharers);
  for (int s = 0; s < rank.size(); ++s)
    for (size_t i = 0; i < shares_[s].size(); ++i) shares_[s][i] /= std::max(1.0, sharers[s][i]);
}

LocalVectors FreeUnknowns::unknownsOf(LocalVectors coefficients, const LocalVectors& data) const {
  addScaled(-1, data, coefficients);
  for (int s = 0; s < rank_.size(); ++s) rank_.dofMaps[s].basis().fromCartesian(coefficients[s]);
  return transfer_.restricted(vectorOf(std::move(coefficients)).data());
}

LocalVectors FreeUnknowns::conforming(LocalVectors coefficients, const LocalVectors& data) const {
  coefficients = rank_.expanded(unknownsOf(std::move(coefficients), data));
  add(data, coefficients);
  return coefficients;
}

LocalVectors FreeUnknowns::coefficientsOf(const double* vector) const {
  return rank_.expanded(transfer_.restricted(vector));
}

LocalVectors FreeUnknowns::sharedOut(const double* loads) const {
  LocalVectors parts = transfer_.restricted(loads);
  multiplyEntries(shares_, parts);
  return parts;
}

std::vector<double> FreeUnknowns::vectorOf(LocalVectors unknowns) const {
  multiplyEntries(shares_, unknowns);
  return transfer_.assembled(unknowns);
}

LocalVectors zerosOn(const OwnedPatches& rank) {
  return mapped(rank.dg,
                [](const DgPatch& dg) { return std::vector<double>(dg.layout.size(), 0.0); });
}

LocalVectors reducedLoads(const OwnedPatches& rank, LocalVectors loads) {
  for (int s = 0; s < rank.size(); ++s) rank.dofMaps[s].reduceLoad(loads[s]);
  return loads;
}

LocalVectors dirichletDataOn(const OwnedPatches& rank) {
  LocalVectors data = zerosOn(rank);
  DirichletData(rank, false).addTo(data);
  return data;
}

LocalVectors interpolantOn(const OwnedPatches& rank, const Fields& fields) {
  LocalVectors coefficients = zerosOn(rank);
  rank.forEach("Ieti::interpolate", [&](int s) {
    const PatchSpace& space = rank.space(s);
    const int nodes = volume(space.size());
    for (int c = 0; c < count(fields); ++c) {
      double* component = &coefficients[s][static_cast<size_t>(c) * nodes];
      if (const auto value = fields[c]->uniformValue(space.label); value && space.hasConstants()) {
        std::fill_n(component, nodes, *value);
        continue;
      }
      const std::vector<double> values =
          space.interpolantOfBlock(space.inside(), [&](const PointArrays& x) {
            return fields[c]->valuesAt(offTheSides(space, x).block(space.label));
          });
      std::copy(values.begin(), values.end(), component);
    }
  });
  return coefficients;
}

}  // namespace Ieti::Details
