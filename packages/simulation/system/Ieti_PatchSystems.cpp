#include "Ieti_PatchSystems.hpp"

#include "Ieti_CoarseSplines.hpp"
#include "Ieti_Subdomains.hpp"

namespace Ieti::Details {

void PatchSystems::assemble(const Strategy& strategy, const SolverConfiguration& configuration,
                            std::vector<SubdomainData>& subdomains,
                            std::vector<std::string>& warnings) {
  std::vector<AssembledPatch> patches = forms_.assemble(strategy, configuration.krylov.tolerance());
  // The residual criterion is the paper's, which leaves the data as they are.
  loads_.assemble(patches, configuration.stopping == Stopping::Error, warnings);
  rank_.forEach("Ieti::subdomains", [&](int s) {
    const auto [matrix, load, summary] = std::move(patches[s]);
    SubdomainData& subdomain = subdomains[s];
    subdomain.matrix = rank_.dofMaps[s].reduceMatrix(matrix);
    if (configuration.scaling == ScalingType::Coefficient)
      subdomain.coefficients = scalingCoefficients(rank_, s);
    subdomain.nullSpace =
        summary.reaction == 0 && !summary.heldWeakly ? localNullSpace(rank_, s) : Vectors();
    subdomain.coveredFractions = rank_.dg[s].coveredFractions();
  });
  if (configuration.coarseSplines) addCoarseSplines(rank_, forms_, subdomains);
}

}  // namespace Ieti::Details
