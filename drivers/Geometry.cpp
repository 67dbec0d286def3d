#include <iostream>

#include "Driver.hpp"
#include "Ieti_Array.hpp"
#include "Ieti_DomainSetup.hpp"
#include "Ieti_GismoWriter.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_Norms.hpp"
#include "Ieti_OutputFiles.hpp"
#include "Ieti_Picture.hpp"
#include "Ieti_ProblemSymbols.hpp"
#include "Ieti_Report.hpp"
#include "Ieti_TableInput.hpp"
#include "Ieti_Text.hpp"

using namespace Ieti::Details;
using namespace Ieti::Drivers;

namespace {

std::string sideNames(const std::vector<Side>& sides) {
  std::vector<std::string> names(sides.size());
  std::transform(sides.begin(), sides.end(), names.begin(),
                 [](const Side& side) { return side.name(); });
  return join(names, " ");
}

void describeCoupling(const Domain& domain, const InterfaceCoupling& coupling,
                      const Report& report) {
  std::vector<std::string> continuous, whole, nonmatching;
  continuous.reserve(coupling.continuous.size());
  for (const PatchInterface& interface : coupling.continuous)
    continuous.push_back(interface.first.name() + "=" + interface.second.name());
  for (const DgInterface& interface : coupling.dg)
    (interface.orientation ? whole : nonmatching)
        .push_back(interface.fluxSide.name() + "~" + interface.neighbour.name());
  if (!continuous.empty()) report.line("Interfaces", join(continuous, " "));
  if (!whole.empty()) report.line("Penalty", "whole sides: " + join(whole, " "));
  if (!nonmatching.empty())
    report.line("Penalty", "sides that touch but do not match: " + join(nonmatching, " "));
  std::vector<Side> partial;
  for (const Side& side : domain.boundarySides())
    if (domain.topology.kind(side) == SideKind::Partial) partial.push_back(side);
  if (!partial.empty()) report.line("In part", "boundary: " + sideNames(partial));
}

// The spaces decide how whole sides are coupled.
InterfaceCoupling couplingOf(const Communicator& comm, const Domain& domain,
                             const ParameterList& discretization) {
  const SpaceOptions options = makeSpaceOptions(discretization, domain);
  double knots = 0;
  for (int p = 0; p < domain.size(); ++p)
    for (int k = 0; k < domain.dimension(); ++k)
      knots += options.sizeOfBasis(domain, p, k).functions;
  requireMemory(comm, "Discretization", sizeof(double) * knots, "lower Subdivisions");
  return {domain, makeSpaces(domain, options), options.coupling};
}

void describe(const Domain& domain, const InterfaceCoupling& coupling, const Report& report) {
  const auto perDirection = [&](const char* separator, const auto& value) {
    std::vector<std::string> words(domain.dimension());
    for (int k = 0; k < domain.dimension(); ++k) words[k] = concat(value(k));
    return join(words, separator);
  };
  const Box box = domain.boundingBox();
  const std::vector<Side> boundary = domain.boundarySides();
  report.line("Domain",
              concat(domainText(domain), ", ",
                     counted(count(coupling.continuous) + count(coupling.dg), "interface"), ", ",
                     counted(static_cast<long long>(boundary.size()), "boundary side")));
  std::vector<std::string> ranges(domain.coordinates());
  for (int k = 0; k < domain.coordinates(); ++k)
    ranges[k] = concat("[", box.lower[k], ", ", box.upper[k], "]");
  report.line("Within", join(ranges, " x "));
  double measure = 0;
  for (int p = 0; p < domain.size(); ++p) measure += measureOf(domain, p);
  report.measure(domain.dimension(), measure, domain.connectedComponentCount());
  std::vector<Side> collapsed;
  for (int p = 0; p < domain.size(); ++p) {
    const Patch& patch = domain.patch(p);
    const JacobianStatistics& jacobian = domain.topology.jacobians[p];
    report.line(concat("Patch ", p),
                concat(patch.rational() ? "NURBS" : "B-spline", " of degree ",
                       perDirection(", ", [&](int k) { return patch.basis[k].degree; }), " with ",
                       perDirection(" x ", [&](int k) { return patch.size()[k]; }),
                       " control points, Jacobian ", jacobian.least, " to ", jacobian.greatest));
    for (int s = 0; s < 2 * domain.dimension(); ++s)
      if (domain.topology.kind({p, s}) == SideKind::Collapsed) collapsed.push_back({p, s});
  }
  describeCoupling(domain, coupling, report);
  report.periodicity(domain);
  report.line("Boundary", boundary.empty() ? "none" : sideNames(boundary));
  if (!collapsed.empty()) report.line("Collapsed", sideNames(collapsed));
  for (const auto& [name, sides] : domain.geometry.namedBoundaries)
    report.line("Name", quote(name) + " is " + sideNames(sides));
}

// Users draw a geometry to find out what its conditions should say, so a fault in those only warns.
std::vector<ProblemSymbols> symbolsOfProblems(const Communicator& comm, const Domain& domain,
                                              const ParameterList& parameters,
                                              std::vector<std::string>& warnings) {
  std::vector<ProblemSymbols> problems;
  try {
    const ParameterList& list = parameters.sublist("Problem");
    const ProblemInput first(list, loadTables(comm, list));
    for (const ProblemInput* input : {&first, first.heat().get()}) {
      if (input == nullptr || input->list().sublist(conditionsName).numParams() == 0) continue;
      Domain posed = domain;
      const Problem problem = splitAndPose(comm, posed, parameters, *input, warnings);
      problems.push_back(
          {input == &first ? "boundary conditions" : "heat problem", symbolsOf(posed, problem)});
    }
  } catch (const Ieti::InputError& error) {
    warnings.push_back(concat("the picture lacks conditions: ", error.what()));
  }
  return problems;
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<std::string> settings;
  std::string picture, converted;
  const Program program{
      "ieti-geometry",
      "Checks, describes, draws and converts a multipatch geometry.",
      "A geometry file, or a parameter list whose geometry is taken before its splits",
      {{"--picture", "FILE",
        "Draw it as PNG, with patch numbers, boundary sides as patch:side, supports and loads",
        &picture},
       {"--convert", "FILE", "Write it as G+Smo XML, with the complete topology", &converted},
       {"--set", "LIST/NAME=VALUE", "Override a parameter, such as Geometry/Extrusion Height",
        nullptr, &settings}}};
  return runProgram(argc, argv, program, [&](const CommPtr& comm, Input& input) {
    input.read(*comm);
    input.applySettings(settings);
    const ParameterList parameters = conformSimulationParameters(input.list);
    const ParameterList& list = parameters.sublist("Geometry");
    const auto onRoot = [&](const std::function<void()>& work) {
      collectively(
          *comm, comm->getRank() == 0 ? work : [] {});
    };
    onRoot([&] {
      for (const auto& [option, path] :
           {std::pair("--picture", picture), std::pair("--convert", converted)}) {
        if (path.empty()) continue;
        checkWritable(path, option);
        if (isSameFile(path, input.path) || isSameFile(path, list.get<std::string>("File")))
          refuse(option, ": ", path, " is an input of this run");
      }
      if (!picture.empty() && isSameFile(picture, converted))
        refuse("--convert: ", converted, " is named for the picture too");
    });
    const Domain domain = loadDomain(*comm, list);
    printWarnings(*comm, program, domain.geometry.warnings);
    const InterfaceCoupling coupling =
        couplingOf(*comm, domain, parameters.sublist("Discretization"));
    std::vector<Side> fluxSides(coupling.dg.size());
    std::transform(coupling.dg.begin(), coupling.dg.end(), fluxSides.begin(),
                   [](const DgInterface& interface) { return interface.fluxSide; });
    fluxSides.erase(std::unique(fluxSides.begin(), fluxSides.end()), fluxSides.end());
    std::vector<std::string> warnings;
    const auto problems = picture.empty() ? std::vector<ProblemSymbols>()
                                          : symbolsOfProblems(*comm, domain, parameters, warnings);
    printWarnings(*comm, program, warnings);
    onRoot([&] {
      describe(domain, coupling, Report(&std::cout));
      OutputFiles files;
      if (!picture.empty())
        files.write(picture, [&](std::ostream& out) {
          drawGeometry(domain, fluxSides, problems).writePng(out);
        });
      if (!converted.empty())
        files.write(converted, [&](std::ostream& out) { writeGismo(domain, out); });
      files.commit();
    });
    return Solved;
  });
}
