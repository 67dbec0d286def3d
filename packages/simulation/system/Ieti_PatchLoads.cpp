#include "Ieti_PatchLoads.hpp"

#include "Ieti_BoundaryData.hpp"
#include "Ieti_DgTerms.hpp"
#include "Ieti_ThermalLoad.hpp"

namespace Ieti::Details {

std::vector<ConditionLoad> addBoundaryLoads(const OwnedPatches& rank, int s, double offset,
                                            std::vector<double>& load) {
  const Discretization& discretization = rank.discretization;
  const PatchSpace& space = rank.space(s);
  load.resize(rank.dg[s].layout.size(), 0.0);
  std::vector<ConditionLoad> added;
  for (const DgTerms::Total& total : addDgLoads(rank.dg[s], offset, load))
    added.push_back({-1, total.condition, total.component, total.load});
  const auto note = [&](int side, int condition, const Point& sums) {
    for (int c = 0; c < discretization.numbering.components(); ++c)
      added.push_back({side, condition, c, sums[c]});
  };
  for (const auto& [side, condition] : naturalSidesOf(discretization, rank.patches[s]))
    note(side.side, condition,
         addEntityLoad(space, entityOf(side, space.dimension()), space.assemblyPoints,
                       discretization.problem.conditions[condition], load));
  for (const auto& [condition, sums] : addConcentratedLoads(discretization.problem, rank.patches[s],
                                                            space, space.assemblyPoints, load))
    note(-1, condition, sums);
  return added;
}

void addThermalLoads(const OwnedPatches& rank, int s, std::vector<double>& load) {
  load.resize(rank.dg[s].layout.size(), 0.0);
  addThermalLoad(rank.discretization, rank.patches[s], load);
  addDgThermalLoad(rank.dg[s], load);
}

PatchLoads::PatchLoads(const OwnedPatches& rank, const PatchForms& forms)
    : rank_(rank), forms_(forms), compatibility_(rank), sole_(rank.discretization) {
  totals_ = tabulated(rank.size(), [&](int s) {
    return BoundaryTotals(rank.dg[s], rank.dofMaps[s].basis(), sole_);
  });
}

void PatchLoads::assemble(std::vector<AssembledPatch>& patches, bool removesOffset,
                          std::vector<std::string>& warnings) {
  removesOffset_ = removesOffset;
  fixedRows_.assign(rank_.size(), {});
  LocalVectors integrals(rank_.size());
  rank_.forEach("Ieti::totalRows", [&](int s) {
    totals_[s].readMatrix(*patches[s].matrix);
    integrals[s] = std::move(patches[s].sourceLoad);
    addThermalLoads(rank_, s, integrals[s]);
    if (keepsFixedRows_ && !forms_.iteratesOnMatrices())
      fixedRows_[s] = extractRows(*patches[s].matrix, rank_.functionsWithData(s));
  });
  complete(std::move(integrals), warnings);
}

double PatchLoads::bytesOfFixedRows() const {
  double entries = 0;
  for (int s = 0; s < rank_.size(); ++s)
    entries += count(rank_.functionsWithData(s)) *
               std::pow(2 * rank_.space(s).highestDegree() + 1, rank_.space(s).dimension());
  return entries * rank_.discretization.equation().components * (sizeof(double) + sizeof(int));
}

void PatchLoads::update(std::vector<std::string>& warnings) {
  complete(integrateSources(), warnings);
}

LocalVectors PatchLoads::integrateSources() const {
  LocalVectors loads(rank_.size());
  rank_.assembleEach("Ieti::sources", [&](int s, PatchAssembler& assembler) {
    loads[s] = assembler.integrate(rank_.space(s), rank_.space(s).assemblyPoints,
                                   rank_.discretization.equation().load);
    addThermalLoads(rank_, s, loads[s]);
  });
  return loads;
}

// The projection is decided by all loads, but what it takes out counts as part of the source.
LocalVectors PatchLoads::sources() const {
  LocalVectors loads = integrateSources();
  add(extra_, loads);
  if (nullSpace().empty()) return loads;
  LocalVectors all = loads;
  rank_.forEach("Ieti::sources", [&](int s) { addBoundaryLoads(rank_, s, 0, all[s]); });
  LocalVectors change = all;
  nullSpace().makeCompatible(change);
  for (int s = 0; s < rank_.size(); ++s) addScaled(-1, all[s], change[s]);
  add(change, loads);
  return loads;
}

Functional PatchLoads::weightsOf(int s, const ConditionLoad& load) const {
  const MatrixSummary& summary = forms_.summaries()[s];
  if (load.side < 0) {
    for (const auto& [condition, component, weights] : summary.weightsOnParts)
      if (condition == load.condition && component == load.component) return weights;
    return {};
  }
  Functional weights;
  for (const RowSums& block : summary.robinRowSums[load.side]) {
    if (block.test != load.component) continue;
    for (int node : functionsOn(rank_.space(s), {rank_.patches[s], load.side}))
      weights.indices.push_back(rank_.dg[s].layout.unknown(node, block.trial));
    append(weights.weights, block.values);
  }
  return weights;
}

std::vector<double> PatchLoads::liftDirichletData(int s, PatchAssembler& assembler) const {
  const std::vector<double>& data = dirichlet_.of(s);
  std::vector<double> product(data.size(), 0.0);
  if (data.empty()) return product;
  if (fixedRows_[s] && !forms_.heldMatrix(s))
    fixedRows_[s]->addTransposed(1, pick(data, rank_.functionsWithData(s)).data(), product.data());
  else
    forms_.matrixOf(s, assembler)->apply(data.data(), product.data());
  return product;
}

void PatchLoads::complete(LocalVectors sources, std::vector<std::string>& warnings) {
  dirichlet_ = DirichletData(rank_, removesOffset_);
  values_ = std::move(sources);
  rank_.forEach("Ieti::boundaryLoads", [&](int s) {
    totals_[s].clearNatural();
    for (const ConditionLoad& load : addBoundaryLoads(rank_, s, dirichlet_.offset(), values_[s]))
      totals_[s].addNatural(load.condition, load.component, load.sum, weightsOf(s, load),
                            dirichlet_.of(s));
  });
  add(extra_, values_);
  compatibility_.makeCompatible(values_, extra_, warnings);
  rank_.assembleEach("Ieti::lift", [&](int s, PatchAssembler& assembler) {
    const std::vector<double> lifted = liftDirichletData(s, assembler);
    totals_[s].readLoad(values_[s], dirichlet_.of(s), lifted, forms_.hasWeakConditions(s));
    addScaled(-1, lifted, values_[s]);
    rank_.dofMaps[s].reduceLoad(values_[s]);
  });
}

TotalSums PatchLoads::sumTotals(const LocalVectors& solutions, bool withLoads) const {
  TotalSums sums(rank_.discretization.problem.conditions.size());
  const LocalVectors values = rank_.expanded(solutions);
  for (int s = 0; s < rank_.size(); ++s) totals_[s].addTo(values[s], withLoads, sums);
  sums.sumOverRanks(rank_.comm);
  return sums;
}

}  // namespace Ieti::Details
