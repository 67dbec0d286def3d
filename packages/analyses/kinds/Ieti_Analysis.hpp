#pragma once

#include <memory>

#include "Ieti_Model.hpp"

namespace Ieti::Details {

class HeatStage;

/// One way to solve a Model, from its parameters to its results. All members but the accessors are
/// collective.
class Analysis {
 public:
  virtual ~Analysis();

  /// Assembles and factors.
  virtual void compute();
  /// The solver must have been computed.
  virtual SolveStatus solve() = 0;

  /// See Model::replaceFields. A change within the heat problem goes on to that.
  void replaceFields(const ProblemInput& input, Affects affects);
  /// For a refinement. These two cover the heat problem as well.
  std::vector<NewKnot> missingKnots();
  std::vector<ErrorEstimate> estimates();
  void setRefinements(std::vector<MeshResult> meshes) { refinements_ = std::move(meshes); }

  const Results& results();
  void writeOutput();
  /// As PNG.
  std::string picture(bool ofAllModes);
  Simulation::Matrices matrices();

  Model& model() { return model_; }

 protected:
  explicit Analysis(AnalysisContext& context);

  /// Adds what only this analysis knows.
  virtual void addTo(Results&) {}
  virtual Illustrations illustrations();

  Model model_;
  /// Null unless a heat problem gives the temperature.
  std::unique_ptr<HeatStage> heat_;

 private:
  std::vector<MeshResult> refinements_;
};

/// The analysis that a context's parameters ask for.
std::unique_ptr<Analysis> makeAnalysis(AnalysisContext& context);

}  // namespace Ieti::Details
