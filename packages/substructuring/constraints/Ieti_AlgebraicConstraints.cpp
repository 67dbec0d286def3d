#include "Ieti_AlgebraicConstraints.hpp"

#include <cmath>

#include "Ieti_Collective.hpp"
#include "Ieti_DisjointSets.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// By unknown, its connected part of its glob. A node's unknowns are connected by stored zeros too.
DisjointSets partsOfGlobs(const LocalMatrix& matrix, const LocalStructure& structure,
                          const std::vector<Glob>& globs) {
  DisjointSets parts(matrix.size());
  std::vector<int> globOf(matrix.size(), -1);
  for (int g = 0; g < count(globs); ++g)
    for (int position : globs[g].positions) globOf[structure.interface[position]] = g;
  RowReader rows(matrix);
  for (int i : structure.interface)
    rows.columns(i, [&](int j) {
      if (globOf[i] == globOf[j]) parts.unite(i, j);
    });
  return parts;
}

struct InterfaceClass {
  /// Local, by ascending id.
  std::vector<int> unknowns;
  /// The sorted pairs of sharer and connected component that meet here.
  std::vector<std::pair<Sharer, double>> meeting;
  bool primal = false;
};

// Unknowns are in one class if every sharer finds them connected, so all sharers find the same.
void appendClasses(const Glob& glob, const Vectors& labels, const std::vector<int>& unknowns,
                   std::vector<InterfaceClass>& classes) {
  std::map<std::vector<double>, size_t> known;
  std::vector<double> key;
  for (size_t k = 0; k < unknowns.size(); ++k) {
    key.clear();
    for (const auto& fromSharer : labels)
      key.insert(key.end(), {fromSharer[2 * k], fromSharer[2 * k + 1]});
    const auto [entry, isNew] = known.emplace(key, classes.size());
    if (isNew) {
      classes.emplace_back();
      for (size_t t = 0; t < labels.size(); ++t)
        classes.back().meeting.emplace_back(glob.sharers[t], key[2 * t]);
    }
    classes[entry->second].unknowns.push_back(unknowns[k]);
  }
}

// Every sharer of a class also has all classes whose meetings include it, and so decides alike.
std::vector<InterfaceClass> selectPrimal(std::vector<InterfaceClass> classes,
                                         PrimalSpace primalSpace, int dimension) {
  const int highest = highestPrimalDimension(primalSpace);
  for (InterfaceClass& c : classes)
    c.primal = (c.unknowns.size() == 1 ? 0 : c.meeting.size() == 2 ? dimension - 1 : 1) <= highest;
  sortBy(classes, [](const InterfaceClass& c) { return -count(c.meeting); });
  for (InterfaceClass& c : classes) {
    const auto joins = [&](const InterfaceClass& other) {
      return other.primal && std::includes(other.meeting.begin(), other.meeting.end(),
                                           c.meeting.begin(), c.meeting.end());
    };
    if (anyOf(classes, joins)) continue;
    c.primal = true;
    if (primalSpace == PrimalSpace::A) c.unknowns = {c.unknowns[c.unknowns.size() / 2]};
  }
  eraseIf(classes, [](const InterfaceClass& c) { return !c.primal; });
  return classes;
}

/// The null modes are those of the whole domain, so on a small class their differences are small
/// too.
constexpr double independent = 1e-8;

Vectors restricted(const Vectors& vectors, const std::vector<int>& entries) {
  return mapped(vectors, [&](const std::vector<double>& vector) { return pick(vector, entries); });
}

// The mean, or the null modes that are independent on the class. If those are as many as its
// unknowns, each unknown is primal.
Constraints constraintsOn(const std::vector<long long>& ids, const Vectors& nullModes) {
  if (nullModes.empty()) return {{ids[0], ids, std::vector<double>(ids.size(), 1.0 / count(ids))}};
  const Constraints moments = momentConstraints(ids, nullModes, independent, ids.size());
  return moments.size() < ids.size() ? moments : pointConstraints(ids);
}

// Summed over the sharers, who may differ in the last digits but must all choose alike.
std::vector<Vectors> agreedNullModes(const Interface& interface,
                                     const std::vector<SubdomainData>& subdomains) {
  auto agreed = mapped(subdomains, [](const SubdomainData& s) { return s.nullModes; });
  const double nullModes = maxAll(*interface.comm(), agreed.empty() ? 0 : count(agreed[0]));
  for (int a = 0; a < nullModes; ++a) {
    LocalVectors nullMode =
        tabulated(agreed.size(), [&](int s) { return std::move(agreed[s][a]); });
    LocalVectors values = interface.interfaceParts(nullMode);
    interface.transfer().sumOverSharers(values);
    interface.setInterfaceParts(values, nullMode);
    for (size_t s = 0; s < agreed.size(); ++s) agreed[s][a] = std::move(nullMode[s]);
  }
  return agreed;
}

// Whether the vertices stop the null modes of each connected component that has an interface.
bool isHeldByVertices(const Vectors& nullModes, const LocalStructure& structure,
                      const std::vector<int>& componentOf, const std::vector<bool>& isVertex) {
  std::map<int, std::vector<int>> interfaces;
  for (int i : structure.interface) interfaces[componentOf[i]].push_back(i);
  return allOf(interfaces, [&](const auto& component) {
    const std::vector<int>&unknowns = component.second,
          vertices = indicesWhere(count(unknowns), [&](int k) { return isVertex[unknowns[k]]; });
    if (nullModes.empty()) return !vertices.empty();
    const Vectors ofOneSize = pickIndependent(restricted(nullModes, unknowns), independent).basis;
    return stopsNullModes(restricted(ofOneSize, vertices), count(nullModes));
  });
}

}  // namespace

std::vector<int> connectedComponentsOf(const LocalMatrix& matrix) {
  DisjointSets sets(matrix.size());
  RowReader rows(matrix);
  for (int i = 0; i < matrix.size(); ++i)
    rows.entries(i, [&](int j, double value) {
      if (j < i && value != 0) sets.unite(i, j);
    });
  return sets.representatives();
}

void findConstraints(const Interface& interface, PrimalSpace primalSpace, int dimension,
                     std::vector<SubdomainData>& subdomains) {
  std::vector<std::vector<int>> connectedComponents(subdomains.size());
  std::vector<DisjointSets> parts(subdomains.size(), DisjointSets(0));
  forEachTask("Ieti::connectivity", count(subdomains), [&](int s, int) {
    connectedComponents[s] = subdomains[s].matrix->connectedComponents();
    if (connectedComponents[s].empty())
      connectedComponents[s] = connectedComponentsOf(*subdomains[s].matrix);
    parts[s] = partsOfGlobs(*subdomains[s].matrix, interface.structure(s), interface.globs(s));
  });
  const Interface::Shared labels = interface.exchange([&](int s, const Glob& glob) {
    std::vector<double> pairs;
    for (int position : glob.positions) {
      const int i = interface.structure(s).interface[position];
      append(pairs, std::array{connectedComponents[s][i], parts[s].find(i)});
    }
    return pairs;
  });
  const std::vector<Vectors> nullModes = agreedNullModes(interface, subdomains);
  forEachTask("Ieti::findConstraints", count(subdomains), [&](int s, int) {
    SubdomainData& subdomain = subdomains[s];
    std::vector<InterfaceClass> classes;
    const LocalStructure& structure = interface.structure(s);
    for (const Glob& glob : interface.globs(s))
      appendClasses(glob, labels[s][interface.placeOf(s, glob)],
                    pick(structure.interface, glob.positions), classes);
    if (nullModes[s].empty()) classes = selectPrimal(std::move(classes), primalSpace, dimension);
    std::vector<bool> isVertex(subdomain.ids.size());
    for (const InterfaceClass& each : classes) {
      const std::vector<long long> ids = pick(subdomain.ids, each.unknowns);
      for (ConstraintData& made : constraintsOn(ids, restricted(nullModes[s], each.unknowns))) {
        if (made.unknowns.size() == 1)
          isVertex[each.unknowns[indexOf(ids, made.unknowns[0])]] = true;
        subdomain.constraints.push_back(std::move(made));
      }
    }
    subdomain.verticesHold =
        isHeldByVertices(nullModes[s], structure, connectedComponents[s], isVertex);
  });
}

LocalIds constraintIds(const std::vector<SubdomainData>& subdomains) {
  return mapped(subdomains, [](const SubdomainData& subdomain) {
    return mapped(subdomain.constraints, [](const ConstraintData& c) { return c.id; });
  });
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
