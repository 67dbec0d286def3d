#include "Ieti_Subdomains.hpp"

#include "Ieti_PrimalClasses.hpp"
#include "Ieti_PrimalFunctionals.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

std::vector<int> sharedFunctions(const Discretization& discretization, int patch) {
  const Numbering& numbering = discretization.numbering;
  const Index size = discretization.spaces[patch].size();
  std::vector<int> shared;
  forEachIndex(entityGrid(discretization.domain.dimension()), [&](const Entity& entity) {
    const auto [begin, end] = numbering.innerRange(patch, entity);
    const EntityClass& glued = numbering.classes()[numbering.classOf(patch, entity)];
    for (int c = 0; glued.torn() && c < glued.components; ++c)
      if (!glued.fixed(c))
        forEachIndex(begin, end, [&](const Index& i) {
          shared.push_back(c * volume(size) + flatten(i, size));
        });
  });
  return shared;
}

// By class; only for the primal classes of this rank's patches.
std::vector<std::vector<PrimalFunctional>> functionalsOn(const RankPatches& rank,
                                                         const std::vector<bool>& primal,
                                                         bool closed) {
  std::vector<int> needed;
  std::vector<bool> seen(primal.size());
  for (int p : rank.patches)
    for (int c : rank.discretization.numbering.classesOf(p)) {
      if (primal[c] && !seen[c]) needed.push_back(c);
      seen[c] = true;
    }
  std::vector<std::vector<PrimalFunctional>> functionals(primal.size());
  forEachTask("Ieti::primalFunctionals", count(needed), [&](int k, int) {
    functionals[needed[k]] = primalFunctionals(rank.discretization, needed[k], closed);
  });
  return functionals;
}

}  // namespace

std::vector<SubdomainData> describeSubdomains(const RankPatches& rank,
                                              const SolverOptions& options) {
  const Discretization& discretization = rank.discretization;
  const Numbering& numbering = discretization.numbering;
  std::vector<bool> primal(numbering.classes().size());
  std::vector<std::vector<PrimalFunctional>> functionals;
  collectively(rank.comm, [&] {
    if (options.method != Method::Direct)
      primal = selectPrimalClasses(discretization, options.plainSpace());
    // Adaptive constraints stay independent if each average keeps to its own unknowns.
    functionals = functionalsOn(rank, primal, !options.adaptive());
  });
  std::vector<SubdomainData> subdomains(rank.size());
  rank.forEach("Ieti::describeSubdomains", [&](int s, int) {
    const int p = rank.patches[s];
    SubdomainData& subdomain = subdomains[s];
    subdomain.name = "patch " + std::to_string(rank.space(s).label);
    subdomain.ids = numbering.ids(p);
    for (int i = 0; i < count(subdomain.ids); ++i)
      if (rank.foldings[s].targets()[i] != i) subdomain.ids[i] = -1;
    subdomain.candidates = sharedFunctions(discretization, p);
    subdomain.verticesHold = verticesHold(discretization, p, primal);
    for (int c : numbering.classesOf(p))
      for (int k = 0; k < count(functionals[c]); ++k)
        subdomain.constraints.push_back({static_cast<long long>(c) * mostFunctionals + k,
                                         functionals[c][k].ids, functionals[c][k].weights});
  });
  return subdomains;
}

std::vector<double> scalingCoefficients(const Discretization& discretization, int patch) {
  const std::vector<int> shared = sharedFunctions(discretization, patch);
  const std::vector<double> values = modulusNear(discretization, patch, shared);
  std::vector<double> coefficients(static_cast<size_t>(discretization.numbering.components()) *
                                   volume(discretization.spaces[patch].size()));
  for (size_t k = 0; k < shared.size(); ++k) coefficients[shared[k]] = values[k];
  return coefficients;
}

Vectors kernelOf(const RankPatches& rank, int s) {
  const Equation& equation = rank.discretization.equation();
  const PatchSpace& space = rank.space(s);
  const std::vector<int>& fixed = rank.foldings[s].fixed();
  if (!space.hasConstants()) return {};
  if (equation.motions == 1)
    return Vectors(fixed.empty() ? 1 : 0, std::vector<double>(volume(space.size()), 1.0));
  MotionSet motions = MotionSet::all(equation, space.geometry->boundingBox());
  // A patch that is periodic in itself cannot turn.
  if (!space.hasCoordinates() || rank.discretization.numbering.folded(rank.patches[s]))
    motions.factors.resize(equation.components);
  return vanishingOn(motions.on(space, equation), fixed);
}

}  // namespace Ieti::Details
