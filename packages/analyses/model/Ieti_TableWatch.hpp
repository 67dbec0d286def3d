#pragma once

#include <map>

#include "Ieti_Collective.hpp"
#include "Ieti_Formula.hpp"

namespace Ieti::Details {

/// Finds out whether the solutions of a nonlinear problem take its tables beyond their ends. The
/// trials on the way to a solution do not count.
class TableWatch {
 public:
  explicit TableWatch(const FormulaEnvironment& environment) : environment_(environment) {}

  /// Forgets what has been evaluated so far.
  void beginTrial() const;
  /// Keeps what has been evaluated since then.
  void acceptTrial();
  /// Collective.
  std::vector<std::string> warnings(const Communicator& comm) const;

 private:
  const FormulaEnvironment& environment_;
  /// By the table's name.
  std::map<std::string, Interval> outside_;
};

}  // namespace Ieti::Details
