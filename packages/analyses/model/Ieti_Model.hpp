#pragma once

#include <Kokkos_Timer.hpp>

#include "Ieti_AccuracyOptions.hpp"
#include "Ieti_AnalysisContext.hpp"
#include "Ieti_ErrorEstimate.hpp"
#include "Ieti_FreeUnknowns.hpp"
#include "Ieti_LinearSolver.hpp"
#include "Ieti_Output.hpp"
#include "Ieti_ResolutionCheck.hpp"
#include "Ieti_Solution.hpp"
#include "Ieti_SplineProblem.hpp"
#include "Ieti_StopReasons.hpp"
#include "Ieti_TpetraAssembler.hpp"

namespace Ieti::Details {

/// What every analysis works on: the discretized problem, the solver for its matrix K + factor M,
/// and the latest solution with its results.
///
/// The constructor reads the geometry, discretizes, and chooses a strategy. A SplineProblem then
/// assembles, and a LinearSolver solves. All members but the accessors are collective.
class Model {
 public:
  explicit Model(AnalysisContext& context);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  /// While it lives, all time that no other phase counts goes to the solve.
  class Remainder {
   public:
    explicit Remainder(Model& model) : model_(model), counted_(model.countedSeconds()) {}
    ~Remainder() {
      model_.seconds_.solve += timer_.seconds() - (model_.countedSeconds() - counted_);
    }
    Remainder(const Remainder&) = delete;
    Remainder& operator=(const Remainder&) = delete;

   private:
    Model& model_;
    const double counted_;
    const Kokkos::Timer timer_;
  };

  AnalysisContext& context() const { return context_; }
  const AnalysisOptions& options() const { return options_; }
  const Discretization& discretization() const { return *discretization_; }
  const Equation& equation() const { return discretization_->equation(); }
  const OwnedPatches& rank() const { return problem_->patches().rank(); }
  PatchSystems& patches() { return problem_->patches(); }
  const SplineProblem& problem() const { return *problem_; }
  LinearSolver& solver() { return *solver_; }
  Results::Seconds& seconds() { return seconds_; }
  const AccuracyOptions& accuracy() const { return accuracy_; }
  /// Null unless there is a heat problem or a Target Error.
  const std::shared_ptr<const SharedMesh>& mesh() const { return mesh_; }
  bool showsMesh() const { return context_.given.sublist("Output").get<bool>("Show Mesh"); }
  double tolerance() const { return solver_->configuration().krylov.tolerance(); }
  const FreeUnknowns& unknowns();
  const TpetraAssembler& tpetra();

  /// Takes the fields of an input in which one has changed, and forgets what depended on that one.
  /// A change of the structure needs a new model.
  void replaceFields(const ProblemInput& input, Affects affects);
  /// It counts the replacements that have changed the loads or the matrices.
  int revision() const { return revision_; }
  /// Whether the materials have changed since the strategy was chosen, and no setup has begun.
  bool shouldPlanAgain() const { return hasNewMaterials_ && solver_->method() == nullptr; }

  /// What the mesh misses of the present fields. Its warnings replace those of earlier ones.
  const Resolution& resolution();
  /// The report's lines on the spaces and the strategy.
  void reportSpaces() const;
  /// The time so far, on this rank.
  Results::Seconds allSeconds() const;

  /// These three say at which time, solution and temperatures the fields are taken.
  void setTime(double time) const { context_.input.setTime(time); }
  void setIterate(LocalVectors coefficients);
  void clearIterate();
  void setTemperatures(std::map<int, std::vector<double>> byPatch);

  /// Assembles and factors. The second leaves out the report's lines, for an analysis that does so
  /// again and again.
  void compute();
  void recompute();

  /// Replaces the loads of the patches' unknowns by the solutions. The second is for residuals.
  SolveStatus solveInPlace(LocalVectors& values, const Progress& progress, bool mayFallBack,
                           std::optional<LocalVectors> guess = {});
  SolveStatus solveForCorrections(const std::vector<LocalVectors*>& columns,
                                  const CorrectionGoal& goal);

  /// The status is empty if the caller has done the iterating.
  void store(Solution solution, std::optional<SolveStatus> status);
  bool hasSolution() const { return solution_.has_value(); }
  void forgetSolution();
  /// Gives the stored solution another status.
  void setStatus(const SolveStatus& status);
  /// Refuses if there is none yet.
  const Solution& solution() const;
  /// The error of the stored solution, if the parameters ask for it and the solver has converged.
  /// The caller may know the solution's norms.
  const std::optional<ErrorEstimate>& estimate(const std::optional<Solution::Norms>& norms = {});
  /// For a solution whose loads are not the problem's own.
  void forgoEstimate() { mayEstimate_ = false; }
  void warnAboutSolution(const std::vector<std::string>& messages);
  std::vector<Point> probePoints() const;
  /// `asker` names the parameter or call in warnings.
  std::vector<Probe> probe(const std::vector<Point>& points, const std::string& asker);
  std::map<std::string, Simulation::Samples> sample(const std::vector<Point>& points,
                                                    bool onlyValue);
  /// They are kept until the solution changes. `complete` adds what only the analysis knows.
  const Results& results(const std::function<void(Results&)>& complete);
  /// The parameters of the results file.
  ParameterList parametersToReplay() const;
  void writeOutput(const Results& results, const Illustrations& illustrations);

 private:
  /// Loads the domain and poses the problem on it. Returns the plan for a problem of that size.
  Plan discretizeDomain(const SolverOptions& options);
  /// The input as this analysis sees it.
  ProblemInput posed(const ProblemInput& input) const;
  double countedSeconds() const;
  void reserveMemory();
  void reportDomain() const;
  void noteChoices();
  Results collectResults();
  void addEffort(Results& results) const;

  AnalysisContext& context_;
  const AnalysisOptions options_;
  const AccuracyOptions accuracy_;
  Results::Seconds seconds_;
  std::unique_ptr<Discretization> discretization_;
  std::unique_ptr<SplineProblem> problem_;
  std::unique_ptr<LinearSolver> solver_;
  std::optional<TpetraAssembler> tpetra_;
  std::optional<FreeUnknowns> unknowns_;
  std::shared_ptr<const SharedMesh> mesh_;
  /// What the mesh misses, and the revision for which that holds.
  Resolution resolution_;
  int revisionOfResolution_ = -1;
  /// The part of it that new loads do not change.
  std::optional<Resolution> resolutionOfModuli_;
  int revision_ = 0;
  bool hasNewMaterials_ = false, reportsSetup_ = true;
  std::optional<Solution> solution_;
  std::optional<SolveStatus> status_;
  std::optional<Results> results_;
  std::optional<ErrorEstimate> estimate_;
  bool mayEstimate_ = false;
};

/// Adds the status of one more solve to that of all so far.
void accumulate(const SolveStatus& next, SolveStatus& all);
/// The status of no solves.
inline SolveStatus emptyStatus() { return {true, 0, {}, {}, StopReason::tolerance}; }

}  // namespace Ieti::Details
