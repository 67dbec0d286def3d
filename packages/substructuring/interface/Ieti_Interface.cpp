#include "Ieti_Interface.hpp"

#include <algorithm>

#include "Ieti_Collective.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

template <class Visit>
void forEachCandidate(const SubdomainData& subdomain, const Visit& visit) {
  const int size = subdomain.candidates ? count(*subdomain.candidates) : count(subdomain.ids);
  for (int k = 0; k < size; ++k)
    if (const int i = subdomain.candidates ? (*subdomain.candidates)[k] : k; subdomain.ids[i] >= 0)
      visit(i, subdomain.ids[i]);
}

// On interface positions, ascending, with repeated unknowns summed.
Functional localize(const ConstraintData& constraint,
                    const std::vector<std::pair<long long, int>>& positionsById,
                    const std::string& name) {
  std::vector<std::pair<int, double>> terms;
  for (size_t k = 0; k < constraint.unknowns.size(); ++k) {
    const auto found = std::lower_bound(positionsById.begin(), positionsById.end(),
                                        std::pair(constraint.unknowns[k], 0));
    if (found == positionsById.end() || found->first != constraint.unknowns[k])
      refuse(name, ": primal constraint ", constraint.id, " uses global id ",
             constraint.unknowns[k], ", which is not on this subdomain's interface");
    terms.emplace_back(found->second, constraint.weights[k]);
  }
  std::sort(terms.begin(), terms.end());
  Functional functional;
  for (const auto& [position, weight] : terms) {
    if (functional.indices.empty() || functional.indices.back() != position) {
      functional.indices.push_back(position);
      functional.weights.push_back(0);
    }
    functional.weights.back() += weight;
  }
  return functional;
}

}  // namespace

Interface::Interface(CommPtr comm, const std::vector<SubdomainData>& subdomains)
    : comm_(std::move(comm)), globs_(subdomains.size()), structures_(subdomains.size()) {
  buildGlobs(findSharers(subdomains), subdomains);
  const GlobNumbers numbers = number([](const Glob& glob) { return count(glob.positions); });
  LocalIds ids(subdomains.size());
  for (int s = 0; s < subdomainCount(); ++s) {
    ids[s].resize(structures_[s].interface.size());
    for (size_t g = 0; g < globs_[s].size(); ++g) {
      long long next = numbers.first[s][g];
      for (int position : globs_[s][g].positions) ids[s][position] = next++;
    }
  }
  transfer_ = std::make_unique<Transfer>(numbers.map, ids);
}

// A rendezvous: each rank collects the claims on one range of ids and answers those that are
// shared.
Message Interface::findSharers(const std::vector<SubdomainData>& subdomains) const {
  Interval ids;
  for (const SubdomainData& subdomain : subdomains)
    forEachCandidate(subdomain, [&](int, long long id) { ids.include(static_cast<double>(id)); });
  ids = ids.overRanks(*comm_);
  const int ranks = comm_->getSize(), rank = comm_->getRank();
  std::map<int, Message> outgoing;
  for (int s = 0; s < count(subdomains); ++s)
    forEachCandidate(subdomains[s], [&](int i, long long id) {
      const double fraction = (static_cast<double>(id) - ids.least) / (ids.length() + 1);
      outgoing[std::min(ranks - 1, static_cast<int>(fraction * ranks))].put(id, rank, s, i);
    });

  struct Claim {
    long long id;
    Sharer sharer;
    int index;
  };
  std::vector<Claim> claims;
  for (Message in = deliver(comm_, std::exchange(outgoing, {})); !in.atEnd();)
    claims.push_back({in.get(), {in.getInt(), in.getInt()}, in.getInt()});
  sortBy(claims, [](const Claim& claim) { return std::pair(claim.id, claim.sharer); });
  for (size_t begin = 0, end = 0; begin < claims.size(); begin = end) {
    while (end < claims.size() && claims[end].id == claims[begin].id) ++end;
    for (size_t c = begin; c < end && end - begin > 1; ++c) {
      Message& answer = outgoing[claims[c].sharer.rank];
      answer.put(claims[c].sharer.subdomain, claims[c].index, end - begin);
      for (size_t other = begin; other < end; ++other)
        answer.put(claims[other].sharer.rank, claims[other].sharer.subdomain);
    }
  }
  return deliver(comm_, std::move(outgoing));
}

// The interface is ordered glob by glob, and within one as the matrix is, which keeps it in long
// runs.
void Interface::buildGlobs(Message sharing, const std::vector<SubdomainData>& subdomains) {
  std::vector<std::map<std::vector<Sharer>, std::vector<int>>> groups(subdomains.size());
  std::vector<Sharer> sharers;
  while (!sharing.atEnd()) {
    const int s = sharing.getInt(), index = sharing.getInt();
    sharers.resize(sharing.getInt());
    for (Sharer& sharer : sharers) sharer = {sharing.getInt(), sharing.getInt()};
    groups[s][sharers].push_back(index);
  }
  for (int s = 0; s < subdomainCount(); ++s) {
    const std::vector<long long>& ids = subdomains[s].ids;
    LocalStructure& structure = structures_[s];
    structure.roles = mapped(ids, [](auto id) { return id < 0 ? Role::Excluded : Role::Interior; });
    for (auto& [set, indices] : groups[s]) {
      Glob& glob = globs_[s].emplace_back();
      glob.sharers = set;
      glob.self = indexOf(set, Sharer{comm_->getRank(), s});
      std::sort(indices.begin(), indices.end());
      for (int i : indices) {
        glob.positions.push_back(structure.interfaceSize());
        structure.interface.push_back(i);
        structure.roles[i] = Role::Interface;
      }
      sortBy(glob.positions, [&](int position) { return ids[structure.interface[position]]; });
      glob.key = ids[structure.interface[glob.positions[0]]];
    }
  }
}

void Interface::setConstraints(const std::vector<SubdomainData>& subdomains) {
  LocalVectors vertexVotes(subdomains.size());
  collectively(*comm_, [&] {
    for (int s = 0; s < subdomainCount(); ++s) {
      LocalStructure& structure = structures_[s];
      std::vector<std::pair<long long, int>> positionsById(structure.interface.size());
      for (int k = 0; k < structure.interfaceSize(); ++k)
        positionsById[k] = {subdomains[s].ids[structure.interface[k]], k};
      std::sort(positionsById.begin(), positionsById.end());
      vertexVotes[s].assign(positionsById.size(), 0.0);
      for (const ConstraintData& constraint : subdomains[s].constraints) {
        structure.constraints.push_back(localize(constraint, positionsById, subdomains[s].name));
        if (structure.constraints.back().indices.size() == 1)
          vertexVotes[s][structure.constraints.back().indices[0]] = 1;
      }
    }
  });
  transfer_->sumOverSharers(vertexVotes);
  for (int s = 0; s < subdomainCount(); ++s)
    for (Glob& glob : globs_[s])
      std::copy_if(glob.positions.begin(), glob.positions.end(), std::back_inserter(glob.dual),
                   [&](int k) { return vertexVotes[s][k] < glob.multiplicity(); });
}

void Interface::replaceConstraints(int s, int kept, const std::vector<Functional>& added) {
  std::vector<Functional>& constraints = structures_[s].constraints;
  constraints.resize(kept);
  append(constraints, added);
}

Interface::Shared Interface::exchange(
    const std::function<std::vector<double>(int, const Glob&)>& payload, To receivers) const {
  Shared received(globs_.size());
  std::map<int, Message> outgoing;
  for (int s = 0; s < subdomainCount(); ++s)
    for (const Glob& glob : globs_[s]) {
      std::vector<double> values = payload(s, glob);
      for (int t = 0; t < glob.multiplicity() && !values.empty(); ++t) {
        if (t == glob.self || (receivers == To::Owner && t > 0)) continue;
        Message& message = outgoing[glob.sharers[t].rank];
        message.put(glob.sharers[t].subdomain, glob.key, glob.self, values.size());
        message.putReals(values.data(), values.size());
      }
      received[s].emplace_back(glob.multiplicity())[glob.self] = std::move(values);
    }
  for (Message in = deliver(comm_, std::move(outgoing)); !in.atEnd();) {
    const int s = in.getInt();
    const long long key = in.get();
    const int g = firstWhere(globs_[s], [&](const Glob& glob) { return glob.key == key; });
    std::vector<double>& values = received[s][g][in.getInt()];
    values.resize(in.get());
    in.getReals(values.data(), values.size());
  }
  return received;
}

Interface::GlobNumbers Interface::number(const std::function<long long(const Glob&)>& size) const {
  long long owned = 0;
  for (const auto& globs : globs_)
    for (const Glob& glob : globs) owned += glob.self == 0 ? size(glob) : 0;
  long long next = sumBefore(*comm_, owned);
  const Shared firsts = exchange([&](int, const Glob& glob) {
    if (glob.self != 0) return std::vector<double>();
    return std::vector{static_cast<double>(std::exchange(next, next + size(glob)))};
  });
  const auto firstOf = [](const Vectors& bySharer) {
    return static_cast<long long>(bySharer[0][0]);
  };
  return {contiguousMap(comm_, owned),
          mapped(firsts, [&](const auto& byGlob) { return mapped(byGlob, firstOf); })};
}

LocalVectors Interface::interfaceParts(const LocalVectors& vectors) const {
  return tabulated(vectors.size(), [&](int s) {
    return structures_[s].interfacePart(vectors[s].data(), columnsOf(s, vectors));
  });
}

void Interface::setInterfaceParts(const LocalVectors& values, LocalVectors& vectors) const {
  for (int s = 0; s < subdomainCount(); ++s)
    structures_[s].setInterfacePart(values[s].data(), vectors[s].data(), columnsOf(s, vectors));
}

}  // namespace Ieti::Details
