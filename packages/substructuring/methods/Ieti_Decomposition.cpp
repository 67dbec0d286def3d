#include "Ieti_Decomposition.hpp"

#include <atomic>
#include <set>

#include "Ieti_AdaptiveConstraints.hpp"
#include "Ieti_AlgebraicConstraints.hpp"
#include "Ieti_Collective.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_SeparableSolver.hpp"
#include "Ieti_SparseSolver.hpp"
#include "Ieti_Stopwatch.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"
#include "Ieti_TurnedSolver.hpp"
#include "Ieti_TwoFactorSolver.hpp"

namespace Ieti::Details {
namespace {

CrsMatrix interfaceBlock(const LocalMatrix& matrix, const LocalStructure& structure) {
  const std::vector<int> target = positionsIn(structure.interface, matrix.size());
  return restrictMatrix(matrix, target, structure.interfaceSize());
}

int partnersOf(const Interface& interface) {
  std::set<int> ranks;
  for (int s = 0; s < interface.subdomainCount(); ++s)
    for (const Glob& glob : interface.globs(s))
      for (const Sharer& sharer : glob.sharers) ranks.insert(sharer.rank);
  ranks.erase(interface.comm()->getRank());
  return count(ranks);
}

}  // namespace

Interface makeInterface(const CommPtr& comm, std::vector<SubdomainData>& subdomains,
                        PrimalSpace space, std::optional<int> dimension) {
  Interface interface(comm, subdomains);
  if (dimension) findConstraints(interface, space, *dimension, subdomains);
  interface.setConstraints(subdomains);
  return interface;
}

// Each holder of a constraint counts its part of it, judged by the fewest sharers of its unknowns.
CoarseProblemSize estimateCoarseProblem(const Interface& interface) {
  double size = 0;
  for (int s = 0; s < interface.subdomainCount(); ++s) {
    std::vector<int> multiplicity(interface.structure(s).interface.size());
    for (const Glob& glob : interface.globs(s))
      for (int position : glob.positions) multiplicity[position] = glob.multiplicity();
    for (const Functional& constraint : interface.structure(s).constraints)
      size += 1.0 / minOf(pick(multiplicity, constraint.indices));
  }
  const double ranks = sumAll(*interface.comm(), interface.subdomainCount() > 0 ? 1 : 0);
  return {sumAll(*interface.comm(), size), static_cast<int>(ranks)};
}

Decomposition::Decomposition(SolverConfiguration configuration, Interface interface,
                             const std::vector<SubdomainData>& subdomains, Level level)
    : configuration_(std::move(configuration)),
      level_(level),
      interface_(std::move(interface)),
      solvers_(subdomains.size()),
      exactSolvers_(subdomains.size()),
      interfaceBlocks_(subdomains.size()) {
  plainIds_ = constraintIds(subdomains);
  usesOnlySurrogates_ =
      allOf(subdomains, [](auto& s) { return s.matrix->separableApproximation() != nullptr; });
  collectively(*interface_.comm(), [&] {
    const Stopwatch stopwatch("local symbolic factorizations", localSeconds_);
    forEachSubdomain("Ieti::analyze", [&](int s, int) {
      const LocalMatrix& matrix = *subdomains[s].matrix;
      const Surrogate* surrogate = matrix.separableApproximation();
      if (surrogate == nullptr)
        makeExactSolver(s, matrix, configuration_.adaptive || !subdomains[s].verticesHold);
      else if (surrogate->turns.empty())
        solvers_[s] = std::make_unique<SeparableSolver>(interface_.structure(s));
      else
        solvers_[s] = std::make_unique<TurnedSolver>(interface_.structure(s));
    });
  });
  makeCoarseSolver(plainIds_);
}

void Decomposition::makeExactSolver(int s, const LocalMatrix& matrix, bool dense) {
  auto solver =
      makeExactLocalSolver(configuration_.sparseSolver, matrix, interface_.structure(s), dense);
  exactSolvers_[s] = solver.get();
  solvers_[s] = std::move(solver);
}

// F contains the coarse solve, which must then be exact. In BDDC it is only part of a
// preconditioner.
void Decomposition::makeCoarseSolver(const LocalIds& ids) {
  const CommPtr& comm = interface_.comm();
  const bool exact = configuration_.method == Method::IetiDp;
  if (configuration_.coarseSolver == CoarseSolver::Bddc)
    coarse_ =
        makeMultilevelSolver(comm, ids, configuration_,
                             {level_.number, level_.partners + partnersOf(interface_)}, exact);
  else if (usesMultigrid())
    coarse_ = makeMultigridSolver(comm, ids, exact);
  else
    coarse_ = makeGatheredSolver(comm, ids, configuration_.sparseSolver, coarseProblemName);
}

void Decomposition::forEachSubdomain(const char* label,
                                     const std::function<void(int, int)>& task) const {
  if (usesOnlySurrogates_ || isThreadSafe(configuration_.sparseSolver))
    return forEachTask(label, count(solvers_), task);
  for (int s = 0; s < count(solvers_); ++s) task(s, 0);
}

void Decomposition::factorEach(const std::vector<SubdomainData>& subdomains,
                               const std::function<void(int, Array<double>&)>& work) {
  collectively(*interface_.comm(), [&] {
    const Stopwatch stopwatch("local factorizations", localSeconds_);
    std::vector<Array<double>> workspaces(laneCount());
    forEachSubdomain("Ieti::factor", [&](int s, int lane) {
      try {
        work(s, workspaces[lane]);
      } catch (const SingularError& error) {
        throw SingularError(subdomains[s].name + ": " + error.what());
      } catch (const Error& error) {
        throw Error(subdomains[s].name + ": " + error.what());
      }
    });
  });
}

// Two sparse factorizations need the vertices alone to stop every null mode; a dense S does not.
bool Decomposition::factorOrTurnDense(int s, const LocalMatrix& matrix, Array<double>& workspace) {
  try {
    solvers_[s]->factor(matrix, workspace);
    return false;
  } catch (const SingularError&) {
    if (configuration_.sparseSolver != choleskyName ||
        dynamic_cast<const TwoFactorSolver*>(exactSolvers_[s]) == nullptr)
      throw;
    makeExactSolver(s, matrix, true);
    solvers_[s]->factor(matrix, workspace);
    return true;
  }
}

std::vector<std::string> Decomposition::fallbacks() const {
  std::vector<std::string> warnings = coarse_->fallbacks();
  if (turnedDense_ > 0)
    warnings.push_back(
        concat("in ", turnedDense_,
               " of the subdomains the primal vertices leave a null mode free, so these "
               "got dense Schur complements, which take more time and memory"));
  return warnings;
}

void Decomposition::makeScaling(const LocalVectors& weights) {
  scaling_.emplace(interface_, weights, exactSolvers_,
                   configuration_.scaling == ScalingType::Deluxe);
}

void Decomposition::adaptConstraints(const std::vector<SubdomainData>& subdomains) {
  double seconds = 0;
  const Stopwatch stopwatch("adaptive constraints", seconds);
  for (int s = 0; s < count(solvers_); ++s)
    interface_.replaceConstraints(s, count(plainIds_[s]), {});
  const AdaptiveConstraints added =
      findAdaptiveConstraints(interface_, *scaling_, exactSolvers_, subdomains, plainIds_,
                              configuration_.adaptiveThreshold, [&](const auto& task) {
                                forEachSubdomain("Ieti::compliances", [&](int s, int) { task(s); });
                              });
  LocalIds ids = plainIds_;
  for (int s = 0; s < count(solvers_); ++s) {
    interface_.replaceConstraints(s, count(plainIds_[s]), added.functionals[s]);
    append(ids[s], added.ids[s]);
    if (exactSolvers_[s] != nullptr) exactSolvers_[s]->forgetConstraints(*subdomains[s].matrix);
  }
  adaptiveSize_ = added.total;
  makeCoarseSolver(ids);
}

void Decomposition::compute(std::vector<SubdomainData>& subdomains) {
  LocalVectors weights(subdomains.size());
  forEachTask("Ieti::weights", count(weights), [&](int s, int) {
    const LocalStructure& structure = interface_.structure(s);
    weights[s] =
        scalingWeights(configuration_.scaling, subdomains[s], structure, interface_.globs(s));
    if (configuration_.preconditioner == PreconditionerType::Lumped)
      interfaceBlocks_[s] = interfaceBlock(*subdomains[s].matrix, structure);
  });
  // Adaptive constraints come from the Schur complements, and enter the Neumann problems.
  const auto inTwoSteps = [&](int s) {
    return configuration_.adaptive && exactSolvers_[s] != nullptr;
  };
  if (configuration_.adaptive) {
    factorEach(subdomains, [&](int s, Array<double>& workspace) {
      if (inTwoSteps(s)) exactSolvers_[s]->factorDirichlet(*subdomains[s].matrix, workspace);
    });
    makeScaling(weights);
    adaptConstraints(subdomains);
  }
  std::vector<CrsMatrix> coarseMatrices(subdomains.size());
  std::atomic<int> turned{0};
  factorEach(subdomains, [&](int s, Array<double>& workspace) {
    if (inTwoSteps(s))
      exactSolvers_[s]->factorNeumann(*subdomains[s].matrix, workspace);
    else if (factorOrTurnDense(s, *subdomains[s].matrix, workspace))
      ++turned;
    subdomains[s].matrix.reset();
    coarseMatrices[s] = coarseMatrix(s, subdomains[s].nullSpace);
  });
  turnedDense_ += std::llround(sumAll(*interface_.comm(), turned));
  if (!configuration_.adaptive) makeScaling(weights);

  double lowest = 1;
  for (const auto& solver : solvers_) lowest = std::min(lowest, solver->lowestEigenvalueGuess());
  lowestEigenvalueGuess_ = minAll(*interface_.comm(), lowest);

  const Stopwatch stopwatch("coarse factorization", coarseSeconds_);
  coarse_->factor(mapped(coarseMatrices, [](const LocalMatrix& matrix) { return &matrix; }));
}

// On a floating subdomain, round-off leaves the null space an energy that is tiny against its own
// matrix but not against a much softer neighbour's. Projecting it out keeps those digits.
CrsMatrix Decomposition::coarseMatrix(int s, const Vectors& nullSpace) const {
  const LocalStructure& structure = interface_.structure(s);
  DenseMatrix matrix = solvers_[s]->coarseMatrix();
  const int size = matrix.rows();
  for (int i = 0; i < size; ++i)
    for (int j = 0; j < i; ++j) matrix(i, j) = matrix(j, i) = (matrix(i, j) + matrix(j, i)) / 2;
  Vectors primalNullSpace = mapped(nullSpace, [&](const std::vector<double>& vector) {
    const std::vector<double> trace = pick(vector, structure.interface);
    return mapped(structure.constraints, [&](const Functional& row) { return row(trace.data()); });
  });
  std::vector<double> image(size);
  for (const std::vector<double>& unit :
       pickIndependent(std::move(primalNullSpace), rankTolerance).basis) {
    for (int i = 0; i < size; ++i) image[i] = dot(matrix.column(i), unit.data(), size);
    const double energy = dot(unit.data(), image.data(), size);
    for (int j = 0; j < size; ++j)
      for (int i = 0; i < size; ++i)
        matrix(i, j) += energy * (unit[i] * unit[j]) - (image[i] * unit[j] + unit[i] * image[j]);
  }
  CrsMatrix result;
  matrix.mirrorLowerTriangle();
  for (int i = 0; i < size; ++i) result.appendDenseRow(matrix.column(i), size);
  return result;
}

// S with its factor, and as much again for each of the scaling and the eigenproblems.
double Decomposition::bytesToAdapt() const {
  const auto entriesOf = [&](int s) {
    return 3 * std::pow(interface_.structure(s).interfaceSize(), 2);
  };
  return sizeof(double) * sumOver(indicesBelow(solvers_.size()), entriesOf);
}

double Decomposition::localFlops() const {
  return sumOver(solvers_, [](const auto& solver) { return solver->flops(); });
}

void Decomposition::condense(LocalVectors& loads, int columns) const {
  forEachSubdomain("Ieti::condense",
                   [&](int s, int) { solvers_[s]->condense(loads[s].data(), columns); });
}

void Decomposition::recover(LocalVectors& solutions, int columns) const {
  forEachSubdomain("Ieti::recover",
                   [&](int s, int) { solvers_[s]->recover(solutions[s].data(), columns); });
}

void Decomposition::shareLoads(LocalVectors& loads, int columns) const {
  LocalVectors values = interface_.interfaceParts(loads);
  interface_.transfer().sumOverSharers(values, columns);
  scaling_->weigh('T', values, columns);
  interface_.setInterfaceParts(values, loads);
}

void Decomposition::applyTildeSchurInverse(LocalVectors& values, int columns) const {
  std::vector<PendingSolve> solves(values.size());
  LocalVectors primal(values.size());
  forEachSubdomain("Ieti::beginNeumann", [&](int s, int) {
    solves[s] = solvers_[s]->beginNeumannSolve(values[s].data(), columns);
    primal[s].swap(solves[s].primal);
  });
  coarse_->solve(primal, columns);
  forEachTask("Ieti::finishNeumann", count(values), [&](int s, int) {
    primal[s].swap(solves[s].primal);
    solvers_[s]->finishNeumannSolve(solves[s], values[s].data(), columns);
  });
}

void Decomposition::applySchur(LocalVectors& values, int columns) const {
  forEachSubdomain("Ieti::applySchur", [&](int s, int) {
    exactSolvers_[s]->applySchur(std::vector<double>(values[s]).data(), values[s].data(), columns);
  });
}

void Decomposition::applyInterfaceStiffness(LocalVectors& values, int columns) const {
  forEachTask("Ieti::lumped", count(values), [&](int s, int) {
    const std::vector<double> given = values[s];
    const size_t size = interfaceBlocks_[s].size();
    for (int j = 0; j < columns; ++j)
      interfaceBlocks_[s].apply(given.data() + j * size, values[s].data() + j * size);
  });
}

void Decomposition::average(LocalVectors& values, int columns) const {
  scaling_->weigh('N', values, columns);
  interface_.transfer().sumOverSharers(values, columns);
}

void Decomposition::applyBddc(LocalVectors& values, int columns) const {
  scaling_->weigh('T', values, columns);
  applyTildeSchurInverse(values, columns);
  scaling_->weigh('N', values, columns);
}

}  // namespace Ieti::Details
