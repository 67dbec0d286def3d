#include "Ieti_PatchGauge.hpp"

#include "Ieti_Formula.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Norms.hpp"
#include "Ieti_PatchAssembler.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {

ErrorGauge::Scales PatchGauge::scales() const {
  Scales scales;
  double softest = HUGE_VAL, measure = 0;
  for (const LocalPatches::MatrixFacts& facts : patches_.facts_) {
    softest = std::min(softest, facts.softest);
    measure += facts.measure;
    scales.traces.push_back(facts.trace);
  }
  scales.softest = -maxAll(patches_.comm_, -softest);
  scales.measure = sumAll(patches_.comm_, measure);
  // Friedrichs' constant of a rod that is held at one end.
  scales.length = 2 / pi * patches_.discretization_.domain.boundingBox().diameter();
  scales.offset = patches_.offset_;
  return scales;
}

LocalVectors PatchGauge::unfolded(LocalVectors unknowns) const {
  for (int s = 0; s < count(unknowns); ++s) patches_.unfold(s, unknowns[s]);
  return unknowns;
}

ErrorGauge::Norms PatchGauge::normsOfSolution(const LocalVectors& solution) const {
  LocalVectors functions = unfolded(solution);
  patches_.addDirichletData(functions);
  // About one point for each function.
  return integrate(std::move(functions), [](const PatchSpace& space) {
    double points = 1;
    for (const KnotVector& basis : space.basis)
      points = std::max(points, basis.size() / (count(basis.breaks()) - 1.0));
    return static_cast<int>(std::lround(points));
  });
}

ErrorGauge::Norms PatchGauge::normsOfChange(const LocalVectors& change) const {
  return integrate(unfolded(change),
                   [](const PatchSpace& space) { return space.basis[0].degree + 1; });
}

ErrorGauge::Norms PatchGauge::integrate(LocalVectors functions,
                                        const std::function<int(const PatchSpace&)>& points) const {
  const Communicator& comm = patches_.comm_;
  patches_.removeNeumannMeans(functions);
  const double unit = unitNear(largestOf(comm, functions));
  scale(functions, 1 / unit);
  std::vector<SquaredNorms> parts(functions.size());
  collectively(comm, [&] {
    forEachTask("Ieti::gauge", count(parts), [&](int s, int) {
      const PatchSpace& space = patches_.discretization_.spaces[patches_.patches_[s]];
      parts[s] = integrateUnweighted(space, functions[s], points(space));
    });
  });
  std::vector<double> sums(2, 0.0);
  for (const auto& [value, gradient] : parts) sums = {sums[0] + value, sums[1] + gradient};
  sumAll(comm, sums);
  return {unit * std::sqrt(sums[0]), unit * std::sqrt(sums[1])};
}

void PatchGauge::subtractProduct(const LocalVectors& solution, LocalVectors& loads) const {
  const Discretization& discretization = patches_.discretization_;
  const LocalVectors functions = unfolded(solution);
  const FieldPtr noSource = makeFormula("", "0");
  collectively(patches_.comm_, [&] {
    std::vector<PatchAssembler> assemblers(laneCount());
    forEachTask("Ieti::residual", count(loads), [&](int s, int lane) {
      const PatchSpace& space = discretization.spaces[patches_.patches_[s]];
      std::shared_ptr<const StencilMatrix> matrix = patches_.facts_[s].matrix.lock();
      if (!matrix)
        matrix = assemblers[lane]
                     .assemble(space, discretization.options.assemblyPoints(),
                               &discretization.problem, *noSource)
                     .stiffness;
      std::vector<double> product(functions[s].size());
      if (space.hasConstants())
        matrix->applyToDifferences(functions[s].data(), product.data());
      else
        matrix->apply(functions[s].data(), product.data());
      patches_.fold(s, product);
      for (size_t i = 0; i < product.size(); ++i) loads[s][i] -= product[i];
    });
  });
}

}  // namespace Ieti::Details
