#include "Ieti_NewtonSolver.hpp"

#include <iomanip>

#include "Ieti_LineSearch.hpp"
#include "Ieti_Stopwatch.hpp"

namespace Ieti::Details {
namespace {

/// Each linear solve is this exact, which does not slow the iteration down.
constexpr double linearTolerance = 1e-4;
/// A matrix is kept for a change below this fraction of the solution. In time steps it is kept
/// until an iteration shrinks the correction by less than the second factor.
constexpr double smallChange = 1e-3, slowContraction = 0.2;
/// Where round-off stops the iteration, a correction of this relative size is still accepted.
constexpr double roundOffPromise = 1e-6;

// Near which point a function has its largest coefficient.
std::string placeOfLargest(const OwnedPatches& rank, const LocalVectors& function) {
  const double largest = largestOf(rank.comm, function);
  std::string text;
  for (int s = 0; s < rank.size(); ++s)
    for (int i = 0; text.empty() && i < rank.dg[s].layout.ownSize(); ++i)
      if (const PatchSpace& space = rank.space(s); !(std::abs(function[s][i]) < largest))
        text = concat(pointText(space.geometry->map(space.greville(unflatten(i, space.size()))).x,
                                space.coordinates()),
                      " in patch ", space.label);
  broadcast(rank.comm, static_cast<int>(maxAll(rank.comm, text.empty() ? 0 : rank.comm.getRank())),
            text);
  return text;
}

}  // namespace

/// One call of solve().
class NewtonSolver::Iteration {
 public:
  Iteration(NewtonSolver& solver, const Residual& residual, const LocalVectors* reference)
      : solver_(solver),
        model_(solver.model_),
        rank_(model_.rank()),
        residualAt_(residual),
        reference_(reference) {}

  Outcome run(const std::vector<LocalVectors>& guesses) {
    begin(guesses);
    for (int number = 1; number <= model_.options().nonlinearIterationLimit; ++number) {
      if (!solveForCorrection()) return std::move(state_);
      refusal_.clear();
      const bool isDone = !missingData_ && hasConverged();
      const double length = isDone         ? moveIfValid(correction_)
                            : missingData_ ? moveTowardsData()
                                           : moveAlongCorrection();
      if (reference_ == nullptr)
        model_.context().report().nonlinearIteration(number, change_, length, linearIterations_);
      if (isDone && length == 1) return std::move(state_);
      if (length == 0 || (number > 1 && length < shortestStep && !refusal_.empty()))
        return failure(StopReason::stagnation,
                       concat("finds no better solution in its iteration ", number));
    }
    return failure(
        StopReason::iterationLimit,
        "has not converged in " + counted(model_.options().nonlinearIterationLimit, "iteration"));
  }

 private:
  /// An iteration whose steps a coefficient cuts to this length has reached the end of that
  /// coefficient.
  static constexpr double shortestStep = 1e-6;

  /// Returns false where a coefficient is invalid or the residual overflows.
  bool evaluateAt(LocalVectors u) {
    const Stopwatch stopwatch("assembly", model_.seconds().assembly);
    state_.u = std::move(u);
    model_.setIterate(state_.u);
    solver_.tables_.beginTrial();
    try {
      state_.residual = residualAt_(state_.u);
    } catch (const InputError& error) {
      refusal_ = error.what();
      return false;
    }
    return std::isfinite(largestOf(rank_.comm, state_.residual));
  }

  void begin(const std::vector<LocalVectors>& guesses) {
    solver_.mixing_.clear();
    if (!anyOf(guesses, [&](const LocalVectors& guess) { return evaluateAt(guess); }))
      throw InputError(refusal_.empty() ? "Problem/Initial Value: the residual overflows there"
                                        : refusal_);
    refusal_.clear();
    if (reference_ != nullptr) return;
    findMissingData();
  }

  // The step that supplies them cannot be damped, so it is not made for mere round-off.
  void findMissingData() {
    constexpr double roundOff = 1e-12;
    LocalVectors conforming = model_.unknowns().conforming(state_.u, dirichletDataOn(rank_)),
                 missing = conforming;
    addScaled(-1, state_.u, missing);
    const double size = largestOf(rank_.comm, missing);
    if (size > roundOff * largestOf(rank_.comm, conforming))
      missingData_ = std::move(missing);
    else if (size > 0 && !evaluateAt(std::move(conforming)))
      throw InputError(refusal_);
  }

  LocalVectors loadsOfCorrection() const {
    LocalVectors loads = state_.residual;
    if (missingData_)
      rank_.assembleEach("Ieti::lift", [&](int s, PatchAssembler& assembler) {
        if (largestOf((*missingData_)[s]) == 0) return;
        std::vector<double> product(loads[s].size());
        const auto matrix = model_.patches().forms().matrixOf(s, assembler);
        matrix->apply((*missingData_)[s].data(), product.data());
        addScaled(-1, product, loads[s]);
      });
    return reducedLoads(rank_, std::move(loads));
  }

  /// Returns whether the linear solver has converged.
  bool solveForCorrection() {
    isFresh_ = std::exchange(solver_.needsMatrix_, false) || !model_.solver().isComputed();
    LocalVectors values = loadsOfCorrection();
    SolveStatus status;
    try {
      if (isFresh_) model_.recompute();
      status = model_.solveForCorrections({&values}, {linearTolerance});
    } catch (const Error& error) {
      if (change_ == 0) throw;  // in the first iteration, the input is at fault
      refusal_ = error.what();
      state_ = failure(StopReason::stagnation, "has come to a matrix that cannot be solved");
      return false;
    }
    ++solver_.iterations_;
    linearIterations_ = status.iterations;
    status.errorEstimate.reset();
    accumulate(status, state_.status);
    correction_ = rank_.expanded(std::move(values));
    if (missingData_) add(*missingData_, correction_);
    measureCorrection();
    return status.converged;
  }

  // The size of u itself counts only so far that its round-off is never asked for.
  double scaleOf(LocalVectors u) const {
    constexpr double ofSize = 1e-4;
    const double least = ofSize * largestOf(rank_.comm, u);
    if (reference_ != nullptr) {
      addScaled(-1, *reference_, u);
      return std::max(least, largestOf(rank_.comm, u));
    }
    return std::max(least, rangeOf(rank_.comm, u).length());
  }

  void measureCorrection() {
    LocalVectors next = state_.u;
    add(correction_, next);
    const double size = largestOf(rank_.comm, correction_);
    contraction_ = lastSize_ > 0 ? std::optional(size / lastSize_) : std::nullopt;
    lastSize_ = size;
    change_ = size > 0
                  ? size / std::max(scaleOf(std::move(next)), std::numeric_limits<double>::min())
                  : 0;
    const bool isSlow = contraction_ > slowContraction;
    solver_.needsMatrix_ = isSlow || (solver_.matrix_ == Matrix::Renewed && change_ > smallChange);
  }

  // The corrections still to come are taken for a geometric series. The latest contraction may have
  // been a lucky one, so it is not trusted below a limit.
  bool hasConverged() {
    constexpr double least = 0.01, greatest = 0.95, unknown = 0.5;
    const double contraction = std::clamp(contraction_.value_or(unknown), least, greatest),
                 estimate = change_ * contraction / (1 - contraction);
    state_.status.errorEstimate = estimate;
    if (estimate <= allowedTolerances * model_.tolerance()) return true;
    if (!(isFresh_ && contraction_ >= 1 && change_ <= roundOffPromise)) return false;
    state_.status.stopReason = StopReason::roundOff;
    return true;
  }

  bool evaluateAlong(const LocalVectors& start, const LocalVectors& step, double length) {
    LocalVectors u = start;
    addScaled(length, step, u);
    return evaluateAt(std::move(u));
  }

  /// Takes as much of a step as leaves the coefficients valid, and returns that part.
  double moveIfValid(const LocalVectors& step) {
    constexpr int maxHalvings = 20;
    const LocalVectors start = state_.u;
    for (int halvings = 0; halvings <= maxHalvings; ++halvings)
      if (const double length = std::ldexp(1.0, -halvings); evaluateAlong(start, step, length))
        return length;
    evaluateAt(start);
    return 0;
  }

  double moveTowardsData() {
    const double length = moveIfValid(correction_);
    scale(*missingData_, 1 - length);
    if (length == 1) missingData_.reset();
    lastSize_ = 0;
    return length;
  }

  double moveAlongCorrection() {
    // With a tensor there are several moduli, and the symmetric tangent is not the whole
    // derivative.
    const Fields& moduli = model_.equation().moduli;
    const bool isExact = isFresh_ && !anyDepends(moduli, OnU) && moduli.size() == 1;
    LocalVectors step = solver_.mixing_.stepFrom(state_.u, correction_);
    if (isExact || !(dotOfParts(rank_.comm, state_.residual, step) > 0)) step = correction_;
    const double initialWork = dotOfParts(rank_.comm, state_.residual, step);
    // So near the solution the step is right, and the work may be mostly round-off.
    if (change_ < roundOffPromise || !(initialWork > 0)) return moveIfValid(step);
    const LocalVectors start = state_.u;
    const double length = searchLine(
        [&](double trial) -> std::optional<double> {
          if (!evaluateAlong(start, step, trial)) return std::nullopt;
          const double work = dotOfParts(rank_.comm, state_.residual, step);
          return std::isfinite(work) ? std::optional(work) : std::nullopt;
        },
        initialWork);
    // After a step of a very different length, the earlier corrections and the matrix tell little.
    if (length < 0.5 || length > 2) {
      solver_.mixing_.clear();
      solver_.needsMatrix_ = true;
      lastSize_ = 0;
    }
    return length;
  }

  Outcome failure(const char* reason, const std::string& what) {
    SolveStatus& status = state_.status;
    status.converged = false;
    status.stopReason = reason;
    status.advice = concat(
        "the nonlinear iteration ", what, "; its last correction is ", std::setprecision(2),
        change_, reference_ != nullptr ? " of the step's change" : " of the solution's range",
        ", and is largest near ", placeOfLargest(rank_, correction_),
        refusal_.empty() ? "" : "; on the way, " + refusal_, "; try ",
        reference_ != nullptr ? "a shorter Analysis/Time Step"
                              : "an Initial Value nearer to the solution, smaller loads",
        ", or more Analysis/Maximum Nonlinear Iterations; and check that the flux keeps rising "
        "with gradu, and that a solution exists");
    return std::move(state_);
  }

  NewtonSolver& solver_;
  Model& model_;
  const OwnedPatches& rank_;
  const Residual& residualAt_;
  const LocalVectors* reference_;
  Outcome state_;
  /// What the iterate lacks of the Dirichlet data and of continuity, as long as it lacks any.
  std::optional<LocalVectors> missingData_;
  LocalVectors correction_;
  /// The correction's size relative to the solution, and relative to the correction before it.
  double change_ = 0;
  std::optional<double> contraction_;
  /// The size of that earlier correction, or 0 if it tells nothing of the rate.
  double lastSize_ = 0;
  int linearIterations_ = 0;
  /// Whether the latest correction comes from the matrix at its own iterate.
  bool isFresh_ = false;
  /// The latest complaint of a coefficient.
  std::string refusal_;
};

NewtonSolver::Outcome NewtonSolver::solve(const Residual& residual,
                                          const std::vector<LocalVectors>& guesses,
                                          const LocalVectors* reference) {
  Outcome outcome = Iteration(*this, residual, reference).run(guesses);
  tables_.acceptTrial();
  return outcome;
}

}  // namespace Ieti::Details
