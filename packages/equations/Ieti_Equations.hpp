// The equations that Ieti knows. A new one is a file like Ieti_Diffusion.cpp, and a line below.
#pragma once

#include "Ieti_ProblemInput.hpp"

namespace Ieti::Details {

struct EquationKind {
  std::string name;
  /// Adds its own entries to the valid "Problem" list.
  void (*declare)(ParameterList&);
  /// An entry that is a formula, with what depends on it and what it may depend on.
  struct FormulaEntry {
    std::string name;
    Affects affects;
    int dependences = OnTime;
  };
  std::vector<FormulaEntry> formulas;
  /// Refuses a domain or data that do not suit it. The exact solution is left to the caller.
  std::shared_ptr<Equation> (*make)(const ProblemInput&, const Domain&);
};

template <class Kind>
std::shared_ptr<Equation> makeEquation(const ProblemInput& input, const Domain& domain) {
  return std::make_shared<Kind>(input, domain);
}

EquationKind diffusionKind();
EquationKind elasticityKind();

/// The first is the default.
inline std::vector<EquationKind> equationKinds() { return {diffusionKind(), elasticityKind()}; }

}  // namespace Ieti::Details
