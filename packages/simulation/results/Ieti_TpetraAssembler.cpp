#include "Ieti_TpetraAssembler.hpp"

#include <Tpetra_CrsMatrix.hpp>

#include "Ieti_BlockDiagonalMatrix.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Operators.hpp"
#include "Ieti_Text.hpp"
#include "Ieti_TpetraAssembly.hpp"

namespace Ieti::Details {
namespace {

LocalIds idsOf(const OwnedPatches& rank, bool withArtificial) {
  return tabulated(rank.size(), [&](int s) {
    std::vector<long long> ids = rank.allIds(s);
    if (!withArtificial) ids.resize(rank.dg[s].layout.ownSize());
    return ids;
  });
}

}  // namespace

TpetraAssembler::TpetraAssembler(const CommPtr& comm, const PatchSystems& patches)
    : patches_(patches),
      allIds_(idsOf(patches.rank(), true)),
      ownIds_(idsOf(patches.rank(), false)),
      own_(oneToOneMap(comm, ownIds_), ownIds_) {
  const Problem& problem = patches.rank().discretization.problem;
  for (const BoundaryCondition& condition : problem.conditions)
    if (condition.hasJump)
      refuse(problem.path, "/Boundary Conditions/", condition.name,
             "/Value: across a periodic jump an unknown has two values, so there are no global "
             "matrices and vectors; call getSplines");
  for (const std::vector<long long>& ids : ownIds_) multiplicities_.emplace_back(ids.size(), 1.0);
  own_.sumOverSharers(multiplicities_);
}

void TpetraAssembler::changeBasis(void (BasisChange::*change)(std::vector<double>&) const,
                                  LocalVectors& vectors) const {
  for (size_t s = 0; s < vectors.size(); ++s) {
    vectors[s].resize(allIds_[s].size(), 0.0);
    (patches_.rank().dofMaps[s].basis().*change)(vectors[s]);
    vectors[s].resize(ownIds_[s].size());
  }
}

Teuchos::RCP<MultiVector> TpetraAssembler::vectorOf(const LocalVectors& coefficients) const {
  LocalVectors shares = coefficients;
  changeBasis(&BasisChange::fromCartesian, shares);
  divideEntries(multiplicities_, shares);
  return toMultiVector(own_.map(), {own_.assembled(shares)});
}

LocalVectors TpetraAssembler::splitLoad(const MultiVector& load) const {
  const Communicator& comm = patches_.rank().comm;
  collectively(comm, [&] {
    if (load.getNumVectors() != 1)
      refuse("solve: the load has ", load.getNumVectors(), " columns, not one");
  });
  if (!own_.map()->isSameAs(*load.getMap()))
    refuse("solve: the load is not on the map of getMatrices");
  LocalVectors shares = own_.restricted(load.getData(0).get());
  if (!std::isfinite(largestOf(comm, shares))) refuse("solve: the load is not finite");
  divideEntries(multiplicities_, shares);
  changeBasis(&BasisChange::loadToCartesian, shares);
  return shares;
}

Simulation::Matrices TpetraAssembler::matrices() const {
  const OwnedPatches& rank = patches_.rank();
  const Discretization& discretization = rank.discretization;
  const DirichletData dirichlet(rank, false);
  const MassForm mass(discretization.equation());
  const PatchForms forms(rank);
  std::vector<std::shared_ptr<const LocalMatrix>> stiffnesses(rank.size()), masses(rank.size());
  LocalVectors loads(rank.size()), data(rank.size()), marks(rank.size());
  rank.assembleEach("Ieti::matrices", [&](int s, PatchAssembler& assembler) {
    const PatchSpace& space = rank.space(s);
    AssembledPatch assembled = forms.assembleStencil(s, assembler);
    const BasisChange& basis = rank.dofMaps[s].basis();
    stiffnesses[s] = basis.transformed(assembled.matrix);
    loads[s] = std::move(assembled.sourceLoad);
    addThermalLoads(rank, s, loads[s]);
    addBoundaryLoads(rank, s, 0, loads[s]);
    basis.loadFromCartesian(loads[s]);
    masses[s] = basis.transformed(std::make_shared<BlockDiagonalMatrix>(
        assembler.assemble(space, space.assemblyPoints, mass, {}).stiffness,
        rank.dg[s].layout.components));
    data[s] = dirichlet.of(s);
    marks[s].assign(ownIds_[s].size(), 0.0);
    for (int i : rank.dofMaps[s].fixed()) {
      if (i >= count(marks[s])) continue;
      const Index node = unflatten(rank.dg[s].layout.nodeOf(i), space.size());
      const Index& conditions = discretization.numbering.gluedAt(rank.patches[s], node).condition;
      marks[s][i] = conditions[rank.dg[s].layout.componentOf(i)] >= 0 ? 1 : 0;
    }
  });
  const Transfer all(own_.map(), allIds_);
  const std::vector<double> load = all.assembled(loads), fixed = own_.assembled(marks);
  const auto address = [](const auto& matrix) { return matrix.get(); };
  Simulation::Matrices result{assembleTpetra(all, allIds_, mapped(stiffnesses, address)),
                              assembleTpetra(own_, ownIds_, mapped(masses, address)),
                              toMultiVector(own_.map(), {load}),
                              {},
                              vectorOf(data)};
  for (int i = 0; i < count(fixed); ++i)
    if (fixed[i] > 0) result.dirichletIds.push_back(own_.map()->getGlobalElement(i));
  return result;
}

}  // namespace Ieti::Details
