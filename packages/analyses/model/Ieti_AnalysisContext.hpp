#pragma once

#include "Ieti_AnalysisOptions.hpp"
#include "Ieti_ExportedOperators.hpp"
#include "Ieti_ProblemInput.hpp"
#include "Ieti_Report.hpp"
#include "Ieti_Simulation.hpp"
#include "Ieti_StoredSolution.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {

/// A simulation's warnings. Some hold only for its latest solution, and go when that is replaced.
class Warnings {
 public:
  /// A message that is added to this list stays.
  std::vector<std::string>& list() { return all_; }

  void addForSolution(const std::vector<std::string>& messages) {
    const auto known = static_cast<ptrdiff_t>(all_.size());
    addNew(messages, all_);
    ofSolution_.insert(ofSolution_.end(), all_.begin() + known, all_.end());
  }
  void forgetSolution() { remove(std::exchange(ofSolution_, {})); }
  void remove(const std::vector<std::string>& messages) {
    eraseIf(all_, [&](const std::string& message) { return contains(messages, message); });
  }

 private:
  std::vector<std::string> all_, ofSolution_;
};

/// What a second problem takes over from the first, so that both have the same spaces; or a refined
/// model from the last.
struct SharedMesh {
  /// Before its splits, and before any condition has joined its sides.
  Domain domain;
  SpaceOptions spaces{};
};

/// What a Simulation keeps for its analyses. It outlives each of them.
struct AnalysisContext {
  Report report() const { return Report(comm->getRank() == 0 ? out.get() : nullptr); }

  CommPtr comm;
  Teuchos::RCP<std::ostream> out;
  /// The conformed parameters, and the same with the choices that Auto has made.
  ParameterList given, used;
  ProblemInput input;
  /// A transient analysis asks these after each step, unless they are empty.
  Simulation::StepCallback stepCallback;
  std::function<bool()> isInterrupted;
  /// The patches of setPatches, if it has been called.
  std::optional<Multipatch> patches;
  /// The operators that the caller has taken since the parameters were set.
  ExportedOperators exported;
  Warnings warnings;
  bool expectsOneLoad = false;
  /// Whether Simulation::solve is running, so that any call comes from the step callback.
  bool isSolving = false;
  /// If it is set, it takes the place of the parameters of the geometry and the spaces.
  std::shared_ptr<const SharedMesh> mesh;
  /// During a refinement, the solution on the last mesh. A static analysis starts from it.
  std::optional<StoredSolution> start;
};

}  // namespace Ieti::Details
