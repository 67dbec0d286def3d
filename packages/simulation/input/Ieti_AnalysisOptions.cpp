#include "Ieti_AnalysisOptions.hpp"

#include <cmath>

#include "Ieti_Ranges.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// In the order of the enumeration.
const std::vector<std::string> types{"Static", "Transient", "Modes"};
constexpr int maxSteps = 100'000'000;

}  // namespace

void declareAnalysis(ParameterList& list) {
  declareChoice(list, "Type", types,
                "Transient steps through time from t = 0. Modes finds the lowest eigenvalues of K "
                "x = lambda M x.");
  declareInt(list, "Modes", 6, 1, 10000,
             "So many of the lowest modes are found, the zeros of a free body included.");
  declareReal(list, "End Time", 0, 0, 1e50, "A transient analysis ends at this time.");
  declareReal(list, "Time Step", 0, 0, 1e50,
              "The steps have this length, or a little less if it does not divide End Time.");
  declareReal(list, "Output Interval", 0, 0, 1e50,
              "This is the time between the entries of the history and of the VTK series; 0 "
              "records every step.");
  declareChoice(
      list, "Scheme", {"Second Order", "Backward Euler"},
      "The second order is BDF2 in diffusion, and Newmark's trapezoidal rule in elasticity. "
      "Backward Euler is of first order, and damps all that its steps do not resolve.");
  declareInt(list, "Maximum Nonlinear Iterations", 50, 1, 100000,
             "A nonlinear problem, or one of its time steps, may take so many iterations.");
}

AnalysisOptions::AnalysisOptions(const ParameterList& list)
    : type(static_cast<AnalysisType>(indexOf(types, list.get<std::string>("Type")))),
      modes(list.get<int>("Modes")),
      nonlinearIterationLimit(list.get<int>("Maximum Nonlinear Iterations")),
      endTime(list.get<double>("End Time")),
      outputInterval(list.get<double>("Output Interval")),
      isBackwardEuler(list.get<std::string>("Scheme") == "Backward Euler") {
  if (type != AnalysisType::Transient) return;
  for (const char* name : {"End Time", "Time Step"})
    if (!(list.get<double>(name) > 0))
      refuse("Analysis/", name, ": a transient analysis needs a positive one");
  // A step that has been rounded to six digits still divides the end time.
  constexpr double rounding = 1e-5;
  const double ratio = endTime / list.get<double>("Time Step"), nearest = std::round(ratio);
  if (ratio > maxSteps)
    refuse("Analysis/Time Step: this makes ", ratio, " steps, more than the limit of ", maxSteps);
  steps =
      static_cast<int>(std::abs(ratio - nearest) <= rounding * ratio ? nearest : std::ceil(ratio));
  steps = std::max(steps, 1);
}

bool AnalysisOptions::isRecorded(int step) const {
  if (step == 0 || step == steps || outputInterval <= timeStep()) return true;
  const auto multiplesUpTo = [&](double position) {
    return std::floor(position * timeStep() / outputInterval);
  };
  return multiplesUpTo(step + 0.5) > multiplesUpTo(step - 0.5);
}

}  // namespace Ieti::Details
