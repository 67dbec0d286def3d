#include "Ieti_Krylov.hpp"

#include <BelosPseudoBlockCGSolMgr.hpp>

#include <BelosTpetraAdapter.hpp>
#include <Teuchos_oblackholestream.hpp>
#include <Tpetra_Map.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include "Ieti_Array.hpp"
#include "Ieti_BelosSolvers.hpp"
#include "Ieti_Collective.hpp"
#include "Ieti_Compatibility.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

using ConjugateGradients = Belos::PseudoBlockCGSolMgr<Scalar, MultiVector, Operator>;
constexpr const char* toleranceName = "Convergence Tolerance";

// The noise is a lower estimate: ill-conditioned local problems can stall the residual this far
// above it.
constexpr double stallFactor = 1e4;

class ActionOperator final : public Operator {
 public:
  ActionOperator(MapPtr map, Action action) : map_(std::move(map)), action_(std::move(action)) {}
  MapPtr getDomainMap() const override { return map_; }
  MapPtr getRangeMap() const override { return map_; }
  bool hasTransposeApply() const override { return true; }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp, Scalar alpha,
             Scalar beta) const override {
    const size_t size = localSize(*map_);
    if (x.getNumVectors() != y.getNumVectors() ||
        x.getGlobalLength() != map_->getGlobalNumElements() ||
        y.getGlobalLength() != x.getGlobalLength() || x.getLocalLength() != size ||
        y.getLocalLength() != size)
      refuse("apply: the vectors do not fit the operator's map or each other");
    Array<double> result(size);
    for (size_t j = 0; j < x.getNumVectors(); ++j) {
      action_(x.getData(j).get(), result.data());
      const auto column = y.getDataNonConst(j);
      double* out = column.get();
      for (size_t i = 0; i < size; ++i)
        out[i] = alpha * result[i] + (beta == 0 ? 0.0 : beta * out[i]);
    }
  }

 private:
  MapPtr map_;
  Action action_;
};

Teuchos::RCP<BelosManager> createQuietManager(const std::string& method, ParameterList parameters,
                                              double tolerance) {
  parameters.set(toleranceName, tolerance);
  if (method == "CG")
    parameters.set("Estimate Condition Number", parameters.get<int>("Maximum Iterations") > 2);
  if (parameters.get("Verbosity", 0) == 0)
    parameters.set<Teuchos::RCP<std::ostream>>("Output Stream",
                                               Teuchos::rcp(new Teuchos::oblackholestream()));
  return createBelosManager(method, parameters);
}

/// Follows an iteration. Belos has no callback, but CG tests its residual before each product.
///
/// On a semidefinite matrix CG diverges once the residual is down to its round-off, which lies
/// outside the range. So the best iterate below `stall` is kept for the breakdown that follows.
class Monitor {
 public:
  Monitor(BelosManager& manager, const MultiVector& iterate, double* best, double stall,
          const Progress& progress)
      : manager_(manager),
        cg_(dynamic_cast<ConjugateGradients*>(&manager)),
        iterate_(iterate),
        best_(best),
        least_(stall),
        progress_(progress) {}

  void beforeProduct() {
    record();

    ++status.iterations;
  }

  void finish() {
    record();
    status.iterations = manager_.getNumIters();
    const double estimate =
        cg_ != nullptr && status.iterations > 2 ? cg_->getConditionEstimate() : 0;
    if (std::isfinite(estimate) && estimate > 1) status.conditionEstimate = estimate;
  }

  SolveStatus status;
  bool keptIterate = false;

 private:
  void record() {
    const std::vector<double>* tested =
        cg_ != nullptr ? cg_->getResidualStatusTest()->getTestValue() : nullptr;
    if (tested == nullptr || tested->empty() || !std::isfinite(tested->front())) return;
    status.residualHistory.push_back(tested->front());
    if (progress_) progress_(count(status.residualHistory) - 1, tested->front());
    if (keptIterate && tested->front() > 1e3 * least_) least_ = 0;  // later minima have drifted
    if (tested->front() >= least_) return;
    least_ = tested->front();
    keptIterate = true;
    std::copy_n(iterate_.getData(0).get(), iterate_.getLocalLength(), best_);
  }

  BelosManager& manager_;
  ConjugateGradients* cg_;
  const MultiVector& iterate_;
  double* best_;
  double least_;
  const Progress& progress_;
};

enum class Ending { Converged, OutOfIterations, Breakdown };

// The recursion of a Krylov method drifts from the true residual, which has the last word. What
// changing x in its last digits does to the residual is round-off too, if the method did converge.
bool residualIsSmall(const KrylovProblem& problem, const double* b, const double* x, double target,
                     Ending ending) {
  const bool recursionConverged = ending == Ending::Converged;
  std::vector<double> residual(localSize(*problem.map));
  problem.matrix(x, residual.data());
  for (size_t i = 0; i < residual.size(); ++i) residual[i] -= b[i];
  const double norm = normOf(*problem.map->getComm(), residual),
               allowed = (recursionConverged ? 10 : 1) * target +
                         (ending == Ending::Breakdown ? stallFactor : 100) * problem.noise;
  if (norm <= allowed || !recursionConverged) return norm <= allowed;
  std::vector<double> change(residual.size());
  for (size_t i = 0; i < change.size(); ++i)
    change[i] = 1e-13 * x[i] * (i * 2654435761U % 1021 < 510 ? 1 : -1);
  problem.matrix(change.data(), residual.data());
  return norm <= allowed + normOf(*problem.map->getComm(), residual);
}

}  // namespace

Teuchos::RCP<const Operator> makeOperator(const MapPtr& map, Action action) {
  return Teuchos::rcp(new ActionOperator(map, std::move(action)));
}

void applyOperator(const Operator& op, const double* x, double* y) {
  MultiVector in(op.getDomainMap(), 1, false), out(op.getRangeMap(), 1);
  std::copy_n(x, in.getLocalLength(), in.getDataNonConst(0).get());
  op.apply(in, out);
  std::copy_n(out.getData(0).get(), out.getLocalLength(), y);
}

Teuchos::RCP<MultiVector> toMultiVector(const MapPtr& map,
                                        const std::vector<std::vector<double>>& columns) {
  auto vectors = Teuchos::rcp(new MultiVector(map, columns.size()));
  for (size_t j = 0; j < columns.size(); ++j)
    std::copy(columns[j].begin(), columns[j].end(), vectors->getDataNonConst(j).get());
  return vectors;
}

std::vector<std::vector<double>> toColumns(const MapPtr& map, const MultiVector& vectors) {
  if (!map->isSameAs(*vectors.getMap())) refuse("the vector is not on the operator's map");
  std::vector<std::vector<double>> columns(vectors.getNumVectors());
  for (size_t j = 0; j < columns.size(); ++j) {
    const auto column = vectors.getData(j);
    columns[j].assign(column.get(), column.get() + vectors.getLocalLength());
  }
  return columns;
}

ParameterList conformBelosParameters(const std::string& method, const ParameterList& given,
                                     const std::string& path) {
  const ParameterList all = *createBelosManager(method, ParameterList())->getValidParameters();
  ParameterList valid("Belos");
  for (const std::string& name : entryNames(given)) {
    if (!all.isParameter(name))
      refuse(path, name, ": unknown parameter of Belos' ", method, suggest(name, entryNames(all)));
    valid.setEntry(name, all.getEntry(name));
  }
  declareReal(valid, toleranceName, 1e-8, 0, 1, "");
  declareInt(valid, "Maximum Iterations", 1000, 1, 10'000'000, "");
  ParameterList result = conform(given, valid, path);
  try {
    createBelosManager(method, result);
  } catch (const std::exception& error) {
    refuse(path.substr(0, path.size() - 1),
           ": Belos refuses these values: ", lastLine(error.what()));
  }
  return result;
}

SolveStatus solveKrylov(const KrylovProblem& problem, const std::string& method,
                        const ParameterList& belos, const double* b, double* x,
                        const Progress& progress) {
  const size_t size = localSize(*problem.map);
  const auto rightHandSide = toMultiVector(problem.map, {{b, b + size}}),
             solution = Teuchos::rcp(new MultiVector(problem.map, 1));
  double initial = 0;
  rightHandSide->norm2(Teuchos::arrayView(&initial, 1));
  if (!std::isfinite(initial)) throw Error("the right-hand side overflows double precision");
  std::fill_n(x, size, 0.0);
  if (initial <= problem.noise) return {true, 0, {}, {}};

  const double tolerance =
      std::max({belos.get<double>(toleranceName), problem.noise / initial, 1e-16});
  const auto manager = createQuietManager(method, belos, tolerance);
  Monitor monitor(*manager, *solution, x, stallFactor * problem.noise / initial, progress);
  bool started = false;
  const auto matrix = makeOperator(problem.map, [&](const double* in, double* out) {
    if (!std::exchange(started, true)) {  // the residual of the zero start
      std::fill_n(out, size, 0.0);
      return;
    }
    monitor.beforeProduct();
    problem.matrix(in, out);
  });
  const auto linearProblem = Teuchos::rcp(
      new Belos::LinearProblem<Scalar, MultiVector, Operator>(matrix, solution, rightHandSide));
  if (method == "MINRES" || method == "Block CG")
    linearProblem->setLeftPrec(makeOperator(problem.map, problem.preconditioner));
  else
    linearProblem->setRightPrec(makeOperator(problem.map, problem.preconditioner));
  linearProblem->setHermitian();
  linearProblem->setProblem();
  manager->setProblem(linearProblem);

  Ending ending = Ending::Breakdown;
  try {
    ending = manager->solve() == Belos::Converged ? Ending::Converged : Ending::OutOfIterations;
    monitor.finish();
    if (monitor.keptIterate && monitor.status.residualHistory.back() > 1)
      ending = Ending::Breakdown;  // diverged
  } catch (const Error&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception&) {  // a breakdown, which all ranks meet in the same reduction
  }
  if (ending != Ending::Breakdown || !monitor.keptIterate)
    std::copy_n(solution->getData(0).get(), size, x);
  monitor.status.converged = residualIsSmall(problem, b, x, tolerance * initial, ending);
  return monitor.status;
}

}  // namespace Ieti::Details
