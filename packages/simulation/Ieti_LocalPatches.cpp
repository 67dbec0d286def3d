#include "Ieti_LocalPatches.hpp"

#include <numeric>
#include <unordered_map>

#include "Ieti_BoundaryData.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_Formula.hpp"
#include "Ieti_PatchAssembler.hpp"
#include "Ieti_PrimalFunctionals.hpp"
#include "Ieti_SeparableApproximation.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

double sumOf(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

std::vector<int> sharedFunctions(const Discretization& discretization, int patch) {
  const Numbering& numbering = discretization.numbering;
  const Index size = discretization.spaces[patch].size();
  std::vector<int> shared;
  forEachIndex(entityGrid(discretization.domain.dimension()), [&](const Entity& entity) {
    const auto [begin, end] = numbering.innerRange(patch, entity);
    if (numbering.classes()[numbering.classOf(patch, entity)].torn())
      forEachIndex(begin, end, [&](const Index& i) { shared.push_back(flatten(i, size)); });
  });
  return shared;
}

std::vector<double> coefficientsOf(const Discretization& discretization, int patch) {
  const std::vector<int> shared = sharedFunctions(discretization, patch);
  const std::vector<double> values = diffusionNear(discretization, patch, shared);
  std::vector<double> coefficients(volume(discretization.spaces[patch].size()));
  for (size_t k = 0; k < shared.size(); ++k) coefficients[shared[k]] = values[k];
  return coefficients;
}

// Per pure Neumann piece: the load's sum, the same with a finer rule, its size, and the volume.
enum NeumannSum { Load, FinerLoad, Magnitude, Volume, NeumannSums };

}  // namespace

LocalPatches::LocalPatches(const Communicator& comm, const Discretization& discretization,
                           const std::vector<int>& rankOfPatch)
    : comm_(comm), discretization_(discretization) {
  for (int p = 0; p < count(rankOfPatch); ++p) {
    if (discretization.numbering.neumannPiece(p) >= 0 && !discretization.spaces[p].hasConstants())
      refuse(
          "Discretization/Basis: a pure Neumann problem needs the constants, which NURBS below the "
          "geometry's degree lack on patch ",
          discretization.domain.parent[p]);
    if (rankOfPatch[p] != comm.getRank()) continue;
    patches_.push_back(p);
    foldings_.push_back(foldingOf(p));
  }
  facts_.resize(patches_.size());
}

std::vector<int> LocalPatches::foldingOf(int patch) const {
  const std::vector<long long> ids = discretization_.numbering.ids(patch);
  const bool folded = discretization_.numbering.folded(patch);
  std::unordered_map<long long, int> first;
  std::vector<int> folding(ids.size());
  for (int i = 0; i < count(ids); ++i)
    folding[i] = ids[i] < 0 ? -1 : folded ? first.emplace(ids[i], i).first->second : i;
  return folding;
}

std::vector<SubdomainData> LocalPatches::describeSubdomains(const SolverOptions& options) const {
  const Numbering& numbering = discretization_.numbering;
  std::vector<SubdomainData> subdomains(patches_.size());
  collectively(comm_, [&] {
    const std::vector<bool> primal =
        options.method == Method::Direct
            ? std::vector<bool>(numbering.classes().size())
            : selectPrimalClasses(discretization_, options.plainSpace());
    std::vector<int> needed, slotOf(primal.size(), -1);
    for (int p : patches_)
      for (int c : numbering.classesOf(p))
        if (primal[c] && slotOf[c] < 0) {
          slotOf[c] = count(needed);
          needed.push_back(c);
        }
    // Adaptive constraints stay independent if each average keeps to its own unknowns.
    std::vector<PrimalFunctional> functionals(needed.size());
    forEachTask("Ieti::primalFunctionals", count(needed), [&](int k, int) {
      functionals[k] = primalFunctional(discretization_, needed[k], !options.adaptive());
    });

    forEachTask("Ieti::describeSubdomains", count(patches_), [&](int s, int) {
      const int p = patches_[s];
      SubdomainData& subdomain = subdomains[s];
      subdomain.name = "patch " + std::to_string(discretization_.spaces[p].label);
      subdomain.ids = numbering.ids(p);
      subdomain.floating = discretization_.spaces[p].hasConstants() &&
                           *std::min_element(foldings_[s].begin(), foldings_[s].end()) >= 0;
      for (int i = 0; i < count(subdomain.ids); ++i)
        if (foldings_[s][i] != i) subdomain.ids[i] = -1;
      subdomain.candidates = sharedFunctions(discretization_, p);
      for (int c : numbering.classesOf(p))
        if (primal[c])
          subdomain.constraints.push_back(
              {c, functionals[slotOf[c]].ids, functionals[slotOf[c]].weights});
    });
  });
  return subdomains;
}

void LocalPatches::assemble(const SolverOptions& options, std::vector<SubdomainData>* subdomains,
                            std::vector<std::string>& warnings,
                            const std::vector<bool>& approximated) {
  const Problem& problem = discretization_.problem;
  const Numbering& numbering = discretization_.numbering;
  const int points = discretization_.options.assemblyPoints();
  const FieldPtr one = numbering.neumannPieceCount() > 0 ? makeFormula("", "1") : nullptr;
  for (LocalVectors* vectors : {&loads_, &volumes_}) vectors->assign(patches_.size(), {});
  interpolateDirichletData(options.stopping == Stopping::Error);
  std::vector<std::array<double, NeumannSums>> sums(patches_.size());
  collectively(comm_, [&] {
    std::vector<PatchAssembler> assemblers(laneCount());
    forEachTask("Ieti::assemble", count(patches_), [&](int s, int lane) {
      const int p = patches_[s];
      const PatchSpace& space = discretization_.spaces[p];
      auto [stiffness, load, softest, measure] = assemblers[lane].assemble(
          space, points, subdomains != nullptr || !dirichlet_[s].empty() ? &problem : nullptr,
          *problem.source);
      addNeumannLoad(discretization_, p, points, load);
      if (!dirichlet_[s].empty()) {
        std::vector<double> lifted(load.size());
        stiffness->apply(dirichlet_[s].data(), lifted.data());
        for (size_t i = 0; i < load.size(); ++i) load[i] -= lifted[i];
      }
      if (numbering.neumannPiece(p) >= 0) {
        volumes_[s] = assemblers[lane].assemble(space, points, nullptr, *one).load;
        std::vector<double> finer =
            assemblers[lane].assemble(space, points + 2, nullptr, *problem.source).load;
        addNeumannLoad(discretization_, p, points + 2, finer);
        sums[s] = {sumOf(load), sumOf(finer),
                   std::accumulate(finer.begin(), finer.end(), 0.0,
                                   [](double sum, double x) { return sum + std::abs(x); }),
                   sumOf(volumes_[s])};
      }
      loads_[s] = std::move(load);
      if (subdomains == nullptr) return;
      SubdomainData& subdomain = (*subdomains)[s];
      if (options.inexact() && approximated[p])
        stiffness->setSeparableApproximation(approximateSeparably(space, problem));
      if (options.scaling == ScalingType::Coefficient)
        subdomain.coefficients = coefficientsOf(discretization_, p);
      const std::shared_ptr<const StencilMatrix> matrix = std::move(stiffness);
      facts_[s] = {softest, measure, sumOf(matrix->diagonal()), matrix};
      subdomain.matrix = matrix;
      if (numbering.folded(p))
        subdomain.matrix =
            std::make_shared<CrsMatrix>(restrictMatrix(*matrix, foldings_[s], matrix->size()));
    });
  });

  std::vector<double> pieceSums(static_cast<size_t>(NeumannSums) * numbering.neumannPieceCount(),
                                0.0);
  for (size_t s = 0; s < patches_.size(); ++s)
    if (const int piece = numbering.neumannPiece(patches_[s]); piece >= 0)
      addVector(sums[s].data(), &pieceSums[NeumannSums * piece], NeumannSums);
  sumAll(comm_, pieceSums);
  balanceNeumannLoads(pieceSums, warnings);
  for (int s = 0; s < count(patches_); ++s) fold(s, loads_[s]);
}

void LocalPatches::fold(int s, std::vector<double>& load) const {
  for (int i = 0; i < count(load); ++i) {
    const int target = foldings_[s][i];
    if (target != i && target >= 0) load[target] += load[i];
    if (target != i) load[i] = 0;
  }
}

void LocalPatches::unfold(int s, std::vector<double>& values) const {
  for (size_t i = 0; i < values.size(); ++i)
    values[i] = foldings_[s][i] >= 0 ? values[foldings_[s][i]] : 0.0;
}

// The offset is the Dirichlet value nearest to zero, so temperatures cost no more in kelvin than
// in degrees Celsius.
void LocalPatches::interpolateDirichletData(bool removeOffset) {
  dirichlet_.assign(patches_.size(), {});
  collectively(comm_, [&] {
    forEachTask("Ieti::dirichletValues", count(patches_),
                [&](int s, int) { dirichlet_[s] = dirichletValues(discretization_, patches_[s]); });
  });
  const auto forEachFixed = [&](const auto& visit) {
    for (int s = 0; s < count(patches_); ++s)
      for (size_t i = 0; i < foldings_[s].size(); ++i)
        if (foldings_[s][i] < 0 && discretization_.numbering.neumannPiece(patches_[s]) < 0)
          visit(s, i);
  };
  std::vector<double> extremes(2, -HUGE_VAL);  // the negative of the least, and the greatest
  forEachFixed([&](int s, size_t i) {
    const double value = dirichlet_[s].empty() ? 0.0 : dirichlet_[s][i];
    extremes = {std::max(extremes[0], -value), std::max(extremes[1], value)};
  });
  maxAll(comm_, extremes);
  const auto& spaces = discretization_.spaces;
  removeOffset = removeOffset && std::isfinite(extremes[1]) &&
                 std::all_of(spaces.begin(), spaces.end(),
                             [](const PatchSpace& space) { return space.hasConstants(); });
  offset_ = removeOffset ? std::clamp(0.0, -extremes[0], extremes[1]) : 0;
  if (offset_ != 0) forEachFixed([&](int s, size_t i) { dirichlet_[s][i] -= offset_; });
}

// A sum that quadrature error or a rounded geometry can explain is taken out of the source.
void LocalPatches::balanceNeumannLoads(const std::vector<double>& dataSums,
                                       std::vector<std::string>& warnings) {
  const Numbering& numbering = discretization_.numbering;
  for (int p = 0, next = 0; next < numbering.neumannPieceCount(); ++p) {
    if (numbering.neumannPiece(p) != next) continue;
    const double* sums = &dataSums[NeumannSums * next++];
    const double excess = std::abs(sums[FinerLoad]) - std::abs(sums[FinerLoad] - sums[Load]);
    const std::string fact =
        concat("Problem: the piece of the domain with patch ", discretization_.domain.parent[p],
               " has no Dirichlet side, and the integrals of its source and Neumann values sum to ",
               sums[FinerLoad], ", not to 0");
    if (excess > 1e-4 * sums[Magnitude]) refuse(fact, ": these pure Neumann data are incompatible");
    if (excess > 1e-9 * sums[Magnitude])
      warnings.push_back(fact + "; that much was taken out of the source");
  }
  for (size_t s = 0; s < patches_.size(); ++s)
    for (size_t i = 0; i < volumes_[s].size(); ++i) {
      const double* sums = &dataSums[NeumannSums * numbering.neumannPiece(patches_[s])];
      loads_[s][i] -= sums[Load] / sums[Volume] * volumes_[s][i];
    }
}

void LocalPatches::completeSolution(LocalVectors& solutions) const {
  for (int s = 0; s < count(patches_); ++s) unfold(s, solutions[s]);
  addDirichletData(solutions);
  removeNeumannMeans(solutions);
  for (size_t s = 0; s < patches_.size(); ++s)
    if (discretization_.numbering.neumannPiece(patches_[s]) < 0)
      for (double& value : solutions[s]) value += offset_;
}

void LocalPatches::addDirichletData(LocalVectors& solutions) const {
  for (size_t s = 0; s < patches_.size(); ++s)
    addVector(dirichlet_[s].data(), solutions[s].data(), count(dirichlet_[s]));
}

void LocalPatches::removeNeumannMeans(LocalVectors& solutions) const {
  const Numbering& numbering = discretization_.numbering;
  if (numbering.neumannPieceCount() == 0) return;
  std::vector<double> integrals(numbering.neumannPieceCount(), 0.0), volumes = integrals;
  for (size_t s = 0; s < patches_.size(); ++s) {
    const std::vector<double>& u = solutions[s];
    if (const int piece = numbering.neumannPiece(patches_[s]); piece >= 0) {
      integrals[piece] += std::inner_product(u.begin(), u.end(), volumes_[s].begin(), 0.0);
      volumes[piece] += sumOf(volumes_[s]);
    }
  }
  sumAll(comm_, integrals);
  sumAll(comm_, volumes);
  for (size_t s = 0; s < patches_.size(); ++s)
    if (const int piece = numbering.neumannPiece(patches_[s]); piece >= 0)
      for (double& value : solutions[s]) value -= integrals[piece] / volumes[piece];
}

}  // namespace Ieti::Details
