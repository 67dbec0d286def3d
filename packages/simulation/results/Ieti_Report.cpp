#include "Ieti_Report.hpp"

#include <iomanip>

#include "Ieti_Memory.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {

namespace {

std::string valuesText(const std::vector<double>& values) {
  if (!values.empty() && std::isnan(values[0])) return "none";
  const auto words = mapped(values, [](double value) { return concat(value); });
  return values.size() == 1 ? words[0] : "(" + join(words) + ")";
}

}  // namespace

std::string domainText(const Domain& domain) {
  return concat(
      domain.geometry.source, ": ", counted(domain.size(), "patch", "patches"),
      domain.surface() ? " of a surface in space" : concat(" in ", domain.dimension(), "D"));
}

void Report::periodicity(const Domain& domain) const {
  for (const auto& [motion, pairs] : domain.topology.periodicPairs)
    line("Periodic", concat(counted(pairs, "pair"), " of sides, under ", motion));
}

std::string degreesText(const std::vector<PatchSpace>& spaces) {
  std::vector<int> degrees;
  for (const PatchSpace& space : spaces)
    for (int k = 0; k < space.dimension(); ++k) degrees.push_back(space.basis[k].degree);
  const int least = minOf(degrees), greatest = maxOf(degrees);
  return least == greatest ? concat("degree ", least) : concat("degrees ", least, " to ", greatest);
}

void Report::coupling(const InterfaceCoupling& coupling) const {
  if (!coupling.dg.empty())
    line("Coupling",
         concat(counted(static_cast<long long>(coupling.continuous.size()), "pair"),
                " of sides continuous, ", coupling.dg.size(), " by discontinuous Galerkin"));
}

void Report::measure(int dimension, double value, int pieces) const {
  line("Measure", concat(dimension == 2 ? "area " : "volume ", std::setprecision(10), value,
                         ", in ", counted(pieces, "connected component")));
}

void Report::line(const std::string& label, const std::string& text) const {
  if (out_ != nullptr) *out_ << concat(std::left, std::setw(11), label, text) << std::endl;
}

void Report::iteration(int number, double residual) const {
  const int every = number <= 10 ? 2 : number <= 100 ? 10 : 100;
  if (number > 0 && number % every == 0)
    line("", concat("iteration ", std::setw(4), number, "   residual ", std::scientific,
                    std::setprecision(1), residual));
}

void Report::nonlinearIteration(int number, double change, double stepLength,
                                int linearIterations) const {
  line("",
       concat("iteration ", std::setw(4), number, "   change ", std::scientific,
              std::setprecision(1), change, "   ", counted(linearIterations, "linear iteration"),
              stepLength == 1 ? "" : concat(std::setprecision(2), ", step length ", stepLength)));
}

void Report::nonlinearOutcome(const SolveStatus& status, int nonlinearIterations) const {
  line("", concat(status.converged ? "converged in " : "NOT converged after ",
                  counted(nonlinearIterations, "nonlinear iteration"), ", with ",
                  counted(status.iterations, "linear one")));
}

void Report::eigensolverStep(int number, int iterations) const {
  if (number % 5 == 0)
    line("", concat("block ", std::setw(4), number, "   ", counted(iterations, "iteration"),
                    " so far"));
}

void Report::refinement(int number, const MeshResult& mesh) const {
  line("", concat("mesh ", std::setw(2), number, std::setw(11), mesh.unknowns, " unknowns   error ",
                  std::scientific, std::setprecision(1), mesh.discretizationError, "   ",
                  counted(mesh.iterations, "iteration")));
}

void Report::timeStep(int number, int steps, double time, double secondsLeft) const {
  constexpr double minute = 60, hour = 3600;
  const std::string left = secondsLeft < 2 * minute ? concat(std::lround(secondsLeft), " s")
                           : secondsLeft < 2 * hour
                               ? concat(std::lround(secondsLeft / minute), " min")
                               : concat(std::fixed, std::setprecision(1), secondsLeft / hour, " h");
  line("", concat("step ", std::setw(count(concat(steps))), number, " of ", steps, "   t = ", time,
                  secondsLeft < 1 ? "" : "   about " + left + " left"));
}

void Report::outcome(const SolveStatus& status) const {
  const auto brief = [](double x) { return concat(std::scientific, std::setprecision(1), x); };
  std::string text = status.converged ? "converged in " : "NOT converged after ";
  text += counted(status.iterations, "iteration");
  if (!status.residualHistory.empty()) text += ", residual " + brief(status.residualHistory.back());
  if (status.errorEstimate) text += ", error estimate " + brief(*status.errorEstimate);
  if (status.conditionEstimate)
    text += concat(", condition estimate ", std::setprecision(4), *status.conditionEstimate);
  line("", text);
}

void Report::heat(const Results& results) const {
  const SolveStatus status = results.status.value_or(SolveStatus());
  line("Heat", concat(counted(results.dofs.total, "unknown"), ", ", results.method, ", ",
                      status.converged ? "converged in " : "NOT converged after ",
                      counted(status.iterations, "iteration")));
  if (results.discretizationError)
    line("", concat("discretization error ", std::scientific, std::setprecision(1),
                    *results.discretizationError));
  for (const auto& [name, total] : results.boundaryTotals)
    line("", concat("total on ", quote(name), ": ", valuesText(total)));
}

void Report::summary(const Results& results, bool isAxisymmetric) const {
  measure(isAxisymmetric ? 3 : results.dimension, results.measure, results.pieces);
  for (size_t k = 0; k < results.eigenvalues.size(); ++k)
    line(k == 0 ? "Modes" : "",
         concat(std::setw(3), k + 1, "   eigenvalue ", std::setprecision(8), std::left,
                std::setw(16), results.eigenvalues[k],
                results.frequencies.empty()
                    ? ""
                    : concat(std::setprecision(8), "frequency ", results.frequencies[k])));
  if (!results.history.empty()) line("Time", concat(results.history.back().time));
  line("Solution",
       concat(std::setprecision(10), "energy ", results.energy, ", L2 norm ", results.l2Norm));
  if (results.discretizationError)
    line("Estimate", concat("discretization error ", std::scientific, std::setprecision(1),
                            *results.discretizationError, " in the energy norm, relatively"));
  if (results.l2Error)
    line("Errors", concat(std::scientific, std::setprecision(4), "L2 ", *results.l2Error,
                          ", H1 seminorm ", *results.h1SeminormError));
  for (const auto& [name, total] : results.boundaryTotals)
    line("Total", concat("on ", quote(name), ": ", valuesText(total)));
  for (const auto& [point, values] : results.probes) {
    const auto parts = mapped(
        values, [](const auto& named) { return named.first + " " + valuesText(named.second); });
    line("Probe", concat("at ", pointText(point, point[2] == 0 ? results.dimension : 3), ": ",
                         values.begin()->second.empty() ? "outside the domain" : join(parts)));
  }
  const Results::Seconds& seconds = results.seconds;
  line("Seconds", concat(std::fixed, std::setprecision(3), "assembly ", seconds.assembly,
                         ", setup ", seconds.setup, ", solve ", seconds.solve,
                         results.discretizationError ? concat(std::fixed, std::setprecision(3),
                                                              ", estimate ", seconds.estimate)
                                                     : "",
                         ", total ", seconds.total));
  line("Memory", formatBytes(1e6 * results.peakMemoryMb) + " at the peak" +
                     (results.ranks > 1 ? " of the largest rank" : ""));
}

}  // namespace Ieti::Details
