#include "Peer.hpp"

#include <ctime>
#include <fstream>
#include <numeric>

#include "Ieti_Discretize.hpp"
#include "Ieti_DomainSetup.hpp"
#include "Ieti_FreeUnknowns.hpp"
#include "Ieti_KeptLoads.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_Partition.hpp"
#include "Ieti_PatchSystems.hpp"
#include "Ieti_Solution.hpp"
#include "Ieti_Subdomains.hpp"
#include "Ieti_Text.hpp"
#include "Ieti_TimeScheme.hpp"

namespace Ieti::Benchmarks {
namespace {

double wallSeconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}
double processorSeconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

void closeGaps(const Numbering& numbering, PeerProblem& problem) {
  std::vector<long long> renumbered(numbering.totalCount(), -1);
  for (const EntityClass& glued : numbering.classes())
    for (int k = 0; k < glued.components * glued.size; ++k)
      if (!glued.fixed(k % glued.components))
        renumbered[glued.components * glued.offset + k] = problem.size++;
  for (SubdomainData& subdomain : problem.subdomains)
    for (long long& id : subdomain.ids) id = id < 0 ? id : renumbered[id];
}

Vectors globalNullModes(const OwnedPatches& rank, const PeerProblem& problem) {
  const Equation& equation = rank.discretization.equation();
  const NullModeSet all = NullModeSet::all(equation, rank.discretization.domain.boundingBox());
  Vectors nullModes(equation.nullModes, std::vector<double>(problem.size));
  for (int s = 0; s < rank.size(); ++s) {
    const Vectors local = all.on(rank.space(s), equation);
    for (size_t m = 0; m < nullModes.size(); ++m)
      for (size_t i = 0; i < local[m].size(); ++i)
        if (const long long id = problem.subdomains[s].ids[i]; id >= 0)
          nullModes[m][id] = local[m][i];
  }
  return nullModes;
}

CrsMatrix globalMassOf(const OwnedPatches& rank, const PeerProblem& problem) {
  PeerProblem scalar{problem.subdomains, {}, problem.size / problem.components};
  const MassForm form(rank.discretization.equation());
  rank.assembleEach("mass", [&](int s, PatchAssembler& assembler) {
    SubdomainData& subdomain = scalar.subdomains[s];
    subdomain.matrix =
        assembler.assemble(rank.space(s), rank.space(s).assemblyPoints, form, {}).stiffness;
    subdomain.ids.resize(subdomain.matrix->size());
    for (long long& id : subdomain.ids) id = id < 0 ? id : id / problem.components;
  });
  return scalar.globalMatrix();
}

}  // namespace

void PeerClock::start() {
  wall -= wallSeconds();
  processor -= processorSeconds();
}

void PeerClock::stop() {
  wall += wallSeconds();
  processor += processorSeconds();
}

CrsMatrix PeerProblem::globalMatrix() const {
  std::vector<std::vector<std::pair<int, int>>> sources(size);
  std::vector<RowReader> readers;
  for (int s = 0; s < count(subdomains); ++s) {
    readers.emplace_back(*subdomains[s].matrix);
    for (int i = 0; i < count(subdomains[s].ids); ++i)
      if (subdomains[s].ids[i] >= 0) sources[subdomains[s].ids[i]].emplace_back(s, i);
  }
  CrsMatrix matrix;
  for (const auto& ofRow : sources) {
    for (const auto& source : ofRow)
      readers[source.first].entries(source.second, [&](int j, double value) {
        if (const long long id = subdomains[source.first].ids[j]; id >= 0)
          matrix.add(static_cast<int>(id), value);
      });
    matrix.closeRow();
  }
  return matrix;
}

std::vector<double> PeerProblem::globalLoad() const {
  std::vector<double> load(size, 0.0);
  for (size_t s = 0; s < loads.size(); ++s)
    for (size_t i = 0; i < loads[s].size(); ++i)
      if (subdomains[s].ids[i] >= 0) load[subdomains[s].ids[i]] += loads[s][i];
  return load;
}

int runPeer(int argc, char** argv,
            const std::function<PeerOutcome(PeerProblem&, const std::string&, PeerClock&)>& peer) {
  std::vector<std::string> settings;
  std::string resultsFile = "/dev/stdout", variant;
  const Drivers::Program program{
      "peer",
      "Solves Ieti's system with another solver.",
      "A parameter list",
      {{"--set", "LIST/NAME=VALUE", "Override a parameter", nullptr, &settings},
       {"--results", "FILE", "Write the measurements as JSON", &resultsFile},
       {"--variant", "TEXT", "How the peer is set up", &variant}}};
  return Drivers::runProgram(argc, argv, program, [&](const CommPtr& comm, Drivers::Input& input) {
    input.read(*comm);
    input.applySettings(settings);
    const ParameterList list = conformSimulationParameters(input.list);
    Domain domain = loadDomain(*comm, list.sublist("Geometry"));
    std::vector<std::string> warnings;
    const ProblemInput posed(list.sublist("Problem"));
    Problem data = splitAndPose(*comm, domain, list, posed, warnings);
    const SpaceOptions space = makeSpaceOptions(list.sublist("Discretization"), domain);
    const auto owner = discretize(std::move(domain), space, std::move(data));
    const Discretization& discretization = *owner;
    if (!discretization.coupling.dg.empty()) refuse("the peers take only patches that match");
    const SolverConfiguration options({list.sublist("Solver"), "Solver/"}, {},
                                      {discretization.domain.dimension()});
    PatchSystems patches(*comm, discretization,
                         partitionPatches(discretization.domain,
                                          std::vector<double>(discretization.spaces.size(), 1.0),
                                          {}, comm->getSize()));

    PeerProblem problem{describeSubdomains(patches.rank(), options),
                        {},
                        0,
                        discretization.domain.dimension(),
                        options.krylov.tolerance()};
    if (problem.analysis.emplace(list.sublist("Analysis")).type == AnalysisType::Transient)
      patches.forms().setMassFactor(problem.massFactor =
                                        massFactorOfBackwardDifferences(*problem.analysis));
    KeptLoads loads(patches.rank(), KeptLoads::Parts::All);
    problem.globalMass = [&] { return globalMassOf(patches.rank(), problem); };
    problem.globalLoadAt = [&](double time) {
      posed.setTime(time);
      loads.update();
      problem.loads = reducedLoads(patches.rank(), loads.values());
      return problem.globalLoad();
    };
    patches.loads().keepNoFixedRows();
    patches.assemble({}, options, problem.subdomains, warnings);
    problem.loads = patches.loads().values();
    closeGaps(discretization.numbering, problem);
    problem.components = discretization.numbering.components();
    if (problem.components > 1) problem.nullModes = globalNullModes(patches.rank(), problem);
    PeerClock clock;
    const PeerOutcome outcome = peer(problem, variant, clock);

    Results results;
    if (!outcome.solution.empty()) {
      LocalVectors local = problem.loads;
      for (size_t s = 0; s < local.size(); ++s)
        for (size_t i = 0; i < local[s].size(); ++i)
          local[s][i] = problem.subdomains[s].ids[i] < 0
                            ? 0.0
                            : outcome.solution[problem.subdomains[s].ids[i]];
      completeSolution(patches, std::move(local), {}).computeNorms(results);
    }
    const std::string json =
        concat("{\"wall\": ", maxAll(*comm, clock.wall),
               ", \"processor\": ", sumAll(*comm, clock.processor),
               ", \"iterations\": ", outcome.iterations, ", \"flops\": ", outcome.flops,
               ", \"energy\": ", outcome.solution.empty() ? "null" : formatReal(results.energy),
               ", \"eigenvalues\": [", join(mapped(outcome.eigenvalues, formatReal)),
               "], \"peak_memory_mb\": ", sumAll(*comm, peakResidentBytes()) / 1e6, "}\n");
    if (comm->getRank() == 0) std::ofstream(resultsFile) << json;
    return Drivers::Solved;
  });
}

}  // namespace Ieti::Benchmarks
