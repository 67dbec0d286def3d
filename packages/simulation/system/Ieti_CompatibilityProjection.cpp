#include "Ieti_CompatibilityProjection.hpp"

#include "Ieti_BoundaryData.hpp"
#include "Ieti_DgTerms.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// Per null mode: the work of the assembled load, the same with a finer rule, and its size.
enum Sum { Work, FinerWork, Magnitude, Sums };

// A space on the same elements that has the rotations exactly.
PatchSpace withCoordinates(const Discretization& discretization, int patch) {
  PatchSpace space = discretization.spaces[patch];
  space.rational = space.geometry->rational();
  for (int k = 0; k < space.dimension(); ++k)
    space.basis[k] = space.basis[k].refined(
        std::max(space.basis[k].degree, space.geometry->basis[k].degree), 1, false);
  return space;
}

std::vector<double> worksOn(const OwnedPatches& rank, int s, const NullModeSet& set,
                            const Vectors& nullModes, const std::vector<double>& load) {
  const Discretization& discretization = rank.discretization;
  const int patch = rank.patches[s];
  const Equation& equation = discretization.equation();
  const PatchSpace& given = discretization.spaces[patch];
  const PatchSpace space = equation.hasRotations() ? withCoordinates(discretization, patch) : given;
  const int points = given.assemblyPoints + 2;
  std::vector<double> finer = PatchAssembler().integrate(space, points, equation.load), sums;
  for (const auto& [side, condition] : naturalSidesOf(discretization, patch))
    addEntityLoad(space, entityOf(side, space.dimension()), points,
                  discretization.problem.conditions[condition], finer);
  addConcentratedLoads(discretization.problem, patch, space, points, finer);
  addExposedLoads(rank.dg[s], space, finer);
  const Vectors exact = set.on(space, equation);
  const size_t nodes = volume(space.size());
  for (size_t m = 0; m < nullModes.size(); ++m) {
    double magnitude = 0;
    for (size_t i = 0; i < finer.size(); ++i)
      for (size_t j = i % nodes; j < finer.size(); j += nodes)
        magnitude += std::abs(finer[i] * exact[m][j]);
    sums.insert(sums.end(), {dot(nullModes[m], load), dot(exact[m], finer), magnitude});
  }
  return sums;
}

// A thermal strain loads the artificial unknowns too, so the null modes need values there.
void extendToArtificialNodes(const DgPatch& dg, const NullModeSet& set, Vectors& nullModes) {
  const Discretization& discretization = dg.discretization;
  if (!discretization.equation().hasRotations()) return;
  std::map<int, Vectors> ofNeighbours;
  for (std::vector<double>& nullMode : nullModes) nullMode.resize(dg.layout.size(), 0.0);
  for (int j = 0; j < dg.layout.artificialNodes; ++j) {
    const DgPatch::ArtificialNode& artificial = dg.artificialNodes[j];
    const PatchSpace& space = discretization.spaces[artificial.patch];
    Vectors& modes = ofNeighbours[artificial.patch];
    if (modes.empty()) modes = set.on(space, discretization.equation());
    const Tensor turn =
        artificial.tie
            ? artificial.tie->turn *
                  transposeOf(
                      discretization.numbering.tieAt(artificial.patch, artificial.index).turn)
            : identityTensor;
    for (const auto& [c, d, m] :
         indicesIn({dg.layout.components, dg.layout.components, count(modes)}))
      nullModes[m][dg.layout.unknown(dg.layout.nodes + j, c)] +=
          turn[c][d] * modes[m][d * volume(space.size()) + flatten(artificial.index, space.size())];
  }
}

NullSpace nullSpaceOf(const OwnedPatches& rank) {
  const FloatingComponents& floating = rank.discretization.floating;
  const Equation& equation = rank.discretization.equation();
  std::vector<NullSpace::Part> parts(rank.size());
  rank.forEach("Ieti::nullSpace", [&](int s) {
    const int component = floating.componentOf[rank.patches[s]];
    if (component < 0) return;
    const PatchSpace& space = rank.space(s);
    const NullModeSet& set = floating.components[component].nullModes;
    parts[s] = {component, set.on(space, equation)};
    extendToArtificialNodes(rank.dg[s], set, parts[s].basis);
    for (int m = 0; m < count(set.factors); ++m) {
      const Fields fields = tabulated(equation.components, [&](int c) {
        return makeCallableField(
            "a null mode", [&, c](auto& x, auto&, int) { return set.value(equation, m, x, c); });
      });
      parts[s].weights.push_back(PatchAssembler().integrate(space, space.assemblyPoints, fields));
    }
  });
  return {rank.comm,
          mapped(floating.components, [](const auto& c) { return count(c.nullModes.factors); }),
          std::move(parts)};
}

}  // namespace

void CompatibilityProjection::makeCompatible(LocalVectors& loads, const LocalVectors& exact,
                                             std::vector<std::string>& warnings) {
  constexpr double maxExcess = 1e-4, silentExcess = 1e-9;
  const Discretization& discretization = rank_.discretization;
  const FloatingComponents& floating = discretization.floating;
  if (floating.components.empty()) return;
  if (nullSpace_.empty()) nullSpace_ = nullSpaceOf(rank_);
  Vectors ofPatches(rank_.size());
  rank_.forEach("Ieti::compatibility", [&](int s) {
    const Vectors& basis = nullSpace_.basis(s);
    if (basis.empty()) return;
    const NullModeSet& set = floating.components[floating.componentOf[rank_.patches[s]]].nullModes;
    std::vector<double>& sums = ofPatches[s] = worksOn(rank_, s, set, basis, loads[s]);
    for (size_t m = 0; m < basis.size() && !exact.empty(); ++m)
      for (size_t i = 0; i < exact[s].size(); ++i) {
        sums[Sums * m + FinerWork] += basis[m][i] * exact[s][i];
        sums[Sums * m + Magnitude] += std::abs(basis[m][i] * exact[s][i]);
      }
  });
  const Vectors works = nullSpace_.sumOverComponents(ofPatches, Sums);
  for (size_t connected = 0; connected < works.size(); ++connected) {
    const auto& [firstPatch, nullModes] = floating.components[connected];
    std::string warning;
    for (size_t m = 0; m < nullModes.factors.size(); ++m) {
      const double* sums = &works[connected][Sums * m];
      const double excess = std::abs(sums[FinerWork]) - std::abs(sums[FinerWork] - sums[Work]);
      const std::string fact = concat(
          discretization.problem.path, ": the connected part of the domain with patch ",
          discretization.domain.parent[firstPatch], " ",
          discretization.equation().describeImbalance(nullModes.factors[m], sums[FinerWork]));
      if (excess > maxExcess * sums[Magnitude]) refuse(fact, ": these data are incompatible");
      if (excess > silentExcess * sums[Magnitude] && warning.empty())
        warning = fact + "; that much was taken out of the source";
    }
    if (!warning.empty()) addNew({warning}, warnings);
  }
  nullSpace_.makeCompatible(loads);
}

}  // namespace Ieti::Details
