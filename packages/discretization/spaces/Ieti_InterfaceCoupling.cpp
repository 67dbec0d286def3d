#include "Ieti_InterfaceCoupling.hpp"

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

bool sameKnots(const KnotVector& a, const KnotVector& b, bool flipped) {
  constexpr double rounding = 1e-4;
  const int size = count(a.knots);
  if (count(b.knots) != size) return false;
  const auto other = [&](int i) { return flipped ? 1 - b.knots[size - 1 - i] : b.knots[i]; };
  for (int i = 1; i < size; ++i) {
    const double span = a.knots[i] - a.knots[i - 1];
    if (std::abs(a.knots[i] - other(i)) > rounding ||
        std::abs(span - (other(i) - other(i - 1))) > 0.02 * span)
      return false;
  }
  return true;
}

bool proportionalWeights(const PatchSpace& a, const PatchSpace& b,
                         const PatchInterface& interface) {
  const IndexBox onSide = closureOf(interface.first, a.size());
  const auto ratio = [&](const Index& i) {
    return a.geometry->map(a.greville(i)).weight /
           b.geometry->map(interface.orientation(a.greville(i))).weight;
  };
  const double first = ratio(onSide.lower);
  return allOf(onSide, [&](const Index& i) { return std::abs(ratio(i) / first - 1) < 1e-3; });
}

// What keeps the spaces from being continuous; null if nothing does.
const char* mismatchOf(const std::vector<PatchSpace>& spaces, const PatchInterface& interface) {
  const PatchSpace &a = spaces[interface.first.patch], &b = spaces[interface.second.patch];
  for (int k : directionsAlong(interface.first))
    if (!sameKnots(a.basis[k], b.basis[interface.orientation.axis[k]],
                   interface.orientation.flip[k]))
      return a.basis[k].degree == b.basis[interface.orientation.axis[k]].degree
                 ? "have different knots along their common side"
                 : "have different degrees";
  if ((a.rational || b.rational) && !proportionalWeights(a, b, interface))
    return "have different NURBS weights along their common side";
  return nullptr;
}

[[noreturn]] void refuseMismatch(const Domain& domain, const Side& a, const Side& b,
                                 const std::string& cause) {
  refuse(domain.geometry.source, ": non-matching interface: ",
         describePair({domain.parent[a.patch], a.side}, {domain.parent[b.patch], b.side}), " ",
         cause, ", but Discretization/Coupling is Continuous");
}

using InterfacesBySide = std::multimap<int, const PatchInterface*>;

// The sides that are one with `start`, by id, each with the orientation that takes it there. Only
// on a surface are they more than two.
std::map<int, Orientation> junctionOf(const Side& start, const InterfacesBySide& bySide) {
  std::map<int, Orientation> found{{start.id(), {}}};
  for (std::vector<int> queue{start.id()}; !queue.empty();) {
    const int id = queue.back();
    queue.pop_back();
    for (auto [entry, end] = bySide.equal_range(id); entry != end; ++entry) {
      const auto& [first, second, orientation] = *entry->second;
      const int next = first.id() + second.id() - id;
      const Orientation toHere = first.id() == id ? orientation.inverse() : orientation;
      if (found.emplace(next, toHere.then(found[id])).second) queue.push_back(next);
    }
  }
  return found;
}

// The side with the most functions is the neighbour of all the others, so that each flux enters
// once.
void coupleByDg(const std::map<int, Orientation>& junction, const std::vector<PatchSpace>& spaces,
                std::vector<DgInterface>& dg) {
  const auto functions = [&](int id) {
    return closureOf(sideWithId(id), spaces[sideWithId(id).patch].size()).size();
  };
  int neighbour = junction.begin()->first;
  for (const auto& member : junction)
    if (functions(member.first) >= functions(neighbour)) neighbour = member.first;
  for (const auto& [id, toStart] : junction)
    if (id != neighbour)
      dg.push_back(
          {sideWithId(id), sideWithId(neighbour), toStart.then(junction.at(neighbour).inverse())});
}

// The logarithm of the degree over the element's length, as a mean over the side's directions.
double resolutionAt(const PatchSpace& space, const Side& side, const Point& u) {
  const MappedPoint at = space.geometry->map(u);
  double sum = 0;
  for (int j = 0; j + 1 < space.dimension(); ++j) {
    const int k = directionsAlong(side)[j];
    const KnotVector& basis = space.basis[k];
    const double* span = &basis.knots[basis.firstActive(u[k]) + basis.degree];
    sum += std::log(basis.degree / (norm(at.tangent[k]) * (span[1] - span[0])));
  }
  return sum / (space.dimension() - 1);
}

// Between equals, the less covered side is the flux side, which leaves the other's functions whole.
void coupleNonmatching(const Domain& domain, const std::vector<PatchSpace>& spaces,
                       std::vector<DgInterface>& dg) {
  constexpr double equal = 0.2;
  struct View {
    double covered = 0, finerBy = 0;
  };
  std::map<std::pair<int, int>, View> views;
  for (const auto& [id, nonmatchingSide] : domain.topology.nonmatchingSides)
    for (const Touch& touch : nonmatchingSide.touches) {
      const Side side = sideWithId(id);
      const Point extent = touch.footprint.extent();
      const double area = extent[directionsAlong(side)[0]] * extent[directionsAlong(side)[1]];
      View& view = views[{id, touch.other.id()}];
      view.covered += area;
      view.finerBy += area * (resolutionAt(spaces[side.patch], side, touch.u) -
                              resolutionAt(spaces[touch.other.patch], touch.other, touch.v));
    }
  for (const NonmatchingInterface& contact : domain.topology.nonmatching) {
    const View &first = views[{contact.first.id(), contact.second.id()}],
               &second = views[{contact.second.id(), contact.first.id()}];
    const bool firstIsFluxSide = std::abs(first.finerBy) > equal * first.covered
                                     ? first.finerBy < 0
                                     : first.covered <= second.covered * (1 + 1e-6);
    dg.push_back(firstIsFluxSide ? DgInterface{contact.first, contact.second}
                                 : DgInterface{contact.second, contact.first});
  }
}

}  // namespace

InterfaceCoupling::InterfaceCoupling(const Domain& domain, const std::vector<PatchSpace>& spaces,
                                     CouplingChoice choice) {
  const Topology& topology = domain.topology;
  InterfacesBySide bySide;
  std::set<int> coupledByDg;
  for (const PatchInterface& interface : topology.interfaces) {
    const char* mismatch = mismatchOf(spaces, interface);
    if (mismatch != nullptr && choice == CouplingChoice::Continuous)
      refuseMismatch(domain, interface.first, interface.second, mismatch);
    if ((mismatch == nullptr && choice != CouplingChoice::Discontinuous) ||
        coupledByDg.count(interface.first.id()) > 0)
      continue;
    if (bySide.empty())
      for (const PatchInterface& each : topology.interfaces)
        bySide.insert({{each.first.id(), &each}, {each.second.id(), &each}});
    const std::map<int, Orientation> junction = junctionOf(interface.first, bySide);
    for (const auto& member : junction) coupledByDg.insert(member.first);
    coupleByDg(junction, spaces, dg);
  }
  for (const PatchInterface& interface : topology.interfaces)
    if (coupledByDg.count(interface.first.id()) == 0) continuous.push_back(interface);
  if (!topology.nonmatching.empty() && choice == CouplingChoice::Continuous)
    refuseMismatch(domain, topology.nonmatching[0].first, topology.nonmatching[0].second,
                   "touch but do not match, as at a T-junction or under two parametrizations");
  coupleNonmatching(domain, spaces, dg);
  for (const DgInterface& interface : dg) neighbourSides.insert(interface.neighbour.id());
  sortBy(dg, [](const DgInterface& each) { return std::pair(each.fluxSide, each.neighbour); });
}

std::vector<DgInterface> InterfaceCoupling::withFluxSide(const Side& side) const {
  const auto [begin, end] = std::equal_range(
      dg.begin(), dg.end(), DgInterface{side, side},
      [](const DgInterface& a, const DgInterface& b) { return a.fluxSide.id() < b.fluxSide.id(); });
  return {begin, end};
}

}  // namespace Ieti::Details
