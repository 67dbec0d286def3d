#pragma once

#include "Ieti_AnalysisContext.hpp"
#include "Ieti_HeatStage.hpp"
#include "Ieti_LinearSolver.hpp"
#include "Ieti_Solution.hpp"
#include "Ieti_SplineProblem.hpp"
#include "Ieti_TpetraAssembler.hpp"

namespace Ieti::Details {

/// The analysis K u = f of one linear problem, from its parameters to its results.
///
/// The constructor reads the geometry, discretizes, and chooses a strategy. A SplineProblem then
/// assembles, and a LinearSolver solves. All members but the accessors are collective.
class StaticAnalysis {
 public:
  explicit StaticAnalysis(AnalysisContext& context);
  StaticAnalysis(const StaticAnalysis&) = delete;
  StaticAnalysis& operator=(const StaticAnalysis&) = delete;

  /// Takes the fields of an input in which one has changed, and forgets what depended on that one.
  /// A change of the structure needs a new analysis.
  void replaceFields(const ProblemInput& input, Affects affects);
  /// Whether the materials have changed since the strategy was chosen, and no setup has begun.
  bool shouldPlanAgain() const { return hasNewMaterials_ && solver_->method() == nullptr; }

  /// Assembles and factors.
  void compute();
  /// `extraLoad` may be null.
  SolveStatus solve(const MultiVector* extraLoad);

  /// For a caller who iterates with the exported operators.
  Teuchos::RCP<MultiVector> rightHandSide();
  void recover(const MultiVector& x);

  /// Refuses if there is none yet.
  const Solution& solution() const;
  /// `asker` names the parameter or call in warnings.
  std::vector<Probe> probe(const std::vector<Point>& points, const std::string& asker);
  const Results& results();
  void writeOutput();

  const Discretization& discretization() const { return *discretization_; }
  LinearSolver& solver() { return *solver_; }
  const TpetraAssembler& tpetra();
  Simulation::Matrices matrices();

 private:
  /// Loads the domain and poses the problem on it. Returns the plan for a problem of that size.
  Plan discretizeDomain(const SolverOptions& options);
  PatchLoads& loads() { return problem_->patches().loads(); }
  void reportSizes() const;
  void noteChoices();
  /// Solves the heat problem, if there is one and it has changed.
  void updateTemperature();
  void includeHeatIn(SolveStatus& status) const;
  void assembleLoads(LocalVectors extra);
  void updateLoads();
  /// Replaces the patches' loads by their solutions.
  SolveStatus solveInPlace(LocalVectors& values, const Progress& progress, bool mayFallBack);
  std::vector<Point> totalsOf(const LocalVectors& solutions, std::vector<std::string>& warnings);
  void store(LocalVectors solutions, std::optional<SolveStatus> status);
  void warnAboutSolution(const std::vector<std::string>& messages);
  Results collectResults();
  void addEffort(Results& results) const;

  AnalysisContext& context_;
  Results::Seconds seconds_;
  std::unique_ptr<Discretization> discretization_;
  std::unique_ptr<SplineProblem> problem_;
  std::unique_ptr<LinearSolver> solver_;
  std::optional<TpetraAssembler> tpetra_;
  std::optional<SharedMesh> meshForHeat_;
  SolvedHeat heat_;
  bool hasNewMaterials_ = false;
  /// Whether the assembled loads are those of the present fields, without an extra load.
  bool hasLoads_ = false;
  std::optional<Solution> solution_;
  /// Empty if the caller has done the iterating.
  std::optional<SolveStatus> status_;
  std::optional<Results> results_;
};

}  // namespace Ieti::Details
