#include "Ieti_AccuracyOptions.hpp"

#include <limits>

#include "Ieti_KnotVector.hpp"
#include "Ieti_Ranges.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {

void declareAccuracy(ParameterList& list) {
  list.set("Estimate Error", false,
           "A static analysis estimates its discretization error in the energy norm.");
  declareReal(list, "Target Error", 0, 0, 1,
              "If it is positive, a static analysis refines the mesh until that estimate, relative "
              "to the solution, is below it.");
  declareInt(
      list, "Maximum Unknowns", 0, 0, std::numeric_limits<int>::max(),
      "Refinement makes no mesh with more unknowns than this. With 0, only memory limits it.");
}

AccuracyOptions::AccuracyOptions(const ParameterList& parameters) {
  const ParameterList& list = parameters.sublist("Discretization");
  target = list.get<double>("Target Error");
  const int most = list.get<int>("Maximum Unknowns");
  maxUnknowns = most > 0 ? most : HUGE_VAL;
  estimates = refines() || list.get<bool>("Estimate Error");
  if (!estimates) return;
  const char* path = refines() ? "Discretization/Target Error" : "Discretization/Estimate Error";
  if (const auto& type = parameters.sublist("Analysis").get<std::string>("Type"); type != "Static")
    refuse(path, ": is for static analyses, but Analysis/Type is ", type);
  if (list.get<int>("Degree") == maxDegree ||
      contains(list.get<IntArray>("Patch Degrees"), maxDegree) ||
      contains(list.get<IntArray>("Direction Degrees"), maxDegree))
    refuse(path, ": needs degrees below ", maxDegree);
}

}  // namespace Ieti::Details
