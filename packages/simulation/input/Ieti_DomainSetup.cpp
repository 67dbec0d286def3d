#include "Ieti_DomainSetup.hpp"

#include "Ieti_Axisymmetry.hpp"
#include "Ieti_Generators.hpp"
#include "Ieti_GeometryReader.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_PlaceSelection.hpp"
#include "Ieti_RankLoop.hpp"
#include "Ieti_SideSelection.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

void checkPatchCount(const Communicator& comm, const char* parameter, double patches,
                     int dimension) {
  if (patches > maxPatches)
    refuse(parameter, ": this makes ", patches, " patches, more than the limit of ", maxPatches,
           "; they would need about ", formatBytes(patches * replicatedBytesPerPatch(dimension)),
           " of memory");
  requireMemory(comm, parameter, patches * replicatedBytesPerPatch(dimension), "use fewer patches");
}

Multipatch generate(const Communicator& comm, const ParameterList& list) {
  const auto& generator = list.get<std::string>("Generator");
  if (generator == "None")
    refuse("Geometry: there is no geometry; set Geometry/File or Geometry/Generator");
  if (generator == "Flower") return makeFlower();
  if (generator == "Hook") return makeHook();
  if (generator == "Nozzle") return makeNozzle();
  std::string text = list.get<std::string>("Patches");
  for (char& c : text) c = isAmong(c, "x,{}") ? ' ' : c;
  const auto words = splitWords(text);
  const size_t most = generator == "Grid" ? 3 : 2;
  Index counts{};
  for (size_t k = 0; k < std::min(most, words.size()); ++k)
    counts[k] = parseInteger(words[k]).value_or(0);
  if (words.size() < 2 || words.size() > most ||
      *std::min_element(counts.begin(), counts.begin() + count(words)) < 1)
    refuse("Geometry/Patches: ", quote(list.get<std::string>("Patches")), " must be two",
           most == 3 ? " or three" : "", " positive whole numbers");
  checkPatchCount(comm, "Geometry/Patches",
                  static_cast<double>(counts[0]) * counts[1] * std::max(1, counts[2]),
                  count(words));
  return generator == "Grid" ? makeGrid(counts, list.get<double>("Warp"))
                             : makeAnnulus(counts[0], counts[1]);
}

}  // namespace

Domain loadDomain(const Communicator& comm, const ParameterList& geometry,
                  const std::optional<Multipatch>& given) {
  const auto& path = geometry.get<std::string>("File");
  std::optional<TextFile> file;
  Multipatch patches;
  try {
    if (!path.empty() && !given) file = readShared(comm, path, "geometry file");
  } catch (const InputError& error) {
    refuse("Geometry/File: ", error.what());
  }
  if (!file) patches = given ? *given : generate(comm, geometry);
  std::optional<Domain> domain;
  collectivelyWithLoop(comm, [&](const ParallelLoop& loop) {
    domain.emplace(file ? readGeometry(*file) : std::move(patches),
                   geometry.get<double>("Tolerance"), geometry.get<double>("Fold Limit"), loop);
    std::vector<std::string> warnings = domain->geometry.warnings;
    append(warnings, domain->topology.warnings);
    if (const double height = geometry.get<double>("Extrusion Height"); height > 0) {
      if (domain->coordinates() == 3)
        refuse("Geometry/Extrusion Height: ", domain->geometry.source,
               domain->surface() ? " is a curved surface; only a planar domain can be extruded"
                                 : " is already three-dimensional");
      domain = domain->extruded(height);
    }
    domain->geometry.warnings = std::move(warnings);
  });
  return std::move(*domain);
}

Problem splitAndPose(const Communicator& comm, Domain& domain, const ParameterList& parameters,
                     const ProblemInput& input, std::vector<std::string>& warnings) {
  const int splits = parameters.sublist("Geometry").get<int>("Splits");
  if (splits > 0)
    checkPatchCount(comm, "Geometry/Splits",
                    domain.size() * std::pow(2.0, domain.dimension() * splits), domain.dimension());
  Problem problem;
  collectively(comm, [&] {
    if (parameters.sublist("Problem").get<bool>("Axisymmetric")) makeAxisymmetric(domain);
    const ParameterList& conditions = input.list().sublist(conditionsName);
    Problem ofParents = input.on(domain);
    append(warnings, input.likelySlips(domain, ofParents));
    assignSides(domain, conditions, ofParents, warnings);
    checkPeriodicSidesKeepRadius(domain);
    assignEdges(domain, conditions, ofParents);
    for (int s = 0; s < splits; ++s) domain = domain.split();
    problem = input.on(domain);
    inheritSides(domain, ofParents, problem);
    inheritEdges(domain, ofParents, problem);
    assignPoints(domain, conditions, problem);
    holdAxis(domain, problem);
  });
  return problem;
}

}  // namespace Ieti::Details
