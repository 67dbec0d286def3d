#include "Ieti_Decomposition.hpp"

#include <numeric>

#include "Ieti_AlgebraicConstraints.hpp"
#include "Ieti_Collective.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_SeparableSolver.hpp"
#include "Ieti_SparseSolver.hpp"
#include "Ieti_Stopwatch.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

constexpr double multigridThreshold = 1e5;

CrsMatrix interfaceBlock(const LocalMatrix& matrix, const LocalStructure& structure) {
  std::vector<int> target(matrix.size(), -1);
  for (int k = 0; k < structure.interfaceSize(); ++k) target[structure.interface[k]] = k;
  return restrictMatrix(matrix, target, structure.interfaceSize());
}

// Each holder of a constraint counts its share of it, taken from the fewest sharers of its
// unknowns.
double estimatePrimalSize(const Interface& interface) {
  double size = 0;
  for (int s = 0; s < interface.subdomainCount(); ++s) {
    std::vector<int> multiplicity(interface.structure(s).interface.size());
    for (const Glob& glob : interface.globs(s))
      for (int position : glob.positions) multiplicity[position] = glob.multiplicity();
    for (const Functional& constraint : interface.structure(s).constraints) {
      int fewest = multiplicity[constraint.indices[0]];
      for (int position : constraint.indices) fewest = std::min(fewest, multiplicity[position]);
      size += 1.0 / fewest;
    }
  }
  return sumAll(*interface.comm(), size);
}

}  // namespace

Decomposition::Decomposition(const CommPtr& comm, const SolverOptions& options,
                             std::vector<SubdomainData>& subdomains, std::optional<int> dimension)
    : options_(options),
      interface_(comm, subdomains),
      solvers_(subdomains.size()),
      exactSolvers_(subdomains.size()),
      interfaceBlocks_(subdomains.size()) {
  if (dimension) findConstraints(interface_, options.primalSpace[0], *dimension, subdomains);
  interface_.setConstraints(subdomains);
  collectively(*comm, [&] {
    const Stopwatch stopwatch("local symbolic factorizations", localSeconds_);
    forEachSubdomain("Ieti::analyze", [&](int s, int) {
      if (options.inexact()) {
        solvers_[s] = std::make_unique<SeparableSolver>(interface_.structure(s));
        return;
      }
      auto solver =
          makeExactLocalSolver(options.localSolver, *subdomains[s].matrix, interface_.structure(s));
      exactSolvers_[s] = solver.get();
      solvers_[s] = std::move(solver);
    });
  });
  const double primal = estimatePrimalSize(interface_);
  usesMultigrid_ =
      primal > 0 &&
      (options.coarseSolver == "MueLu" ||
       (options.coarseSolver == "Auto" && hasMultigrid() && primal >= multigridThreshold));
  // F contains the coarse solve, which must then be exact; in BDDC it is only part of a
  // preconditioner.
  coarse_ = usesMultigrid_
                ? makeMultigridSolver(comm, constraintIds(subdomains),
                                      options.method == Method::IetiDp && !options.inexact())
                : makeGatheredSolver(
                      comm, constraintIds(subdomains),
                      options.inexact() ? choleskyName : options.localSolver,
                      "the coarse problem (does every connected piece have a fixed unknown?)");
}

void Decomposition::forEachSubdomain(const char* label,
                                     const std::function<void(int, int)>& task) const {
  if (options_.inexact() || isThreadSafe(options_.localSolver))
    return forEachTask(label, count(solvers_), task);
  for (int s = 0; s < count(solvers_); ++s) task(s, 0);
}

void Decomposition::compute(std::vector<SubdomainData>& subdomains) {
  const bool deluxe = options_.scaling == ScalingType::Deluxe;
  LocalVectors weights(subdomains.size());
  std::vector<CrsMatrix> coarseMatrices(subdomains.size());
  collectively(*interface_.comm(), [&] {
    const Stopwatch stopwatch("local factorizations", localSeconds_);
    std::vector<Array<double>> workspaces(laneCount());
    forEachSubdomain("Ieti::factor", [&](int s, int lane) {
      SubdomainData& subdomain = subdomains[s];
      const LocalStructure& structure = interface_.structure(s);
      if (!deluxe)
        weights[s] = scalingWeights(options_.scaling, subdomain, structure, interface_.globs(s));
      if (options_.preconditioner == PreconditionerType::Lumped)
        interfaceBlocks_[s] = interfaceBlock(*subdomain.matrix, structure);
      try {
        solvers_[s]->factor(*subdomain.matrix, workspaces[lane]);
      } catch (const Error& error) {
        throw Error(subdomain.name + ": " + error.what());
      }
      subdomain.matrix.reset();
      coarseMatrices[s] = coarseMatrix(s, subdomain.floating);
    });
  });
  if (deluxe)
    scaling_.emplace(interface_, exactSolvers_);
  else
    scaling_.emplace(interface_, weights);

  const Stopwatch stopwatch("coarse factorization", coarseSeconds_);
  std::vector<const LocalMatrix*> matrices(coarseMatrices.size());
  for (size_t s = 0; s < matrices.size(); ++s) matrices[s] = &coarseMatrices[s];
  coarse_->factor(matrices);
}

// On a floating subdomain, round-off leaves the constants an energy that is tiny against its own
// matrix but not against a much softer neighbour's. Projecting them out keeps those digits.
CrsMatrix Decomposition::coarseMatrix(int s, bool floating) const {
  const DenseMatrix& matrix = solvers_[s]->coarseMatrix();
  const int size = matrix.rows();
  const auto symmetric = [&](int i, int j) { return (matrix(i, j) + matrix(j, i)) / 2; };
  std::vector<double> constant(size, 0.0), image(size, 0.0);
  for (int i = 0; floating && i < size; ++i) {
    const auto& weights = interface_.structure(s).constraints[i].weights;
    constant[i] = std::accumulate(weights.begin(), weights.end(), 0.0);
  }
  const double squares =
      std::inner_product(constant.begin(), constant.end(), constant.begin(), 0.0);
  for (int i = 0; squares > 0 && i < size; ++i)
    for (int j = 0; j < size; ++j) image[i] += symmetric(i, j) * constant[j] / squares;
  const double energy =
      squares > 0
          ? std::inner_product(constant.begin(), constant.end(), image.begin(), 0.0) / squares
          : 0.0;
  CrsMatrix result;
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j)
      result.add(j, symmetric(i, j) - (image[i] * constant[j] + constant[i] * image[j]) +
                        energy * (constant[i] * constant[j]));
    result.closeRow();
  }
  return result;
}

double Decomposition::localFlops() const {
  return std::accumulate(solvers_.begin(), solvers_.end(), 0.0,
                         [](double sum, const auto& solver) { return sum + solver->flops(); });
}

void Decomposition::condense(LocalVectors& loads) const {
  forEachSubdomain("Ieti::condense", [&](int s, int) { solvers_[s]->condense(loads[s].data()); });
}

void Decomposition::recover(LocalVectors& solutions) const {
  forEachSubdomain("Ieti::recover", [&](int s, int) { solvers_[s]->recover(solutions[s].data()); });
}

LocalVectors Decomposition::projectOntoPrimal(const LocalVectors& loads) const {
  LocalVectors primal(loads.size());
  forEachTask("Ieti::projectOntoPrimal", count(loads), [&](int s, int) {
    const DenseMatrix& basis = solvers_[s]->coarseBasis();
    primal[s].resize(basis.columns());
    multiply(1, basis.block(), 'T', asBlock(loads[s].data(), basis.rows()), 'N', 0,
             asBlock(primal[s].data(), basis.columns()));
  });
  return primal;
}

void Decomposition::solveDualProblems(LocalVectors& values) const {
  forEachSubdomain("Ieti::solveDual",
                   [&](int s, int) { solvers_[s]->solveConstrained(values[s].data()); });
}

void Decomposition::addPrimalPart(const LocalVectors& primal, LocalVectors& values) const {
  forEachTask("Ieti::addPrimalPart", count(values), [&](int s, int) {
    const DenseMatrix& basis = solvers_[s]->coarseBasis();
    multiply(1, basis.block(), 'N', asBlock(primal[s].data(), basis.columns()), 'N', 1,
             asBlock(values[s].data(), basis.rows()));
  });
}

void Decomposition::applyTildeSchurInverse(LocalVectors& values) const {
  LocalVectors primal = projectOntoPrimal(values);
  solveDualProblems(values);
  coarse_->solve(primal);
  addPrimalPart(primal, values);
}

void Decomposition::applySchur(LocalVectors& values) const {
  forEachSubdomain("Ieti::applySchur", [&](int s, int) {
    exactSolvers_[s]->applySchur(std::vector<double>(values[s]).data(), values[s].data());
  });
}

void Decomposition::applyInterfaceStiffness(LocalVectors& values) const {
  forEachTask("Ieti::lumped", count(values), [&](int s, int) {
    interfaceBlocks_[s].apply(std::vector<double>(values[s]).data(), values[s].data());
  });
}

void Decomposition::average(LocalVectors& values) const {
  scaling_->weigh('N', values);
  interface_.transfer().sumOverSharers(values);
}

void Decomposition::applyBddc(LocalVectors& values) const {
  scaling_->weigh('T', values);
  applyTildeSchurInverse(values);
  scaling_->weigh('N', values);
}

}  // namespace Ieti::Details
