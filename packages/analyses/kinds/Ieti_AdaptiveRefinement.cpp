#include "Ieti_AdaptiveRefinement.hpp"

#include <Kokkos_Timer.hpp>
#include <iomanip>
#include "Ieti_Memory.hpp"
#include "Ieti_MeshRefinement.hpp"
#include "Ieti_RefinementHistory.hpp"
#include "Ieti_StopReasons.hpp"

namespace Ieti::Details {
namespace {

std::string brief(double x) { return concat(std::setprecision(2), x); }

std::vector<SpanValues> sumBySpan(const std::vector<ErrorEstimate>& estimates) {
  std::vector<SpanValues> sums = estimates[0].bySpan;
  for (size_t j = 1; j < estimates.size(); ++j)
    for (size_t p = 0; p < sums.size(); ++p)
      for (int k = 0; k < 3; ++k) addScaled(1, estimates[j].bySpan[p][k], sums[p][k]);
  return sums;
}

void addSeconds(const Results::Seconds& more, Results::Seconds& sums) {
  using Seconds = Results::Seconds;
  for (auto phase : {&Seconds::geometry, &Seconds::assembly, &Seconds::setup, &Seconds::solve,
                     &Seconds::estimate})
    sums.*phase += more.*phase;
}

class AdaptiveRefinement {
 public:
  // While it lives, the models print nothing.
  AdaptiveRefinement(AnalysisContext& context, std::unique_ptr<Analysis>& analysis)
      : context_(context),
        analysis_(analysis),
        accuracy_(context.given),
        report_(context.report()),
        out_(std::exchange(context.out, Teuchos::null)) {}
  ~AdaptiveRefinement() {
    context_.out = out_;
    context_.start.reset();
  }
  AdaptiveRefinement(const AdaptiveRefinement&) = delete;
  AdaptiveRefinement& operator=(const AdaptiveRefinement&) = delete;

  SolveStatus run() {
    report_.line("Refine", concat("to a discretization error of ", accuracy_.target));
    try {
      do {
        resolveData();
        solve();
      } while (status_.converged && needsFinerMesh() && refine());
      if (!status_.converged && context_.start)
        goBack("the solver did not converge on the next mesh: " + status_.advice);
    } catch (const TooLargeError&) {
      goBack("the next mesh would not fit into memory");
    } catch (const Error& error) {
      if (!context_.start) throw;
      goBack(concat("the solver failed on the next mesh: ", error.what()));
    }
    return finish();
  }

 private:
  Model& model() { return analysis_->model(); }
  const Discretization& discretization() { return model().discretization(); }
  MeshRefinement refinement() {
    return {discretization().spaces, discretization().coupling, discretization().options.coupling};
  }
  double maxFunctions() { return accuracy_.maxUnknowns / discretization().problem.components(); }
  double functions() { return functionsOf(basesOf(discretization().spaces)); }
  bool isFiner(const std::vector<TensorBasis>& bases) { return functionsOf(bases) > functions(); }

  // The old model goes first, to make room.
  void useMesh(std::shared_ptr<const SharedMesh> mesh) {
    if (analysis_) addSeconds(model().allSeconds(), seconds_);
    analysis_.reset();
    context_.mesh = std::move(mesh);
    analysis_ = makeAnalysis(context_);
  }

  void useBases(std::vector<TensorBasis> bases) {
    auto mesh = std::make_shared<SharedMesh>(*model().mesh());
    mesh->spaces.bases = std::move(bases);
    useMesh(std::move(mesh));
  }

  // No estimate can see what the quadrature misses, so this comes before the solve. A small feature
  // takes a few knots in each round. A thin one that crosses the knots doubles them, without end.
  void resolveData() {
    constexpr int mostRounds = 12;
    constexpr double cheapFunctions = 3e4;
    for (int round = 0; round < mostRounds; ++round) {
      const std::vector<NewKnot> knots = analysis_->missingKnots();
      isResolved_ = knots.empty();
      if (isResolved_) return;
      std::vector<TensorBasis> bases = refinement().withKnots(knots);
      isResolved_ = !isFiner(bases);
      const double needed = functionsOf(bases);
      const bool isEndless = round > 1 && needed > std::max(cheapFunctions, 2 * functions());
      if (isResolved_ || isEndless || needed > maxFunctions()) return;
      useBases(std::move(bases));
    }
  }

  void solve() {
    if (!model().solver().isComputed()) analysis_->compute();
    status_ = analysis_->solve();
    if (!status_.converged) return;
    estimates_ = analysis_->estimates();
    const ErrorEstimate& worst =
        bestOf(estimates_, [](const ErrorEstimate& estimate) { return estimate.total; });
    const MeshResult mesh{discretization().numbering.totalCount(), std::sqrt(worst.total),
                          status_.iterations, maxAll(*context_.comm, timer_.seconds())};
    timer_.reset();
    history_.add(mesh, worst);
    report_.refinement(count(history_.meshes()), mesh);
  }

  // If it cannot be had, this notes why.
  bool needsFinerMesh() {
    constexpr double leastBytesPerUnknown = 300, cheapUnknowns = 1e5;
    constexpr int mostMeshes = 40;
    const MeshResult& mesh = history_.meshes().back();
    if (mesh.discretizationError <= accuracy_.target) {
      if (!isResolved_)
        obstacle_ = "the mesh does not resolve the data, so the true error may be larger";
      return false;
    }
    const double needed = static_cast<double>(mesh.unknowns) > cheapUnknowns
                              ? history_.unknownsFor(accuracy_.target)
                              : 0;
    if (history_.isErrorStuck())
      obstacle_ =
          "finer elements do not lower it, so the energy seems to be infinite, as under a force or "
          "a support at a point, or where Dirichlet values jump";
    else if (!fitsInMemory(*context_.comm,
                           leastBytesPerUnknown * needed / context_.comm->getSize()))
      obstacle_ = concat("it falls so slowly that the target would take about ", brief(needed),
                         " unknowns, more than fit into memory");
    else if (count(history_.meshes()) == mostMeshes)
      obstacle_ = concat(mostMeshes, " meshes have not been enough");
    return obstacle_.empty();
  }

  // It aims below the target, since a near miss would cost another solve of the full size.
  bool refine() {
    constexpr double aim = 0.6, leastGrowth = 1.1;

    std::vector<TensorBasis> bases =
        refinement().toward(std::pow(aim * accuracy_.target, 2),
                            {sumBySpan(estimates_), history_.singularDecay()}, maxFunctions());
    if (!isFiner(bases) || maxFunctions() < leastGrowth * functions()) {
      obstacle_ = maxFunctions() < 2 * functions()
                      ? "a finer mesh would exceed Maximum Unknowns"
                      : "the elements there cannot get smaller in double precision";
      return false;
    }
    solvedMesh_ = model().mesh();

    context_.start.emplace(context_.comm, model().solution());
    useBases(std::move(bases));
    return true;
  }

  // Solves once more on the last mesh that has had a solution, or else on the first.
  void goBack(std::string obstacle) {
    obstacle_ = std::move(obstacle);
    useMesh(solvedMesh_);
    analysis_->compute();
    status_ = analysis_->solve();
  }

  SolveStatus finish() {
    addSeconds(seconds_, model().seconds());
    analysis_->setRefinements(history_.meshes());
    context_.out = out_;
    model().reportSpaces();
    if (obstacle_.empty() || !status_.converged) return status_;
    const std::string outcome =
        history_.meshes().empty()
            ? ""
            : concat("the error is ", brief(history_.meshes().back().discretizationError),
                     ", and largest at ",
                     history_.worstPlace(discretization().domain.coordinates()), "; ");
    status_.converged = false;
    status_.stopReason = StopReason::targetMissed;
    status_.advice = concat("Discretization/Target Error: ", accuracy_.target,
                            " is missed: ", outcome, obstacle_);
    model().setStatus(status_);
    model().warnAboutSolution({status_.advice});
    return status_;
  }

  AnalysisContext& context_;
  std::unique_ptr<Analysis>& analysis_;
  const AccuracyOptions accuracy_;
  const Report report_;
  const Teuchos::RCP<std::ostream> out_;
  std::shared_ptr<const SharedMesh> solvedMesh_ = model().mesh();

  SolveStatus status_;
  std::vector<ErrorEstimate> estimates_;
  bool isResolved_ = true;
  RefinementHistory history_;
  /// Why the target is missed, or nothing.
  std::string obstacle_;
  Kokkos::Timer timer_;
  /// Those of the models that are gone.
  Results::Seconds seconds_;
};

}  // namespace

SolveStatus refineToTarget(AnalysisContext& context, std::unique_ptr<Analysis>& analysis) {
  return AdaptiveRefinement(context, analysis).run();
}

}  // namespace Ieti::Details
