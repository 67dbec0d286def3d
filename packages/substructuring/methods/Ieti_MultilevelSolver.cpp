#include "Ieti_MultilevelSolver.hpp"

#include <limits>
#include <unordered_map>

#include "Ieti_Agglomeration.hpp"
#include "Ieti_DecomposedSystem.hpp"
#include "Ieti_ResidualCriterion.hpp"
#include "Ieti_SparseSolver.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

/// No rank hears from more than this many on one level, and fewer elements are not agglomerated.
constexpr int fanIn = 8;
/// The summed sizes of the elements of one subdomain, and of those that one rank takes on.
constexpr double subdomainSize = 2000, sizePerRank = 20000;

/// Over all ranks; a rank is active if it has elements.
struct Census {
  Census(const Communicator& comm, const LocalIds& ids) {
    for (const auto& element : ids) own += count(element);
    std::vector<double> sums{own > 0 ? 1.0 : 0.0, static_cast<double>(ids.size()),
                             static_cast<double>(own)};
    sumAll(comm, sums);
    std::tie(activeRanks, elements, size) = std::tuple(static_cast<int>(sums[0]), sums[1], sums[2]);
  }

  long long own = 0;
  int activeRanks;
  double elements, size;
};

// Neighbours in the order of the ranks are mostly neighbours in space, so they form the process
// groups. A group's root is the rank with the fewest partners so far. For rank 0 those include the
// partners of the last level.
int rootOf(const Communicator& comm, const Census& census, const Level& below) {
  int groupSize = below.number == 0 ? 1 : 2;
  while (groupSize < fanIn && 2 * groupSize * census.size <= sizePerRank * census.activeRanks)
    groupSize *= 2;
  const long long own = sumBefore(comm, census.own > 0 ? 1 : 0) / groupSize;
  const uint64_t ranks = comm.getSize(),
                 partners = below.partners + (comm.getRank() == 0 ? fanIn : 0);
  std::vector<uint64_t> bids(census.activeRanks / groupSize + 1,
                             std::numeric_limits<uint64_t>::max());
  if (census.own > 0) bids[own] = partners * ranks + comm.getRank();
  minAll(comm, bids);
  return static_cast<int>(bids[own] % ranks);
}

// Weighted by the common unknowns.
std::vector<Link> linksOf(const std::vector<SubdomainData>& elements) {
  std::vector<std::pair<long long, int>> holders;
  for (int e = 0; e < count(elements); ++e)
    for (long long id : elements[e].ids) holders.emplace_back(id, e);
  std::sort(holders.begin(), holders.end());
  std::vector<Link> links;
  for (size_t a = 0; a < holders.size(); ++a)
    for (size_t b = a + 1; b < holders.size() && holders[b].first == holders[a].first; ++b)
      links.push_back({holders[a].second, holders[b].second, 1});
  return links;
}

// A level keeps some subdomains, as it would be a direct solve otherwise.
std::vector<Group> groupsOf(const std::vector<SubdomainData>& elements, const Census& census) {
  const double maxMembers = std::max(2.0, census.elements / 4);
  std::vector<int> sizes = mapped(elements, [](const SubdomainData&e) { return count(e.ids); }),
                   members(elements.size(), 1);
  return growGroups(count(elements), linksOf(elements), [&](const Link& link) {
    const int size = sizes[link.a] + sizes[link.b], both = members[link.a] + members[link.b];
    if (both > maxMembers || (both > fanIn && size > subdomainSize)) return false;
    std::tie(sizes[link.a], members[link.a]) = std::pair(size, both);
    return true;
  });
}

/// Its distributed vectors lie on the roots. They are assembled within each rank of a process
/// group, but not across them.
class MultilevelSolver final : public AssembledSolver {
 public:
  MultilevelSolver(CommPtr comm, LocalIds ids, const SolverConfiguration& configuration,
                   const Level& level, bool exact, const Census& census)
      : comm_(std::move(comm)),
        ids_(std::move(ids)),
        configuration_(configuration.ofNextLevel()),
        level_{level.number + 1, level.partners},
        exact_(exact),
        root_(rootOf(*comm_, census, level)),
        agglomeration_({}, {}) {
    const LocalIds places = placesOnRank(ids_);
    receiveElements(places);
    agglomeration_ = Agglomeration(elements_, groupsOf(elements_, census));
    transfer_ = std::make_unique<Transfer>(contiguousMap(comm_, sources_.size()), places);
  }

  int subdomainCount() const { return agglomeration_.size(); }
  const Transfer& transfer() const override { return direct_ ? direct_->transfer() : *transfer_; }
  long long size() const override { return direct_ ? direct_->size() : size_; }
  int bddcLevels() const override { return system_ ? system_->parts().levels() - 1 : 0; }

  std::vector<std::string> fallbacks() const override {
    if (direct_) return {fallback_};
    return system_ ? system_->parts().fallbacks() : std::vector<std::string>();
  }

  // What round-off makes a level refuse, the direct solver may still take, or it names the cause.
  void factor(const std::vector<const LocalMatrix*>& matrices) override {
    try {
      if (!direct_) return factorLevel(matrices);
    } catch (const Error& error) {
      fallback_ =
          concat("level ", level_.number + 1,
                 " of BDDC failed, so rank 0 factors that level's whole problem: ", error.what());
      system_.reset();
      direct_ = makeGatheredSolver(comm_, ids_, choleskyName, coarseProblemName);
    }
    direct_->factor(matrices);
  }

  void solveAssembled(double* x, int columns) const override {
    if (direct_) return direct_->solveAssembled(x, columns);
    LocalVectors values(elements_.size());
    for (size_t e = 0; e < values.size(); ++e) values[e].resize(elements_[e].ids.size() * columns);
    const auto forEachEntry = [&](const auto& visit) {
      for (size_t j = 0; j < static_cast<size_t>(columns); ++j)
        for (size_t k = 0; k < sources_.size(); ++k) {
          const auto [e, i] = sources_[k];
          visit(x[j * sources_.size() + k], values[e][j * elements_[e].ids.size() + i]);
        }
    };
    forEachEntry([](double whole, double& ofElement) { ofElement = whole; });
    values = agglomeration_.copyToParts(
        solveAgglomerated(agglomeration_.sum(values, columns), columns), columns);
    forEachEntry([](double& whole, double ofElement) { whole = ofElement; });
  }

 private:
  /// Sends what `write` puts for each element that has unknowns. A root gets it in the order of the
  /// ranks.
  Message sendToRoot(const std::function<void(size_t, Message&)>& write) const {
    std::map<int, Message> outgoing;
    for (size_t s = 0; s < ids_.size(); ++s)
      if (!ids_[s].empty()) write(s, outgoing[root_]);
    return deliver(comm_, std::move(outgoing));
  }

  /// Numbers each rank's distinct ids as they come, rank after rank.
  LocalIds placesOnRank(LocalIds ids) const {
    std::unordered_map<long long, long long> places;
    for (auto& element : ids)
      for (long long& id : element) id = places.try_emplace(id, places.size()).first->second;
    const long long first = sumBefore(*comm_, count(places));
    for (auto& element : ids)
      for (long long& place : element) place += first;
    return ids;
  }

  void receiveElements(const LocalIds& places) {
    Message in = sendToRoot([&](size_t s, Message& message) {
      message.put(count(ids_[s]));
      for (size_t i = 0; i < ids_[s].size(); ++i) message.put(ids_[s][i], places[s][i]);
    });
    for (long long latest = -1; !in.atEnd();) {
      std::vector<long long>& ids = elements_.emplace_back().ids;
      ids.resize(in.get());
      for (int i = 0; i < count(ids); ++i) {
        ids[i] = in.get();
        const long long place = in.get();
        if (place > latest) sources_.push_back({count(elements_) - 1, i});
        latest = std::max(latest, place);
      }
    }
  }

  // A floating subdomain with no more constraints than null modes has only round-off for a matrix,
  // perhaps negative. Its diagonal is raised to the round-off of the assembled one.
  LocalVectors raisedDiagonals(const std::vector<const LocalMatrix*>& matrices) const {
    constexpr double minRelativeDiagonal = 1e-13;
    LocalVectors own = mapped(matrices, [](const LocalMatrix* m) { return m->diagonal(); });
    LocalVectors sums = own;
    Transfer(oneToOneMap(comm_, ids_), ids_).sumOverSharers(sums);
    for (size_t s = 0; s < own.size(); ++s)
      for (size_t i = 0; i < own[s].size(); ++i)
        own[s][i] = std::max(own[s][i], minRelativeDiagonal * sums[s][i]);
    return own;
  }

  void receiveMatrices(const std::vector<const LocalMatrix*>& matrices) {
    const LocalVectors diagonals = raisedDiagonals(matrices);
    Message in = sendToRoot([&](size_t s, Message& message) {
      RowReader rows(*matrices[s]);
      for (int i = 0; i < matrices[s]->size(); ++i) {
        std::vector<double> row(matrices[s]->size(), 0.0);
        rows.entries(i, [&](int j, double value) { row[j] = j == i ? diagonals[s][i] : value; });
        message.putReals(row.data(), row.size());
      }
    });
    for (SubdomainData& element : elements_) {
      auto matrix = std::make_shared<CrsMatrix>();
      std::vector<double> row(element.ids.size());
      for (size_t i = 0; i < row.size(); ++i) {
        in.getReals(row.data(), row.size());
        matrix->appendDenseRow(row.data(), count(row));
      }
      element.matrix = std::move(matrix);
    }
  }

  void factorLevel(const std::vector<const LocalMatrix*>& matrices) {
    receiveMatrices(matrices);
    std::vector<SubdomainData> subdomains = agglomeration_.describe(elements_);
    agglomeration_.takeValues(elements_, subdomains);
    if (!system_) {
      constexpr int dimension = 3;  // so that edges are told from faces, whatever the domain
      Interface shared = makeInterface(comm_, subdomains, configuration_.primalSpace, dimension);
      system_ = makeSchurSystem(
          std::make_shared<Decomposition>(configuration_, std::move(shared), subdomains, level_),
          configuration_.preconditioner);
    }
    system_->compute(subdomains);
    const Interface& interface = system_->parts().interface();
    double inside = 0;
    for (int s = 0; s < interface.subdomainCount(); ++s)
      inside += interface.structure(s).interiorSize();
    size_ = static_cast<long long>(sumAll(*comm_, inside)) + interface.transfer().globalSize();
  }

  LocalVectors solveAgglomerated(LocalVectors values, int columns) const {
    if (exact_) {
      solveCoarseToRoundOff(*system_, "BDDC", values, columns);
      return values;
    }
    KrylovSystem::RightHandSide rhs = system_->reduce(std::move(values), columns);
    std::vector<double> x(rhs.values.size());
    system_->precondition(rhs.values.data(), x.data(), columns);
    return system_->recover(std::move(rhs.state), x.data(), columns);
  }

  CommPtr comm_;
  LocalIds ids_;
  const SolverConfiguration configuration_;
  const Level level_;
  bool exact_;
  int root_;
  std::vector<SubdomainData> elements_;
  /// By entry of a distributed vector, the first element that has it.
  std::vector<AgglomeratedNumbering::Source> sources_;
  Agglomeration agglomeration_;
  std::unique_ptr<Transfer> transfer_;
  std::shared_ptr<DecomposedSystem> system_;
  long long size_ = 0;
  std::unique_ptr<AssembledSolver> direct_;
  std::string fallback_;
};

}  // namespace

std::unique_ptr<AssembledSolver> makeMultilevelSolver(const CommPtr& comm, LocalIds ids,
                                                      const SolverConfiguration& configuration,
                                                      const Level& level, bool exact) {
  const Census census(*comm, ids);
  const bool isSmall = census.elements <= fanIn || census.size == 0 ||
                       (level.number > 0 && census.size <= sizePerRank);
  if (census.activeRanks > fanIn || !isSmall) {
    auto solver =
        std::make_unique<MultilevelSolver>(comm, ids, configuration, level, exact, census);
    // Elements that do not touch give no smaller level.
    if (census.activeRanks > 1 || sumAll(*comm, solver->subdomainCount()) < 0.75 * census.elements)
      return solver;
  }
  return makeGatheredSolver(comm, std::move(ids), configuration.sparseSolver, coarseProblemName);
}

}  // namespace Ieti::Details
