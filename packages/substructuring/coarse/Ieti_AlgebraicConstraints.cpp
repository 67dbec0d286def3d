#include "Ieti_AlgebraicConstraints.hpp"

#include <cmath>

#include "Ieti_Collective.hpp"
#include "Ieti_DisjointSets.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

/// By unknown: its connected piece of the subdomain, and its connected part of its glob.
struct Connectivity {
  DisjointSets pieces, parts;
};

Connectivity connectivityOf(const SubdomainData& subdomain, const LocalStructure& structure,
                            const std::vector<Glob>& globs) {
  Connectivity result{DisjointSets(subdomain.ids.size()), DisjointSets(subdomain.ids.size())};
  std::vector<int> globOf(subdomain.ids.size(), -1);
  for (int g = 0; g < count(globs); ++g)
    for (int position : globs[g].positions) globOf[structure.interface[position]] = g;
  RowReader rows(*subdomain.matrix);
  for (int i = 0; i < count(globOf); ++i)
    rows.entries(i, [&](int j, double value) {
      if (value != 0) result.pieces.unite(i, j);
      if (globOf[i] >= 0 && globOf[i] == globOf[j]) result.parts.unite(i, j);
    });
  return result;
}

struct InterfaceClass {
  std::vector<long long> unknowns;
  /// The (sharer, piece) pairs that meet here, ascending.
  std::vector<std::pair<Sharer, double>> meeting;
  bool primal = false;
};

// Unknowns are in one class if every sharer finds them connected, so all sharers find the same.
void appendClasses(const Glob& glob, const std::vector<std::vector<double>>& labels,
                   const std::vector<long long>& ids, std::vector<InterfaceClass>& classes) {
  std::map<std::vector<double>, size_t> known;
  std::vector<double> key;
  for (size_t k = 0; k < ids.size(); ++k) {
    key.clear();
    for (const auto& fromSharer : labels)
      key.insert(key.end(), {fromSharer[2 * k], fromSharer[2 * k + 1]});
    const auto [entry, isNew] = known.emplace(key, classes.size());
    if (isNew) {
      classes.emplace_back();
      for (size_t t = 0; t < labels.size(); ++t)
        classes.back().meeting.emplace_back(glob.sharers[t], key[2 * t]);
    }
    classes[entry->second].unknowns.push_back(ids[k]);
  }
}

// Every sharer of a class also has all classes whose meetings include it, and so decides alike.
std::vector<ConstraintData> selectConstraints(std::vector<InterfaceClass> classes,
                                              PrimalSpace primalSpace, int dimension) {
  const int highest = highestPrimalDimension(primalSpace);
  for (InterfaceClass& c : classes)
    c.primal = (c.unknowns.size() == 1 ? 0 : c.meeting.size() == 2 ? dimension - 1 : 1) <= highest;
  std::stable_sort(classes.begin(), classes.end(), [](const auto& a, const auto& b) {
    return a.meeting.size() > b.meeting.size();
  });
  std::vector<ConstraintData> constraints;
  for (InterfaceClass& c : classes) {
    if (!c.primal) {
      const auto joins = [&](const InterfaceClass& other) {
        return other.primal && std::includes(other.meeting.begin(), other.meeting.end(),
                                             c.meeting.begin(), c.meeting.end());
      };
      if (std::any_of(classes.begin(), classes.end(), joins)) continue;
      c.primal = true;
      if (primalSpace == PrimalSpace::A) c.unknowns = {c.unknowns[c.unknowns.size() / 2]};
    }
    constraints.push_back({c.unknowns[0], c.unknowns,
                           std::vector<double>(c.unknowns.size(), 1.0 / count(c.unknowns))});
  }
  return constraints;
}

}  // namespace

void findConstraints(const Interface& interface, PrimalSpace primalSpace, int dimension,
                     std::vector<SubdomainData>& subdomains) {
  int current = -1;
  std::optional<Connectivity> connectivity;
  const Interface::Shared labels = interface.share([&](int s, const Glob& glob) {
    if (s != std::exchange(current, s))
      connectivity = connectivityOf(subdomains[s], interface.structure(s), interface.globs(s));
    std::vector<double> pairs;
    for (int position : glob.positions) {
      const int i = interface.structure(s).interface[position];
      pairs.push_back(connectivity->pieces.find(i));
      pairs.push_back(connectivity->parts.find(i));
    }
    return pairs;
  });
  for (int s = 0; s < count(subdomains); ++s) {
    std::vector<InterfaceClass> classes;
    for (size_t g = 0; g < labels[s].size(); ++g) {
      const Glob& glob = interface.globs(s)[g];
      std::vector<long long> ids(glob.positions.size());
      for (size_t k = 0; k < ids.size(); ++k)
        ids[k] = subdomains[s].ids[interface.structure(s).interface[glob.positions[k]]];
      appendClasses(glob, labels[s][g], ids, classes);
    }
    subdomains[s].constraints = selectConstraints(std::move(classes), primalSpace, dimension);
  }
}

LocalIds constraintIds(const std::vector<SubdomainData>& subdomains) {
  LocalIds ids(subdomains.size());
  for (size_t s = 0; s < ids.size(); ++s)
    for (const ConstraintData& constraint : subdomains[s].constraints)
      ids[s].push_back(constraint.id);
  return ids;
}

// Sharers compare each constraint's value on one irregular vector with the mean of those values.
void checkConstraints(const CommPtr& comm, const std::vector<SubdomainData>& subdomains) {
  const LocalIds ids = constraintIds(subdomains);
  const Transfer transfer(oneToOneMap(comm, ids), ids);
  LocalVectors values(ids.size()), sizes(ids.size()), holders(ids.size());
  for (size_t s = 0; s < ids.size(); ++s)
    for (const auto& [id, unknowns, weights] : subdomains[s].constraints) {
      values[s].push_back(0);
      sizes[s].push_back(0);
      holders[s].push_back(1);
      for (size_t k = 0; k < unknowns.size(); ++k) {
        values[s].back() +=
            weights[k] * (2 + std::sin(static_cast<double>(unknowns[k] % 1000003) *
                                       static_cast<double>(unknowns[k] % 1009 + 1)));
        sizes[s].back() += std::abs(weights[k]);
      }
    }
  LocalVectors sums = values;
  transfer.sumOverSharers(sums);
  transfer.sumOverSharers(holders);
  collectively(*comm, [&] {
    for (size_t s = 0; s < ids.size(); ++s)
      for (size_t c = 0; c < ids[s].size(); ++c) {
        if (holders[s][c] < 2)
          refuse(subdomains[s].name, ": no other subdomain has primal constraint ", ids[s][c]);
        if (std::abs(values[s][c] - sums[s][c] / holders[s][c]) > 1e-12 * sizes[s][c])
          refuse(subdomains[s].name, ": primal constraint ", ids[s][c],
                 " has other unknowns or weights in another subdomain");
      }
  });
}

}  // namespace Ieti::Details
