#pragma once

#include <ostream>

#include "Ieti_InterfaceCoupling.hpp"
#include "Ieti_Results.hpp"

namespace Ieti::Details {

/// The readable account of a run, line by line as it happens. Without a stream it is silent.
class Report {
 public:
  explicit Report(std::ostream* out) : out_(out) {}

  void line(const std::string& label, const std::string& text) const;
  void iteration(int number, double residual) const;
  void outcome(const SolveStatus& status) const;
  /// `change` is relative to the solution, and `stepLength` is the part of it that was taken.
  void nonlinearIteration(int number, double change, double stepLength, int linearIterations) const;
  void nonlinearOutcome(const SolveStatus& status, int nonlinearIterations) const;
  void eigensolverStep(int number, int iterations) const;
  void refinement(int number, const MeshResult& mesh) const;
  void timeStep(int number, int steps, double time, double secondsLeft) const;
  void periodicity(const Domain& domain) const;
  /// It prints nothing if all interfaces are continuous.
  void coupling(const InterfaceCoupling& coupling) const;
  void measure(int dimension, double value, int pieces) const;
  /// The measure of a body of revolution is a volume.
  void summary(const Results& results, bool isAxisymmetric) const;
  /// The outcome of a heat problem that gives a temperature.
  void heat(const Results& results) const;

 private:
  std::ostream* out_;
};

/// "degree 3", "degrees 2 to 4"
std::string degreesText(const std::vector<PatchSpace>& spaces);
/// "ring.g2: 4 patches in 2D"
std::string domainText(const Domain& domain);

}  // namespace Ieti::Details
