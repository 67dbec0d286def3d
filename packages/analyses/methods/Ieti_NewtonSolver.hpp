#pragma once

#include "Ieti_AndersonMixing.hpp"
#include "Ieti_Model.hpp"
#include "Ieti_TableWatch.hpp"

namespace Ieti::Details {

/// Newton's method for residual(u) = 0, damped by a line search.
///
/// Its matrix is the model's at the iterate, so the symbolic setup is kept. That is the derivative
/// of the residual, but for the unsymmetric part that a diffusion in u has. Anderson's mixing makes
/// up for that part, and for a matrix that is out of date.
class NewtonSolver {
 public:
  /// From one time step to the next the matrix changes little, and a factorization can serve many.
  enum class Matrix { Renewed, KeptWhileItServes };
  /// The solver must have been computed.
  NewtonSolver(Model& model, Matrix matrix)
      : model_(model),
        matrix_(matrix),
        mixing_(model.rank().comm),
        tables_(model.context().input.environment()) {}

  /// What a function leaves of the loads of all functions. That function is the model's iterate
  /// then.
  using Residual = std::function<LocalVectors(const LocalVectors& u)>;
  struct Outcome {
    /// The last iterate, which is also that of the last call of the Residual, and of the model.
    LocalVectors u, residual{};
    SolveStatus status = emptyStatus();
  };
  /// Starts from the first of the guesses at which the coefficients are valid. Those need not have
  /// the Dirichlet data. The error is judged against the change from `reference`, or if that is
  /// null against the range of u. Collective.
  Outcome solve(const Residual& residual, const std::vector<LocalVectors>& guesses,
                const LocalVectors* reference);

  /// The linear solves of all calls.
  int iterations() const { return iterations_; }
  /// About the tables, for the solutions of all calls. Collective.
  std::vector<std::string> warnings() const { return tables_.warnings(model_.rank().comm); }

 private:
  class Iteration;

  Model& model_;
  const Matrix matrix_;
  AndersonMixing mixing_;
  TableWatch tables_;
  int iterations_ = 0;
  bool needsMatrix_ = false;
};

}  // namespace Ieti::Details
