#include "Ieti_Eigensolver.hpp"

#include <random>
#ifdef IETI_HAS_ANASAZI
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBlockKrylovSchurSolMgr.hpp>
#include <AnasaziTpetraAdapter.hpp>
#endif

#include "Ieti_Stopwatch.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

int blocksFor(int wanted, int blockSize) {
  constexpr int usualBlocks = 20, perWanted = 3;
  return std::max(usualBlocks, perWanted * wanted / blockSize + 4);
}

#ifdef IETI_HAS_ANASAZI

// They depend on the ids alone, so any number of ranks finds the same vectors.
Vectors randomColumns(const Map& map, int columns, int run) {
  Vectors vectors(columns);
  for (long long id : idsOf(map)) {
    std::minstd_rand random(static_cast<unsigned>(std::hash<std::string>()(concat(id, " ", run))));
    for (std::vector<double>& vector : vectors)
      vector.push_back(std::uniform_real_distribution<>(-1, 1)(random));
  }
  return vectors;
}

/// One run, M-orthogonal to the `known` vectors.
Eigenpairs runAnasazi(const Pencil& pencil, int wanted, int blockSize, double tolerance,
                      const Vectors& known, int run) {
  const std::lock_guard<std::recursive_mutex> lock(teuchosTimersMutex());
  const auto problem = Teuchos::rcp(new Anasazi::BasicEigenproblem<Scalar, MultiVector, Operator>(
      makeBlockOperator(pencil.map, pencil.inverseTimesMass),
      makeBlockOperator(pencil.map, pencil.mass),
      toMultiVector(pencil.map, randomColumns(*pencil.map, blockSize, run))));
  problem->setHermitian(true);
  problem->setNEV(wanted);
  if (!known.empty()) problem->setAuxVecs(toMultiVector(pencil.map, known));
  problem->setProblem();
  Teuchos::ParameterList settings;
  settings.set("Which", "LM")
      .set("Block Size", blockSize)
      .set("Num Blocks", blocksFor(wanted, blockSize))
      .set("Step Size", 1)
      .set("Maximum Restarts", 50)
      .set("Convergence Tolerance", tolerance)
      .set("Verbosity", 0);
  Anasazi::BlockKrylovSchurSolMgr<Scalar, MultiVector, Operator> solver(problem, settings);
  if (solver.solve() != Anasazi::Converged) return {{}, {}, false};
  const Anasazi::Eigensolution<Scalar, MultiVector>& found = problem->getSolution();
  return {
      mapped(found.Evals, [](const Anasazi::Value<Scalar>& value) { return 1 / value.realpart; }),
      toColumns(pencil.map, *found.Evecs)};
}

#else

Eigenpairs runAnasazi(const Pencil&, int, int, double, const Vectors&, int) {
  throw Error("this Ieti was built on a Trilinos without Anasazi");
}

#endif

void keepLowest(int wanted, Eigenpairs& pairs) {
  std::vector<int> order = indicesBelow(pairs.values.size());
  sortBy(order, [&](int k) { return pairs.values[k]; });
  order.resize(std::min(wanted, count(order)));
  pairs = {pick(pairs.values, order), pick(pairs.vectors, order), pairs.converged};
}

// Whether a whole block of the rising values lies close together, and below `limit`.
bool fillsBlock(const std::vector<double>& values, int blockSize, double limit) {
  constexpr double closeness = 1e-3;
  for (int last = blockSize - 1; last < count(values); ++last)
    if (const double first = values[last + 1 - blockSize];
        first < limit && values[last] < (1 + closeness) * first)
      return true;
  return false;
}

}  // namespace

bool hasEigensolver() {
#ifdef IETI_HAS_ANASAZI
  return true;
#else
  return false;
#endif
}

int krylovDimensionFor(int wanted, int blockSize) {
  return (blocksFor(wanted, blockSize) + 2) * blockSize + wanted;
}

Eigenpairs lowestEigenpairs(const Pencil& pencil, int wanted, int blockSize, double tolerance) {
  Eigenpairs all = runAnasazi(pencil, wanted, blockSize, tolerance, {}, 0);
  keepLowest(wanted, all);
  // More copies of the last value would change nothing.
  const auto limit = [&] { return (1 - tolerance) * all.values.back(); };
  bool mayLack = all.converged && fillsBlock(all.values, blockSize, limit());
  for (int run = 1; mayLack; ++run) {
    const Eigenpairs more = runAnasazi(pencil, blockSize, blockSize, tolerance, all.vectors, run);
    mayLack = more.converged && minOf(more.values) < limit();
    append(all.values, more.values);
    append(all.vectors, more.vectors);
    all.converged = more.converged;
    keepLowest(wanted, all);
  }
  return all;
}

}  // namespace Ieti::Details
