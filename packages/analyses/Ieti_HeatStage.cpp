#include "Ieti_HeatStage.hpp"

#include "Ieti_SimulationParameters.hpp"
#include "Ieti_StaticAnalysis.hpp"

namespace Ieti::Details {
namespace {

// The ids of the patches' coefficients, if those of all patches stand one after the other.
LocalIds consecutiveIdsOf(const OwnedPatches& rank) {
  std::vector<long long> starts{0};
  for (const PatchSpace& space : rank.discretization.spaces)
    starts.push_back(starts.back() + volume(space.size()));
  return mapped(rank.patches, [&](int p) {
    return tabulated(starts[p + 1] - starts[p], [&](int i) { return starts[p] + i; });
  });
}

// The two problems have their own costs, and so their own distributions.
LocalVectors redistributed(const CommPtr& comm, const Solution& solution,
                           const OwnedPatches& receivers) {
  const LocalIds ids = consecutiveIdsOf(solution.rank);
  const Transfer from(oneToOneMap(comm, ids), ids), to(from.map(), consecutiveIdsOf(receivers));
  return to.restricted(from.assembled(solution.coefficients).data());
}

// Those about the geometry are known already.
void passWarningsOn(const std::vector<std::string>& warnings, const std::string& path,
                    std::vector<std::string>& known) {
  for (const std::string& warning : warnings)
    if (!contains(known, warning))
      addNew({startsWith(warning, path) ? warning : concat(path, ": ", warning)}, known);
}

}  // namespace

SolvedHeat solveHeat(AnalysisContext& context, const SharedMesh& mesh,
                     const OwnedPatches& receivers) {
  AnalysisContext own;
  own.comm = context.comm;
  own.given = context.given;
  for (const char* name : outputNames) own.given.sublist("Output").set(name, "");
  own.used = own.given;
  own.input = *context.input.heat();
  own.expectsOneLoad = true;
  own.mesh = &mesh;

  StaticAnalysis analysis(own);
  analysis.compute();
  analysis.solve(nullptr);
  SolvedHeat solved{context.input.heat(), std::make_shared<Results>(analysis.results()), {}};
  LocalVectors temperatures = redistributed(context.comm, analysis.solution(), receivers);
  for (int s = 0; s < receivers.size(); ++s)
    solved.temperatures[receivers.patches[s]] = std::move(temperatures[s]);
  passWarningsOn(solved.results->warnings, own.input.path(), context.warnings.list());
  context.report().heat(*solved.results);
  return solved;
}

}  // namespace Ieti::Details
