// libFuzzer harness for every reader; docs/development.md says how to run it. An input is read as
// what its content makes it, and a formula if it starts with "=". Only InputError may come out.
#include <cstdint>

#include "Ieti_Errors.hpp"
#include "Ieti_Formula.hpp"
#include "Ieti_Generators.hpp"
#include "Ieti_GeometryReader.hpp"
#include "Ieti_InterfaceCoupling.hpp"
#include "Ieti_Numbering.hpp"
#include "Ieti_SimulationParameters.hpp"

using namespace Ieti::Details;

namespace {

void useGeometry(const TextFile& file) {
  const Domain domain(readGeometry(file));
  Problem problem = ProblemInput(conformSimulationParameters({}).sublist("Problem")).on(domain);
  problem.sides.resize(6 * static_cast<size_t>(domain.size()));
  const std::vector<PatchSpace> spaces = makeSpaces(domain, {2, 2, false, true, 0});
  const InterfaceCoupling coupling(domain, spaces, CouplingChoice::Auto);
  const Numbering numbering(domain, spaces, coupling.continuous, problem);
  for (int p = 0; p < domain.size(); ++p)
    for (long long id : numbering.ids(p))
      if (id >= numbering.totalCount()) std::abort();
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string bytes(data, data + size);
  try {
    if (size > 0 && bytes[0] == '=') {
      makeFormula("formula", bytes.substr(1), {true, OnTime + OnSolution})
          ->evaluate({0.3, 0.4, 0.5}, 1);
    } else if (const TextFile file("input", bytes); isParameterFile(file)) {
      ProblemInput(conformSimulationParameters(readParameterFile(file).list).sublist("Problem"))
          .on(Domain(makeGrid({1, 1, 0}, 0)));
    } else {
      useGeometry(file);
    }
  } catch (const Ieti::InputError&) {
    return 0;
  }
  return 0;
}
