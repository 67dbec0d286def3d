#include "Ieti_CoarseCorrection.hpp"

#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

constexpr const char* problemName = "the coarse spline space";
/// One rank gathers no more entries of Schur complements than these, which take about 1 GB.
constexpr double maxGatheredEntries = 3e7;

std::unique_ptr<AssembledSolver> makeInterfaceSolver(const CommPtr& comm, LocalIds ids,
                                                     const SolverConfiguration& configuration) {
  const double entries =
      sumAll(*comm, sumOver(ids, [](const auto& own) { return std::pow(own.size(), 2); }));
  if (configuration.coarseSolver == CoarseSolver::Bddc || entries > maxGatheredEntries)
    return makeMultilevelSolver(comm, std::move(ids), configuration, {}, false);
  return makeGatheredSolver(comm, std::move(ids), choleskyName, problemName);
}

}  // namespace

CrsMatrix CoarseCorrection::condense(Part& part, const CoarseSubspace& subspace) {
  const std::vector<Role>& roles = subspace.roles;
  part.prolongation = subspace.prolongation;
  part.splitting = {roles,
                    indicesWhere(count(roles), [&](int i) { return roles[i] == Role::Interface; })};
  const int size = count(part.splitting.interface);
  DenseMatrix schur(size, size);
  Array<double> workspace;
  part.cholesky = makeSchurCholesky(*subspace.matrix, part.splitting);
  part.cholesky->setSchurComplement(schur.block());
  part.cholesky->factor(*subspace.matrix, workspace);
  schur.mirrorLowerTriangle();
  CrsMatrix result;
  for (int i = 0; i < size; ++i) result.appendDenseRow(schur.column(i), size);
  return result;
}

CoarseCorrection::CoarseCorrection(const CommPtr& comm, const SolverConfiguration& configuration,
                                   std::vector<SubdomainData>& subdomains)
    : parts_(subdomains.size()) {
  std::vector<CrsMatrix> schurComplements(parts_.size());
  LocalIds ids(parts_.size());
  const auto condenseOne = [&](int s, int) {
    const std::optional<CoarseSubspace> subspace = std::exchange(subdomains[s].coarseSpace, {});
    if (!subspace) return;
    schurComplements[s] = condense(parts_[s], *subspace);
    ids[s] = pick(subspace->ids, parts_[s].splitting.interface);
  };
  collectively(*comm, [&] {
    if (isThreadSafe(choleskyName))
      return forEachTask("Ieti::condenseCoarse", count(parts_), condenseOne);
    for (int s = 0; s < count(parts_); ++s) condenseOne(s, 0);
  });
  interfaceSolver_ = makeInterfaceSolver(comm, std::move(ids), configuration);
  interfaceSolver_->factor(
      mapped(schurComplements, [](const LocalMatrix& matrix) { return &matrix; }));
  const int interior = sumOver(
      parts_, [](const Part& part) { return countOf(part.splitting.roles, Role::Interior); });
  size_ = std::llround(sumAll(*comm, interior)) + interfaceSolver_->size();
}

void CoarseCorrection::forEachPart(const char* label,
                                   const std::function<void(int, const Part&)>& task) const {
  forEachTask(label, count(parts_), [&](int s, int) {
    if (parts_[s].prolongation) task(s, parts_[s]);
  });
}

LocalVectors CoarseCorrection::solve(const LocalVectors& residuals, int column, int columns) const {
  LocalVectors coarse(parts_.size()), onInterface(parts_.size());
  forEachPart("Ieti::restrictToCoarse", [&](int s, const Part& part) {
    coarse[s] =
        part.prolongation->restrictLoad(&residuals[s][residuals[s].size() / columns * column]);
    part.cholesky->factorization().forward(coarse[s].data(), 1);
    onInterface[s] = pick(coarse[s], part.splitting.interface);
  });
  interfaceSolver_->solve(onInterface);
  forEachPart("Ieti::recoverCoarse", [&](int s, const Part& part) {
    for (size_t k = 0; k < onInterface[s].size(); ++k)
      coarse[s][part.splitting.interface[k]] = onInterface[s][k];
    part.cholesky->factorization().backward(coarse[s].data(), 1);
  });
  return coarse;
}

void CoarseCorrection::addProlonged(LocalVectors coarse, LocalVectors& values, int column,
                                    int columns) const {
  forEachPart("Ieti::prolong", [&](int s, const Part& part) {
    part.prolongation->addProlonged(std::move(coarse[s]),
                                    &values[s][values[s].size() / columns * column]);
  });
}

}  // namespace Ieti::Details
