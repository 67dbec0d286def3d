#include "Ieti_Subdomains.hpp"

#include <set>

#include "Ieti_DgConstraints.hpp"
#include "Ieti_PrimalClasses.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

// With DG interfaces, any function on the patch's boundary may have an artificial node elsewhere.
std::vector<int> sharedFunctions(const OwnedPatches& rank, int s) {
  const Discretization& discretization = rank.discretization;
  const Numbering& numbering = discretization.numbering;
  const PatchSpace& space = rank.space(s);
  const PatchLayout& layout = rank.dg[s].layout;
  std::vector<int> shared;
  for (const Entity& entity : numbering.entities()) {
    const EntityClass& glued = numbering.glued(rank.patches[s], entity);
    if (discretization.coupling.dg.empty() ? !glued.torn() : entity == space.inside()) continue;
    for (int c = 0; c < glued.components; ++c)
      if (!glued.fixed(c))
        for (int node : space.nodesOf(insideOf(entity, space.size())))
          shared.push_back(layout.unknown(node, c));
  }
  for (int i = layout.ownSize(); i < layout.size(); ++i) shared.push_back(i);
  return shared;
}

std::string nameOfPatch(const OwnedPatches& rank, int s) {
  return "patch " + std::to_string(rank.space(s).label);
}

SubdomainData unknownsOf(const OwnedPatches& rank, int s) {
  SubdomainData subdomain;
  subdomain.name = nameOfPatch(rank, s);
  subdomain.ids = rank.ids(s);
  for (int i = 0; i < count(subdomain.ids); ++i)
    if (rank.dofMaps[s].targets()[i] != i) subdomain.ids[i] = -1;
  subdomain.candidates = sharedFunctions(rank, s);
  return subdomain;
}

/// The primal constraints of the classes that this rank's patches have, artificial nodes included.
class RankConstraints {
 public:
  RankConstraints(const OwnedPatches& rank, const SolverConfiguration& configuration)
      : rank_(rank),
        numbering_(rank.discretization.numbering),
        primal_(numbering_.classes().size()),
        plain_(primal_.size()) {
    if (configuration.method == Method::Direct) return;
    primal_ = selectPrimalClasses(rank.discretization, configuration.primalSpace);
    const std::map<int, std::vector<int>> fluxPatches = fluxPatchesByClass(rank.discretization);
    std::vector<int> plain;
    std::vector<bool> seen(primal_.size());
    for (int s = 0; s < rank.size(); ++s)
      for (int c : classesOf(s)) {
        if (fluxPatches.count(c) > 0)
          dgConstraints_.try_emplace(c);
        else if (primal_[c] && !seen[c])
          plain.push_back(c);
        seen[c] = true;
      }
    // Adaptive constraints stay independent if each average keeps to its own unknowns.
    forEachTask("Ieti::primalFunctionals", count(plain), [&](int k, int) {
      plain_[plain[k]] =
          ClassMoments(rank.discretization, plain[k], !configuration.adaptive).functionals();
    });
    findDgConstraints(fluxPatches);
  }

  const std::vector<bool>& primal() const { return primal_; }

  Constraints of(int s) const {
    const int p = rank_.patches[s];
    Constraints constraints;
    for (int c : classesOf(s)) {
      append(constraints, plain_[c]);
      if (dgConstraints_.count(c) == 0) continue;
      for (const auto& [constraint, fluxPatches] : dgConstraints_.at(c))
        if (contains(numbering_.classes()[c].patches, p) || contains(fluxPatches, p))
          constraints.push_back(constraint);
    }
    return constraints;
  }

 private:
  std::vector<int> classesOf(int s) const {
    std::vector<int> classes = numbering_.classesOf(rank_.patches[s]);
    std::set<int> copied;
    for (const DgPatch::ArtificialNode& artificial : rank_.dg[s].artificialNodes)
      copied.insert(numbering_.classAt(artificial.patch, artificial.index));
    for (int own : classes) copied.erase(own);
    append(classes, copied);
    return classes;
  }

  // The artificial nodes of a patch on another rank are found here again, with the very same
  // result.
  void findDgConstraints(const std::map<int, std::vector<int>>& fluxPatchesOfClass) {
    const auto classes = mapped(dgConstraints_, [](const auto& entry) { return entry.first; });
    std::vector<int> fluxPatches;
    for (int c : classes) append(fluxPatches, fluxPatchesOfClass.at(c));
    sortUnique(fluxPatches);
    std::vector<std::vector<DgPatch::ArtificialNode>> artificialNodes(fluxPatches.size());
    forEachTask("Ieti::artificialNodes", count(fluxPatches), [&](int k, int) {
      const int p = fluxPatches[k], s = countBelow(rank_.patches, p);
      const bool isOwned = s < rank_.size() && rank_.patches[s] == p;
      artificialNodes[k] =
          isOwned ? rank_.dg[s].artificialNodes : DgPatch(rank_.discretization, p).artificialNodes;
    });
    std::map<int, DgClass> copied;
    for (int c : classes) copied.try_emplace(c);
    for (size_t k = 0; k < fluxPatches.size(); ++k)
      for (const DgPatch::ArtificialNode& artificial : artificialNodes[k])
        if (DgClass* found = lookUp(copied, numbering_.classAt(artificial.patch, artificial.index));
            found != nullptr &&
            !contains(numbering_.gluedAt(artificial.patch, artificial.index).patches,
                      fluxPatches[k]))
          found->add(fluxPatches[k], numbering_.nodeAt(artificial.patch, artificial.index),
                     artificial);
    forEachTask("Ieti::dgConstraints", count(classes), [&](int k, int) {
      dgConstraints_.at(classes[k]) =
          copied.at(classes[k]).constraints(rank_.discretization, classes[k]);
    });
  }

  const OwnedPatches& rank_;
  const Numbering& numbering_;
  /// These three are by class. One that is on a neighbour's side has constraints of the last kind
  /// only.
  std::vector<bool> primal_;
  std::vector<Constraints> plain_;
  std::map<int, std::vector<DgConstraint>> dgConstraints_;
};

}  // namespace

std::vector<SubdomainData> describeSubdomains(const OwnedPatches& rank,
                                              const SolverConfiguration& configuration) {
  std::optional<RankConstraints> constraints;
  collectively(rank.comm, [&] { constraints.emplace(rank, configuration); });
  std::vector<SubdomainData> subdomains(rank.size());
  rank.forEach("Ieti::describeSubdomains", [&](int s) {
    SubdomainData& subdomain = subdomains[s] = unknownsOf(rank, s);
    subdomain.verticesHold =
        rank.dg[s].artificialNodes.empty() &&
        isHeldByVertices(rank.discretization, rank.patches[s], constraints->primal());
    subdomain.constraints = constraints->of(s);
  });
  return subdomains;
}

std::vector<SubdomainData> nameSubdomains(const OwnedPatches& rank) {
  std::vector<SubdomainData> subdomains(rank.size());
  for (int s = 0; s < rank.size(); ++s) subdomains[s].name = nameOfPatch(rank, s);
  return subdomains;
}

std::vector<SubdomainData> describeParts(const OwnedPatches& rank) {
  const Equation& equation = rank.discretization.equation();
  const NullModeSet nullModes =
      NullModeSet::all(equation, rank.discretization.domain.boundingBox());
  std::vector<SubdomainData> parts(rank.size());
  rank.forEach("Ieti::describeParts", [&](int s) {
    parts[s] = unknownsOf(rank, s);
    if (equation.nullModes > 1) parts[s].nullModes = nullModes.on(rank.space(s), equation);
    for (std::vector<double>& nullMode : parts[s].nullModes)
      rank.dofMaps[s].basis().fromCartesian(nullMode);
  });
  return parts;
}

std::vector<double> scalingCoefficients(const OwnedPatches& rank, int s) {
  const DgPatch& dg = rank.dg[s];
  const std::vector<int> shared = sharedFunctions(rank, s);
  std::vector<int> near = shared;
  for (int& i : near)
    if (const auto* artificial = dg.artificialAt(i)) i = artificial->anchor;
  const std::vector<double> values = modulusNear(rank.discretization, rank.patches[s], near);
  std::vector<double> coefficients(dg.layout.size());
  for (size_t k = 0; k < shared.size(); ++k) coefficients[shared[k]] = values[k];
  return coefficients;
}

// Across a gap a rotation has a jump, so with non-matching interfaces only the constants count.
static Vectors cartesianNullModes(const OwnedPatches& rank, int s) {
  const Equation& equation = rank.discretization.equation();
  const PatchSpace& space = rank.space(s);
  const PatchLayout& layout = rank.dg[s].layout;
  if (equation.nullModes == 1 || !rank.dg[s].sides.empty()) {
    Vectors constants(equation.components, std::vector<double>(layout.size(), 0.0));
    for (int i = 0; i < layout.size(); ++i) constants[layout.componentOf(i)][i] = 1;
    return constants;
  }
  NullModeSet nullModes = NullModeSet::all(equation, space.geometry->boundingBox());
  // A patch that is periodic in itself cannot turn.
  if (!space.hasCoordinates() || rank.dofMaps[s].hasRepeatedIds())
    nullModes.factors.resize(equation.components);
  return nullModes.on(space, equation);
}

Vectors localNullSpace(const OwnedPatches& rank, int s) {
  const DofMap& dofMap = rank.dofMaps[s];
  if (!rank.hasConstants(s) || (dofMap.hasRepeatedIds() && !dofMap.basis().isIdentity())) return {};
  Vectors nullModes = cartesianNullModes(rank, s);
  for (std::vector<double>& nullMode : nullModes) dofMap.basis().fromCartesian(nullMode);
  return vanishingOn(std::move(nullModes), dofMap.fixed());
}

}  // namespace Ieti::Details
