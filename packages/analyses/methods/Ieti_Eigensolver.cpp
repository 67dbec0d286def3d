#include "Ieti_Eigensolver.hpp"

#include <random>
#ifdef IETI_HAS_ANASAZI
#include <AnasaziBasicEigenproblem.hpp>
#include <AnasaziBasicOutputManager.hpp>
#include <AnasaziBasicSort.hpp>
#include <AnasaziBlockKrylovSchurSolMgr.hpp>
#include <AnasaziLOBPCG.hpp>
#include <AnasaziSVQBOrthoManager.hpp>
#include <AnasaziStatusTestMaxIters.hpp>
#include <AnasaziTpetraAdapter.hpp>
#endif

#include "Ieti_Array.hpp"
#include "Ieti_Collective.hpp"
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

using Eigenproblem = Anasazi::BasicEigenproblem<Scalar, MultiVector, Operator>;

Teuchos::RCP<Eigenproblem> eigenproblemOf(const Pencil& pencil, const BlockAction& action,
                                          int wanted, const Vectors& start) {
  const auto problem = Teuchos::rcp(new Eigenproblem(makeBlockOperator(pencil.map, action),
                                                     makeBlockOperator(pencil.map, pencil.mass),
                                                     toMultiVector(pencil.map, start)));
  problem->setHermitian(true);
  problem->setNEV(wanted);
  return problem;
}

/// One run, M-orthogonal to the `known` vectors.
Eigenpairs runKrylovSchur(const Pencil& pencil, int wanted, int blockSize, double tolerance,
                          const Vectors& known, int run) {
  const std::lock_guard<std::recursive_mutex> lock(teuchosTimersMutex());
  // An eigenvalue errs by the square of the residual over the gap, for which this allows 1 %.
  const double residual = std::sqrt(0.01 * tolerance), errorOfSolves = residual / 10;
  const auto applyInverse = [&](const double* x, double* y, int columns) {
    pencil.inverseTimesMass(x, y, columns, errorOfSolves);
  };
  // What is left of rough starting vectors would be small in the residual, but not in the energy.
  const auto inverse = makeBlockOperator(pencil.map, applyInverse);
  MultiVector start(pencil.map, blockSize);
  inverse->apply(*toMultiVector(pencil.map, randomColumns(*pencil.map, blockSize, run)), start);
  const auto problem = eigenproblemOf(pencil, applyInverse, wanted, toColumns(pencil.map, start));

  if (!known.empty()) problem->setAuxVecs(toMultiVector(pencil.map, known));
  problem->setProblem();
  Teuchos::ParameterList settings;
  settings.set("Which", "LM")
      .set("Block Size", blockSize)
      .set("Num Blocks", blocksFor(wanted, blockSize))
      .set("Step Size", 1)
      .set("Maximum Restarts", 50)
      .set("Convergence Tolerance", residual)
      .set("Verbosity", 0);
  Anasazi::BlockKrylovSchurSolMgr<Scalar, MultiVector, Operator> solver(problem, settings);
  if (solver.solve() != Anasazi::Converged) return {{}, {}, false};
  const Anasazi::Eigensolution<Scalar, MultiVector>& found = problem->getSolution();
  return {
      mapped(found.Evals, [](const Anasazi::Value<Scalar>& value) { return 1 / value.realpart; }),
      toColumns(pencil.map, *found.Evecs)};
}

/// LOBPCG's own tests take the Euclidean norm of a residual r, which depends on the units and the
/// mesh. r . P r is near the error of the eigenvalue, and costs nothing.
Eigenpairs runLobpcg(const Pencil& pencil, int wanted, int blockSize, double tolerance,
                     int iterationLimit) {
  const std::lock_guard<std::recursive_mutex> lock(teuchosTimersMutex());
  const size_t size = idsOf(*pencil.map).size();
  std::vector<double> errors;
  const auto problem =
      eigenproblemOf(pencil, pencil.matrix, blockSize, randomColumns(*pencil.map, blockSize, 0));
  problem->setPrec(makeBlockOperator(pencil.map, [&](const double* r, double* z, int columns) {
    pencil.preconditioner(r, z, columns);
    errors = tabulated(columns, [&](int j) { return dot(r + j * size, z + j * size, size); });
    sumAll(*pencil.map->getComm(), errors);
  }));
  problem->setProblem();
  const auto limit =
      Teuchos::rcp(new Anasazi::StatusTestMaxIters<Scalar, MultiVector, Operator>(0));
  Teuchos::ParameterList settings;
  settings.set("Block Size", blockSize).set("Full Ortho", true);
  Anasazi::LOBPCG<Scalar, MultiVector, Operator> solver(
      problem, Teuchos::rcp(new Anasazi::BasicSort<Scalar>("SR")),
      Teuchos::rcp(new Anasazi::BasicOutputManager<Scalar>()), limit,
      Teuchos::rcp(new Anasazi::SVQBOrthoManager<Scalar, MultiVector, Operator>(problem->getM())),
      settings);
  try {
    for (int iteration = 1; iteration <= iterationLimit; ++iteration) {
      limit->setMaxIters(iteration);
      solver.iterate();
      const auto values = mapped(solver.getRitzValues(), [](const Anasazi::Value<Scalar>& value) {
        return value.realpart;
      });
      if (allOf(indicesBelow(wanted), [&](int k) { return errors[k] <= tolerance * values[k]; }))
        return {{values.begin(), values.begin() + blockSize},
                toColumns(pencil.map, *solver.getRitzVectors())};
    }
  } catch (const Anasazi::AnasaziError&) {
    // Its basis has become dependent, which counts as a failure to converge.
  }
  return {{}, {}, false};
}

#else

[[noreturn]] void failWithoutAnasazi() {
  throw Error("this Ieti was built on a Trilinos without Anasazi");
}
Eigenpairs runKrylovSchur(const Pencil&, int, int, double, const Vectors&, int) {
  failWithoutAnasazi();
}
Eigenpairs runLobpcg(const Pencil&, int, int, double, int) { failWithoutAnasazi(); }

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
  return (blocksFor(wanted, blockSize) + 2) * blockSize + 2 * wanted;
}

Eigenpairs eigenpairsByInversion(const Pencil& pencil, int wanted, int blockSize,
                                 double tolerance) {
  Eigenpairs all = runKrylovSchur(pencil, wanted, blockSize, tolerance, {}, 0);
  keepLowest(wanted, all);
  // More copies of the last value would change nothing.
  const double errorOfValues = std::sqrt(tolerance) / 100;
  const auto limit = [&] { return (1 - errorOfValues) * all.values.back(); };
  bool mayLack = all.converged && fillsBlock(all.values, blockSize, limit());
  for (int run = 1; mayLack; ++run) {
    const Eigenpairs more =
        runKrylovSchur(pencil, blockSize, blockSize, tolerance, all.vectors, run);
    mayLack = more.converged && minOf(more.values) < limit();
    append(all.values, more.values);
    append(all.vectors, more.vectors);
    all.converged = more.converged;
    keepLowest(wanted, all);
  }
  return all;
}

// The further columns keep the last pair from slowing down where the next eigenvalue is close.
Eigenpairs eigenpairsByPreconditioning(const Pencil& pencil, int wanted, double tolerance,
                                       int iterationLimit) {
  constexpr int spare = 2, perSpare = 12;
  return runLobpcg(pencil, wanted, wanted + spare + wanted / perSpare, tolerance, iterationLimit);
}

}  // namespace Ieti::Details
