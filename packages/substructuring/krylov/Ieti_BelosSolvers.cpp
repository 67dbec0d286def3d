#include "Ieti_BelosSolvers.hpp"

#include <BelosBiCGStabSolMgr.hpp>
#include <BelosBlockCGSolMgr.hpp>
#include <BelosMinresSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTFQMRSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_oblackholestream.hpp>

#include "Ieti_Array.hpp"
#include "Ieti_Collective.hpp"
#include "Ieti_Compatibility.hpp"
#include "Ieti_Interruption.hpp"
#include "Ieti_Stopwatch.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

using BelosManager = Belos::SolverManager<Scalar, MultiVector, Operator>;
using ConjugateGradients = Belos::PseudoBlockCGSolMgr<Scalar, MultiVector, Operator>;

template <class Manager>
Teuchos::RCP<BelosManager> create() {
  return Teuchos::rcp(new Manager());
}

const std::array<std::pair<const char*, Teuchos::RCP<BelosManager> (*)()>, 6> solvers{
    {{"CG", create<Belos::PseudoBlockCGSolMgr<Scalar, MultiVector, Operator>>},
     {"Block CG", create<Belos::BlockCGSolMgr<Scalar, MultiVector, Operator>>},
     {"GMRES", create<Belos::PseudoBlockGmresSolMgr<Scalar, MultiVector, Operator>>},
     {"MINRES", create<Belos::MinresSolMgr<Scalar, MultiVector, Operator>>},
     {"BiCGStab", create<Belos::BiCGStabSolMgr<Scalar, MultiVector, Operator>>},
     {"TFQMR", create<Belos::TFQMRSolMgr<Scalar, MultiVector, Operator>>}}};

// Belos' own factory is of no use here: its registry stays empty when Ieti and Trilinos come from
// different compilers.
Teuchos::RCP<BelosManager> createBelosManager(const std::string& method,
                                              const ParameterList& parameters) {
  auto manager = solvers[indexOf(krylovMethods(), method)].second();
  manager->setParameters(Teuchos::rcp(new ParameterList(parameters)));
  return manager;
}

Teuchos::RCP<BelosManager> createQuietManager(const std::string& method, ParameterList parameters) {
  if (method == "CG")
    parameters.set("Estimate Condition Number", parameters.get<int>(iterationLimitName) > 2);
  if (parameters.get("Verbosity", 0) == 0)
    parameters.set<Teuchos::RCP<std::ostream>>("Output Stream",
                                               Teuchos::rcp(new Teuchos::oblackholestream()));
  return createBelosManager(method, parameters);
}

// A thread that other ranks may be waiting for must not wait for a lock: its holder could be
// waiting for those ranks in turn.
std::unique_lock<std::recursive_mutex> lockTimers(bool mayWait) {
  if (mayWait) return std::unique_lock(teuchosTimersMutex());
  return {teuchosTimersMutex(), std::try_to_lock};
}

bool threadsMayCommunicate() {
  if (!mpiIsRunning()) return false;
  int support = 0, ranks = 0;
  MPI_Query_thread(&support);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  return support == MPI_THREAD_MULTIPLE && ranks > 1;
}

/// Belos has no callback, but its CG preconditions each new residual just before it tests it.
class CgObserver {
 public:
  CgObserver(BelosManager& manager, const MultiVector& solution,
             const std::function<bool(const CgStep&)>& isDone)
      : cg_(dynamic_cast<ConjugateGradients*>(&manager)), solution_(solution), isDone_(isDone) {}

  void see(int iteration, const double* r, const double* z) {
    if (cg_ == nullptr || iteration == std::exchange(lastSeen_, iteration)) return;
    const Communicator& comm = *solution_.getMap()->getComm();
    const size_t size = solution_.getLocalLength();
    std::vector<double> products{dot(r, r, size), dot(r, z, size),
                                 Interruption::current().isWanted() ? 1.0 : 0.0};
    sumAll(comm, products);
    if (products[2] > 0) Interruption::raise();
    if (!std::isfinite(products[0] + products[1])) throw std::domain_error("CG broke down");
    if (isDone_({iteration, solution_.getData(0).get(), r, std::sqrt(products[0]), products[1]}))
      cg_->getResidualStatusTest()->setTolerance(std::numeric_limits<double>::max());
  }

  std::optional<double> conditionEstimate(int iterations) const {
    const double estimate = cg_ != nullptr && iterations > 2 ? cg_->getConditionEstimate() : 0;
    return std::isfinite(estimate) && estimate > 1 ? std::optional(estimate) : std::nullopt;
  }

 private:
  ConjugateGradients* cg_;
  const MultiVector& solution_;
  const std::function<bool(const CgStep&)>& isDone_;
  int lastSeen_ = -1;
};

}  // namespace

std::vector<std::string> krylovMethods() {
  return mapped(solvers, [](const auto& solver) { return std::string(solver.first); });
}

ParameterList conformBelosParameters(const std::string& method, const ParameterList& given,
                                     const std::string& path) {
  const auto timers = lockTimers(!threadsMayCommunicate());
  const ParameterList all = *createBelosManager(method, ParameterList())->getValidParameters();
  ParameterList valid("Belos");
  for (const std::string& name : entryNames(given)) {
    if (!all.isParameter(name))
      refuse(path, name, ": unknown parameter of Belos' ", method, suggest(name, entryNames(all)));
    valid.setEntry(name, all.getEntry(name));
  }
  declareReal(valid, toleranceName, 1e-8, 0, 1, "");
  declareInt(valid, iterationLimitName, 1000, 1, 10'000'000, "");
  ParameterList result = conform(given, valid, path);
  try {
    createBelosManager(method, result);
  } catch (const std::exception& error) {
    refuse(path.substr(0, path.size() - 1),
           ": Belos refuses these values: ", lastLine(error.what()));
  }
  return result;
}

KrylovRun runBelos(const KrylovProblem& problem, const KrylovSettings& settings, const double* b,
                   double* x, const std::function<bool(const CgStep&)>& isDone) {
  const auto timers = lockTimers(problem.map->getComm()->getSize() == 1);
  const size_t size = localSize(*problem.map);
  const auto rightHandSide = toMultiVector(problem.map, {{b, b + size}}),
             solution = Teuchos::rcp(new MultiVector(problem.map, 1));
  const auto manager = createQuietManager(settings.method, settings.belos);
  CgObserver observer(*manager, *solution, isDone);
  int products = -1;  // the first gives the residual of the zero start
  bool solving = false;
  const auto matrix = makeOperator(problem.map, [&](const double* in, double* out) {
    if (++products > 0) return problem.matrix(in, out);
    std::fill_n(out, size, 0.0);
  });
  const auto preconditioner = makeOperator(problem.map, [&](const double* in, double* out) {
    problem.preconditioner(in, out);
    if (solving) observer.see(products, in, out);
  });
  const auto linearProblem = Teuchos::rcp(
      new Belos::LinearProblem<Scalar, MultiVector, Operator>(matrix, solution, rightHandSide));
  if (settings.method == "MINRES" || settings.method == "Block CG")
    linearProblem->setLeftPrec(preconditioner);
  else
    linearProblem->setRightPrec(preconditioner);
  linearProblem->setHermitian();
  linearProblem->setProblem();
  manager->setProblem(linearProblem);

  KrylovRun run;
  try {
    solving = true;
    const bool converged = manager->solve() == Belos::Converged;
    run.iterations = manager->getNumIters();
    // Later versions of Belos answer a NaN by returning early, where older ones throw.
    run.ending = converged                                     ? KrylovRun::Converged
                 : run.iterations >= settings.iterationLimit() ? KrylovRun::OutOfIterations
                                                               : KrylovRun::Breakdown;
    run.conditionEstimate = observer.conditionEstimate(run.iterations);
  } catch (const Error&) {
    throw;
  } catch (const InputError&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception&) {  // a breakdown, which all ranks meet in the same reduction
    run.iterations = std::min(products, settings.iterationLimit());
  }
  std::copy_n(solution->getData(0).get(), size, x);
  return run;
}

}  // namespace Ieti::Details
